//! The `huffman` format: the block coder inside the shared frame.

use alloc::vec::Vec;

use rumple_blocks::frame::{BlockFormat, FrameDecoder, FrameEncoder, Settings, checked_block_size};
use rumple_codec::{Codec, Coder, Result, Step, opaque_debug};

use crate::BlockCoder;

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
///
/// Concatenated frames decode as one. The one-call methods and [`Codec::reader`] refuse any other
/// bytes after a frame. A decoder stops before them, and its `found_trailing_data` says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Huffman {
    pub(crate) frame: Settings,
}

impl Default for Huffman {
    fn default() -> Self {
        Self {
            frame: Settings::of::<HuffmanBlocks>(),
        }
    }
}

impl Huffman {
    /// Sets how many plain bytes the encoder puts in each block. The default is 64 KiB.
    ///
    /// # Errors
    ///
    /// `InvalidSetting` for 0, and above 4 MiB.
    pub fn block_size(mut self, bytes: usize) -> Result<Self> {
        self.frame.block_size = checked_block_size::<HuffmanBlocks>(bytes)?;
        Ok(self)
    }

    /// Bounds the decoder's memory: it refuses a larger block as `TooLarge`. The default is 4 MiB.
    ///
    /// # Errors
    ///
    /// As [`block_size`](Self::block_size).
    pub fn max_block_size(mut self, bytes: usize) -> Result<Self> {
        self.frame.max_block_size = checked_block_size::<HuffmanBlocks>(bytes)?;
        Ok(self)
    }

    /// Ends decoding and listing at the first end mark, without a look at what follows.
    #[must_use]
    pub fn single_stream(mut self, single_stream: bool) -> Self {
        self.frame.single_stream = single_stream;
        self
    }

    /// Codes blocks on `threads` threads (at most 256), or on every core for 0. The default is 1.
    #[cfg(feature = "parallel")]
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.frame.threads = threads;
        self
    }
}

impl Codec for Huffman {
    type Encoder = HuffmanEncoder;
    type Decoder = HuffmanDecoder;

    fn encoder(&self) -> HuffmanEncoder {
        HuffmanEncoder(FrameEncoder::new(self.frame, ()))
    }

    fn decoder(&self) -> HuffmanDecoder {
        HuffmanDecoder(FrameDecoder::new(self.frame))
    }

    fn decode_into(&self, packed: &[u8], out: &mut Vec<u8>, limit: usize) -> Result<()> {
        self.decoder().code_into(packed, out, limit).map(drop)
    }

    fn max_encoded_len(&self, plain_len: usize) -> Option<usize> {
        self.frame.max_encoded_len(plain_len)
    }
}

/// The encoder of [`Huffman`].
pub struct HuffmanEncoder(FrameEncoder<HuffmanBlocks>);

opaque_debug!(HuffmanEncoder);

impl Coder for HuffmanEncoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        self.0.step(input, output, end_of_input)
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn catch_up(&mut self) {
        self.0.catch_up();
    }

    fn end_block(&mut self) -> bool {
        self.0.end_block()
    }
}

/// The decoder of [`Huffman`].
pub struct HuffmanDecoder(FrameDecoder<HuffmanBlocks>);

opaque_debug!(HuffmanDecoder);

impl Coder for HuffmanDecoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        self.0.step(input, output, end_of_input)
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn found_trailing_data(&self) -> bool {
        self.0.found_trailing_data()
    }

    fn catch_up(&mut self) {
        self.0.catch_up();
    }
}

#[derive(Default)]
pub(crate) struct HuffmanBlocks(BlockCoder);

impl BlockFormat for HuffmanBlocks {
    type Options = ();

    const NAME: &'static str = "huffman";
    const TAG: u8 = b'H';
    const DEFAULT_BLOCK_SIZE: u32 = 64 << 10;
    const MAX_BLOCK_SIZE: u32 = 4 << 20;
    const IS_LIGHT: bool = true;

    fn encode(&mut self, (): (), plain: &[u8], packed: &mut [u8]) -> Option<usize> {
        self.0.encode(plain, packed)
    }

    fn decode(&mut self, _version: u8, packed: &[u8], plain: &mut [u8]) -> Result<usize> {
        self.0.decode(packed, plain)
    }
}
