//! The suffix array and the forward transform, both read off the sorted rotations.

use alloc::vec::Vec;

use crate::histogram::{ByteTable, count_bytes};
use crate::shape::{TransformError, at_least, check_len, lane_len};
use crate::sort::{self, Lanes, sort_rotations, work_len, write_last_column};

/// The longest text that [`suffix_array`] takes: one byte less than 1 GiB, or than 256 MiB where
/// addresses have 32 bits.
pub const MAX_TEXT_LEN: usize = if usize::BITS > 32 {
    sort::MAX_LEN - 1
} else {
    (256 << 20) - 1
};

/// Returns the offsets of the suffixes of `text`, in the order of the suffixes.
///
/// Takes close to linear time, as a [`Sorter`] does, and about 6.5 bytes of memory for each byte of
/// `text`, the result included.
///
/// ```
/// # use rumple_transform as rumple_bwt;
/// assert_eq!(rumple_bwt::suffix_array(b"banana")?, [5, 3, 1, 0, 4, 2]);
/// # Ok::<(), rumple_bwt::TransformError>(())
/// ```
///
/// # Errors
///
/// If `text` is longer than [`MAX_TEXT_LEN`].
pub fn suffix_array(text: &[u8]) -> Result<Vec<u32>, TransformError> {
    check_len(text, MAX_TEXT_LEN)?;
    // After a last symbol that is less than all others, rotations sort as suffixes do.
    let terminated: Vec<u16> = text
        .iter()
        .map(|&byte| u16::from(byte) + 1)
        .chain([0])
        .collect();
    let mut rows = alloc::vec![0; work_len(terminated.len())];
    sort_rotations(&terminated, 257, &mut rows);
    rows.truncate(terminated.len());
    rows.remove(0);
    Ok(rows)
}

/// The forward Burrows-Wheeler transform, with a workspace that is kept from block to block.
///
/// Its time is close to linear on any input, and O(n log n) at worst. The workspace is 4.25 bytes
/// for each byte of the longest block so far, and a transform borrows up to 0.5 more, plus 256 KiB.
/// Noise in which nearly every other byte is a local minimum, beside a long periodic stretch, can
/// make that 2.5 more.
///
/// ```
/// # use rumple_transform as rumple_bwt;
/// let (mut last_column, mut start_rows) = ([0; 6], [0; 2]);
/// rumple_bwt::Sorter::new().transform(b"banana", &mut last_column, &mut start_rows)?;
/// assert_eq!(&last_column, b"nnbaaa");
/// assert_eq!(start_rows, [3, 1]); // The rows of "banana" and "anaban".
/// # Ok::<(), rumple_bwt::TransformError>(())
/// ```
#[derive(Clone, Default)]
pub struct Sorter {
    work: Vec<u32>,
}

impl Sorter {
    /// Makes a sorter. It allocates nothing until it is used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sorts the rotations of `block`, and writes the last byte of each to `last_column`.
    ///
    /// The block is cut into as many lanes as `start_rows` has elements, each of
    /// `block.len().div_ceil(start_rows.len())` bytes until the block runs out. A lane's start
    /// row is the row of the rotation that begins at the lane's first byte, and the first such
    /// row if several rotations are equal. A lane with no bytes gets row 0. So `start_rows[0]`
    /// is the row of the block itself, which is all that bzip2 keeps.
    ///
    /// # Errors
    ///
    /// If `block` is longer than [`MAX_BLOCK_LEN`](crate::MAX_BLOCK_LEN), if `last_column` has
    /// another length, or if `start_rows` is empty.
    pub fn transform(
        &mut self,
        block: &[u8],
        last_column: &mut [u8],
        start_rows: &mut [u32],
    ) -> Result<(), TransformError> {
        self.transform_and_count(block, last_column, start_rows)?;
        Ok(())
    }

    /// Does what [`transform`](Self::transform) does, and returns how often each byte occurs.
    #[doc(hidden)]
    pub fn transform_and_count(
        &mut self,
        block: &[u8],
        last_column: &mut [u8],
        start_rows: &mut [u32],
    ) -> Result<ByteTable, TransformError> {
        let lane_len = lane_len(block, last_column, start_rows)?;
        start_rows.fill(0);
        let counts = count_bytes(block);
        if block.is_empty() {
            return Ok(counts);
        }
        let work = at_least(&mut self.work, work_len(block.len()));
        let mut lanes = Lanes::new(lane_len, start_rows);
        let repeats = write_last_column(block, &counts, work, last_column, &mut lanes);
        // Equal rotations stand together, and every such group is as large as the others.
        for row in start_rows {
            *row -= *row % repeats as u32;
        }
        Ok(counts)
    }

    /// Lends `len` slots of the workspace, which holds nothing between transforms.
    #[doc(hidden)]
    pub fn workspace(&mut self, len: usize) -> &mut [u32] {
        at_least(&mut self.work, len)
    }
}

rumple_codec::opaque_debug!(Sorter);
