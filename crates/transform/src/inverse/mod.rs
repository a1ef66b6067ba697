//! The inverse transform.
//!
//! The last column gives each row a link to the row whose rotation starts one byte earlier
//! ([`links`]), and following the links spells the block backwards. Nearly every link is a cache
//! miss, so speed comes from following many chains at once: [`lanes`] if there are start rows for
//! them, and [`pieces`] if there is only one.
//!
//! There are two more ways to make the links. [`pairs`] halve the misses of a long text, and
//! [`symbols`] go straight from bzip2's runs, with no last column.

mod lanes;
mod links;
mod marks;
mod pairs;
mod pieces;
mod symbols;

use alloc::vec::Vec;

use crate::histogram::count_quarters;
use crate::shape::{TransformError, at_least, lane_len};
use links::Links;
use pairs::Pairs;
use pieces::Pieces;
pub use symbols::SymbolInverter;

/// A table of links that spells `N` bytes at a step.
trait Steps<const N: usize> {
    /// Returns the last bytes of `row`, and moves `row` to the rotation that starts with them.
    fn step(&self, row: &mut u32) -> [u8; N];
}

/// The inverse Burrows-Wheeler transform, with a workspace that is kept from block to block.
///
/// The workspace is 4 bytes for each byte of the longest block so far, or a little over 5 to invert
/// from one start row. Blocks of 3 MiB or more may add up to 2 MiB of tables. More start rows are also
/// faster, up to about 48.
///
/// ```
/// # use rumple_transform as rumple_bwt;
/// let mut block = [0; 6];
/// rumple_bwt::Inverter::new().invert(b"nnbaaa", &[3], &mut block)?;
/// assert_eq!(&block, b"banana");
/// # Ok::<(), rumple_bwt::TransformError>(())
/// ```
#[derive(Clone, Default)]
pub struct Inverter {
    links: Vec<u32>,
    tiles: Vec<lanes::Tile>,
    pairs: Pairs,
    pieces: Pieces,
    stripes: Vec<u8>,
}

impl Inverter {
    /// Makes an inverter. It allocates nothing until it is used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Restores `block` from what [`Sorter::transform`](crate::Sorter::transform) wrote.
    ///
    /// Any last column and any rows within it give some block, in linear time, so only a checksum
    /// can expose damage. With one start row, that block is the one that bzip2 would give: the
    /// cycle of rotations through that row, repeated as often as it fits.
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
        if len == 0 {
            return Ok(());
        }
        if let [start_row] = *start_rows {
            self.spell_cycle(last_column, start_row, block);
            return Ok(());
        }
        let entries = at_least(&mut self.links, len);
        let start_rows = &start_rows[..len.div_ceil(lane_len)];
        let counts = count_quarters(last_column);
        if pairs::are_faster(&counts) {
            let links = self.pairs.link(last_column, &counts, entries);
            lanes::walk(&links, start_rows, lane_len, &mut self.tiles, block);
        } else {
            let links = Links::build(last_column, &counts, entries);
            lanes::walk(&links, start_rows, lane_len, &mut self.tiles, block);
        }
        Ok(())
    }

    /// Fills `block`, which is as long as the column and not empty, with the cycle of rotations
    /// through `start_row`, and returns that cycle's length.
    #[doc(hidden)]
    pub fn spell_cycle(&mut self, last_column: &[u8], start_row: u32, block: &mut [u8]) -> usize {
        let entries = at_least(&mut self.links, block.len());
        let links = Links::build(last_column, &count_quarters(last_column), entries);
        let stripes = at_least(&mut self.stripes, pieces::stripes_len(block.len()));
        self.pieces.walk(links, start_row, block, stripes)
    }
}

rumple_codec::opaque_debug!(Inverter);
