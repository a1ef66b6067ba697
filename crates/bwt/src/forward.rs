//! The suffix array and the forward transform, both read off the sorted rotations.

use alloc::vec::Vec;
use core::fmt;

use crate::shape::{TransformError, check_len, lane_len};
use crate::sort::{POSITION_MASK, sort_rotations};

/// The longest text that [`suffix_array`] takes: one byte less than 1 GiB.
pub const MAX_TEXT_LEN: usize = POSITION_MASK as usize;

/// Returns the offsets of the suffixes of `text`, in the order of the suffixes.
///
/// Takes linear time.
///
/// ```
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
    let mut rows = alloc::vec![0; terminated.len()];
    sort_rotations(&terminated, 257, &mut rows);
    rows.remove(0);
    Ok(rows)
}

/// The forward Burrows-Wheeler transform, with a workspace that is kept from block to block.
#[derive(Clone, Default)]
pub struct Sorter {
    rows: Vec<u32>,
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
        let lane_len = lane_len(block, last_column, start_rows)?;
        start_rows.fill(0);
        self.rows.resize(block.len(), 0);
        let repeats = sort_rotations(block, 256, &mut self.rows);
        for (row, (&position, last)) in self.rows.iter().zip(last_column).enumerate() {
            let position = position as usize;
            *last = block[position.checked_sub(1).unwrap_or(block.len() - 1)];
            if position.is_multiple_of(lane_len) {
                start_rows[position / lane_len] = (row - row % repeats) as u32;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Sorter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sorter").finish_non_exhaustive()
    }
}
