//! The `bwt` format. A block passes through a [`filter`] and the transform, and its last [`column`](mod@column)
//! is coded in sections: with [`huffman`] codes, or [`modelled`] with adaptive probabilities.

mod column;
mod filter;
mod huffman;
mod modelled;
mod noise;
mod payload;
mod sample;
mod settings;
mod vector;

use alloc::{string::ToString, vec::Vec};

use rumple_bitio::BitRead;
use rumple_blocks::frame::BlockFormat;
use rumple_codec::Error;
use rumple_transform::at_least;

use crate::{Inverter, MAX_BLOCK_LEN, Sorter};
use filter::Filter;
use huffman::HuffmanSections;
use payload::{Input, Output, corrupt};
pub use settings::{Bwt, BwtDecoder, BwtEncoder, Effort};

/// The width of the field that counts the start rows.
const LANE_COUNT_BITS: u32 = 8;

/// The version that brought filters and modelled sections.
const VERSION_2: u8 = 2;

/// The memory of one thread.
#[derive(Default)]
pub(crate) struct BwtBlocks {
    sorter: Sorter,
    inverter: Inverter,
    start_rows: Vec<u32>,
    /// Where the decoder keeps the stage before the plain bytes.
    spare: Vec<u8>,
    huffman: HuffmanSections,
}

impl BlockFormat for BwtBlocks {
    type Options = Effort;

    const NAME: &'static str = "bwt";
    const TAG: u8 = b'B';
    const DEFAULT_BLOCK_SIZE: u32 = 4 << 20;
    const MAX_BLOCK_SIZE: u32 = MAX_BLOCK_LEN as u32;
    const LATEST_VERSION: u8 = VERSION_2;

    fn version(effort: Effort) -> u8 {
        match effort {
            Effort::Fast => 1,
            Effort::Normal | Effort::Best => VERSION_2,
        }
    }

    fn encode(&mut self, effort: Effort, plain: &[u8], packed: &mut [u8]) -> Option<usize> {
        let filtered = match effort {
            Effort::Fast => None,
            _ => filter::choose(plain, &mut self.sorter),
        };
        match filtered {
            Some(filtered) => self.encode_filtered(effort, filtered, plain, packed),
            None => self.encode_block(effort, None, plain, packed),
        }
    }

    fn decode(&mut self, version: u8, packed: &[u8], plain: &mut [u8]) -> Result<usize, Error> {
        let mut input = Input { packed, read: 0 };
        let filter = match version {
            ..VERSION_2 => None,
            _ => Filter::read(&mut input, plain.len())?,
        };
        let len = filter.map_or(plain.len(), |filter| filter.filtered_len(plain.len()));
        let rows_at = input.read;
        self.start_rows.clear();
        input.fields(|reader| {
            for _ in 0..reader.read(LANE_COUNT_BITS)? {
                self.start_rows.push(reader.read(row_bits(len))?);
            }
            Ok(())
        })?;

        // Each stage goes from one buffer to the other, and the last must end in `plain`.
        let spare = &mut at_least(&mut self.spare, plain.len())[..len];
        let (last_column, block) = match filter {
            None => (&mut *spare, &mut *plain),
            Some(_) => (&mut plain[..len], &mut *spare),
        };
        column::decode(&mut self.huffman, version, &mut input, last_column)?;
        let inverted = self.inverter.invert(last_column, &self.start_rows, block);
        inverted.map_err(|cause| corrupt(rows_at, cause.to_string()))?;
        if let Some(filter) = filter {
            filter.undo(spare, plain)?;
        }
        Ok(input.read)
    }
}

impl BwtBlocks {
    /// Writes the payload of `block`, which `filter` has made of `plain`. If its size casts doubt on
    /// the filter, `plain` is coded too, and the smaller stays.
    fn encode_filtered(
        &mut self,
        effort: Effort,
        (filter, block): (Filter, Vec<u8>),
        plain: &[u8],
        packed: &mut [u8],
    ) -> Option<usize> {
        let size = self.encode_block(effort, Some(filter), &block, packed);
        if size.is_some_and(|size| size >= filter.doubtful_below(&block)) {
            return size;
        }
        drop(block);
        let Some(size) = size else {
            return self.encode_block(effort, None, plain, packed);
        };
        let with_filter = packed[..size].to_vec();
        let unfiltered_size = self.encode_block(effort, None, plain, packed);
        unfiltered_size.filter(|&other| other < size).or_else(|| {
            packed[..size].copy_from_slice(&with_filter);
            Some(size)
        })
    }

    /// Writes the payload of `block`, which `filter` has made, and returns its size if it fits.
    fn encode_block(
        &mut self,
        effort: Effort,
        filter: Option<Filter>,
        block: &[u8],
        packed: &mut [u8],
    ) -> Option<usize> {
        if filter.is_none() && noise::is_noise(block) {
            return None;
        }
        // Memory peaks while sorting. So the column goes to `packed` first, and the sections'
        // buffers are given up if the block is long enough to pay for new ones. What follows the
        // sort borrows its workspace.
        let len = block.len();
        if len > 2 * huffman::SECTION_LEN {
            self.huffman = HuffmanSections::default();
        }
        self.start_rows.resize(lanes(len, effort), 0);
        self.sorter
            .transform(block, &mut packed[..len], &mut self.start_rows)
            .ok()?;
        let workspace = bytemuck::cast_slice_mut(self.sorter.workspace(len));
        let (last_column, spare) = workspace.split_at_mut(len);
        last_column.copy_from_slice(&packed[..len]);

        let mut out = Output::new(packed);
        if Self::version(effort) >= VERSION_2 {
            Filter::write(filter, &mut out)?;
        }
        out.fields([(self.start_rows.len() as u32, LANE_COUNT_BITS)])?;
        out.fields(self.start_rows.iter().map(|&row| (row, row_bits(len))))?;
        column::encode(&mut self.huffman, effort, last_column, spare, &mut out)?;
        Some(out.written)
    }
}

/// How many start rows a block gets. Each costs up to 26 bits, and lets the inverse wait for one
/// more cache miss at a time, which pays the more the further the block outgrows the caches.
fn lanes(len: usize, effort: Effort) -> usize {
    match len >> 10 {
        // Fewer rows make up for the filter's byte, where one byte can matter.
        ..4 if effort != Effort::Fast => 2,
        4..64 if effort != Effort::Fast => 4,
        ..4 => 4,
        4..64 => 8,
        64..256 => 16,
        256..1024 => 32,
        _ => 128,
    }
}

/// The bits that hold any row of a block of `len` bytes.
fn row_bits(len: usize) -> u32 {
    len.next_power_of_two().ilog2()
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;
    use rumple_codec::testkit::data;

    #[test]
    fn a_block_that_its_filter_turns_to_noise_is_coded_without_it() {
        let (plain, noise) = (data::text(20_000, 1), data::random(20_000, 1));
        let mut blocks = BwtBlocks::default();
        let [mut packed, mut restored] = [(); 2].map(|()| vec![0; plain.len()]);
        let (effort, filter) = (Effort::Normal, Filter::Calls);
        assert_eq!(
            blocks.encode_block(effort, Some(filter), &noise, &mut packed),
            None
        );

        let size = blocks.encode_filtered(effort, (filter, noise), &plain, &mut packed);
        let payload = &packed[..size.expect("the text shrinks")];
        assert_eq!(
            blocks.decode(VERSION_2, payload, &mut restored),
            Ok(payload.len())
        );
        assert!(restored == plain);
    }
}
