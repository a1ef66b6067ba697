//! The suffix array and the forward transform, both read off the sorted rotations.

use alloc::vec::Vec;
use core::fmt;

use crate::shape::{TransformError, at_least, check_len, lane_len};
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
    sort_rotations(&terminated, 257, &mut rows, |_, _| {});
    rows.remove(0);
    rows.iter_mut().for_each(|row| *row &= POSITION_MASK);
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
        let rows = at_least(&mut self.rows, block.len());
        let repeats = sort_rotations(block, 256, rows, |row, byte| last_column[row] = byte);
        find_start_rows(rows, lane_len, repeats, start_rows);
        Ok(())
    }
}

impl fmt::Debug for Sorter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sorter").finish_non_exhaustive()
    }
}

/// Finds the rows whose positions are multiples of `lane_len`.
#[inline(never)]
fn find_start_rows(rows: &[u32], lane_len: usize, repeats: usize, start_rows: &mut [u32]) {
    const CHUNK: usize = 64;
    if rows.is_empty() {
        return;
    }
    let shift = lane_len.trailing_zeros();
    let odd = (lane_len >> shift) as u32;
    let inverse = (0..4).fold(odd, |x, _| {
        x.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(x)))
    });
    let lanes = rows.len().div_ceil(lane_len) as u32;
    let lane_of = |entry: u32| {
        (entry & POSITION_MASK)
            .wrapping_mul(inverse)
            .rotate_right(shift)
    };
    for (index, chunk) in rows.chunks(CHUNK).enumerate() {
        if chunk
            .iter()
            .fold(false, |found, &entry| found | (lane_of(entry) < lanes))
        {
            for (row, &entry) in (index * CHUNK..).zip(chunk) {
                if lane_of(entry) < lanes {
                    start_rows[lane_of(entry) as usize] = (row - row % repeats) as u32;
                }
            }
        }
    }
}
