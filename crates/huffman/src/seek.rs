//! Reads parts of a `huffman` file.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read, Seek, Write};

use rumple_blocks::frame::seek;
use rumple_blocks::{Loss, SeekReader, Split};
use rumple_codec::{Block, Blocks, Result};

use crate::Huffman;
use crate::codec::HuffmanBlocks;

impl Huffman {
    /// Reads the plain data of `file` from any offset. Blocks on the way are skipped by their headers.
    pub fn seekable<R: Read + Seek>(&self, file: R) -> SeekReader<R> {
        seek::seekable::<HuffmanBlocks, R>(self.frame, file)
    }

    /// Reads the blocks that start in `range` of the bytes of `file`.
    pub fn split<R: Read + Seek>(&self, file: R, range: Range<u64>) -> Split<R> {
        seek::split::<HuffmanBlocks, R>(self.frame, file, range)
    }

    /// Writes each block of `file` that checks to `output`, and passes each damaged stretch to
    /// `report`. Returns the number of bytes written.
    ///
    /// # Errors
    ///
    /// Only those of `file`, `output` and `report`. So `report` can stop the run.
    pub fn recover(
        &self,
        file: impl Read,
        output: impl Write,
        report: impl FnMut(Loss) -> io::Result<()>,
    ) -> io::Result<u64> {
        seek::recover::<HuffmanBlocks>(self.frame, file, output, report)
    }

    /// Lists the blocks of `file` without decoding them. For a slice, use [`std::io::Cursor`].
    pub fn blocks<R: Read + Seek>(&self, file: R) -> Blocks<R> {
        seek::blocks::<HuffmanBlocks, R>(self.frame, file)
    }

    /// Appends one block's plain bytes to `out`. `packed` is the block's `packed_range` of the file.
    ///
    /// # Errors
    ///
    /// When the block is damaged or above [`max_block_size`](Self::max_block_size), or `packed` is
    /// not that range. `out` is then as it was.
    pub fn decode_block(&self, block: &Block, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        seek::decode_block::<HuffmanBlocks>(self.frame, block, packed, out)
    }
}
