//! The inverse transform.

use alloc::vec::Vec;
use core::fmt;

use crate::shape::{TransformError, lane_len};

/// The inverse Burrows-Wheeler transform, with a workspace that is kept from block to block.
#[derive(Clone, Default)]
pub struct Inverter {
    links: Vec<u32>,
}

impl Inverter {
    /// Makes an inverter. It allocates nothing until it is used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Restores `block` from what [`Sorter::transform`](crate::Sorter::transform) wrote.
    ///
    /// Any last column and any rows within it give some block, in linear time: each lane is
    /// what following the links from its start row spells. So only a checksum can expose damage.
    ///
    /// # Errors
    ///
    /// If `last_column` is longer than [`MAX_BLOCK_LEN`](crate::MAX_BLOCK_LEN), if `block` has
    /// another length, if `start_rows` is empty, or if one of them is past the last row (an
    /// empty block has row 0).
    pub fn invert(
        &mut self,
        last_column: &[u8],
        start_rows: &[u32],
        block: &mut [u8],
    ) -> Result<(), TransformError> {
        let lane_len = lane_len(block, last_column, start_rows)?;
        let len = block.len();
        if let Some(&row) = start_rows.iter().find(|&&row| row as usize >= len.max(1)) {
            return Err(TransformError::RowOutOfRange { row, len });
        }
        let mut heads = [0; 257];
        last_column
            .iter()
            .for_each(|&byte| heads[usize::from(byte) + 1] += 1);
        (0..256).for_each(|byte| heads[byte + 1] += heads[byte]);
        self.links.resize(len, 0);
        for (&byte, row) in last_column.iter().zip(0..) {
            self.links[heads[usize::from(byte)]] = row;
            heads[usize::from(byte)] += 1;
        }
        for (lane, &start_row) in block.chunks_mut(lane_len.max(1)).zip(start_rows) {
            let mut row = start_row as usize;
            for byte in lane {
                row = self.links[row] as usize;
                *byte = last_column[row];
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Inverter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inverter").finish_non_exhaustive()
    }
}
