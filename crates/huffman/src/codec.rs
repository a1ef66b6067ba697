//! The `huffman` format: the block coder inside the shared frame.

use rumple_codec::Error;
use rumple_codec::frame::BlockFormat;

use crate::BlockCoder;

rumple_codec::frame_codec! {
    /// The `huffman` format: Huffman-coded blocks, each with its sizes and a checksum.
    ///
    /// Blocks hold 64 KiB by default, and at most 4 MiB. Whatever their size, each 64 KiB of a
    /// block gets a code of its own. A block that would grow is stored.
    ///
    /// ```
    /// use rumple_huffman::{Codec, Huffman};
    ///
    /// let codec = Huffman::default().block_size(16 << 10)?;
    /// let packed = codec.encode(b"abracadabra")?;
    /// assert_eq!(codec.decode(&packed)?, b"abracadabra");
    /// # Ok::<(), rumple_huffman::Error>(())
    /// ```
    pub struct Huffman(HuffmanBlocks), HuffmanEncoder, HuffmanDecoder;
}

#[derive(Default)]
struct HuffmanBlocks(BlockCoder);

impl BlockFormat for HuffmanBlocks {
    const NAME: &'static str = "huffman";
    const TAG: u8 = b'H';
    const DEFAULT_BLOCK_SIZE: u32 = 64 << 10;
    const MAX_BLOCK_SIZE: u32 = 4 << 20;
    const IS_LIGHT: bool = true;

    fn encode(&mut self, plain: &[u8], packed: &mut [u8]) -> Option<usize> {
        self.0.encode(plain, packed)
    }

    fn decode(&mut self, packed: &[u8], plain: &mut [u8]) -> Result<usize, Error> {
        self.0.decode(packed, plain)
    }
}
