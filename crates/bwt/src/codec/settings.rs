//! The codec with its settings, and its two coders.

use alloc::vec::Vec;

use rumple_blocks::frame::{FrameDecoder, FrameEncoder, Settings, checked_block_size};
use rumple_codec::{Codec, Coder, Result, Step, opaque_debug};

use super::BwtBlocks;

/// How hard the encoder of [`Bwt`] works. More effort gives smaller files, and is slower both ways.
///
/// The decoder needs no setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Move-to-front and Huffman codes. This writes version 1 of the format, and the others the latest.
    Fast,
    /// Adds adaptive probabilities, and filters for x86 code, records and long repeats.
    #[default]
    Normal,
    /// Adds a model that mixes many contexts.
    Best,
}

/// The `bwt` format: the Burrows-Wheeler transform and an entropy coder of three [`Effort`]s, in
/// blocks that each have their sizes and a checksum.
///
/// Blocks hold 4 MiB by default, and at most 64 MiB. Larger ones compress better and are slower.
/// A coder needs up to 8 times the block size plus 4 MiB, for each thread.
///
/// ```
/// use rumple_bwt::{Bwt, Codec};
///
/// let plain = b"how much wood would a woodchuck chuck? ".repeat(100);
/// let packed = Bwt::default().encode(&plain)?;
/// assert!(packed.len() < plain.len() / 10);
/// assert_eq!(Bwt::default().decode(&packed)?, plain);
/// # Ok::<(), rumple_bwt::Error>(())
/// ```
///
/// Concatenated frames decode as one. The one-call methods and [`Codec::reader`] refuse any other
/// bytes after a frame. A decoder stops before them, and its `found_trailing_data` says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bwt {
    pub(crate) frame: Settings,
    effort: Effort,
}

impl Default for Bwt {
    fn default() -> Self {
        Self {
            frame: Settings::of::<BwtBlocks>(),
            effort: Effort::default(),
        }
    }
}

impl Bwt {
    /// Sets how hard the encoder works. The default is [`Effort::Normal`].
    ///
    /// ```
    /// use rumple_bwt::{Bwt, Codec, Effort};
    ///
    /// let plain: String = (0..5000).map(|n| format!("{n} squared is {}\n", n * n)).collect();
    /// let fast = Bwt::default().effort(Effort::Fast).encode(plain.as_bytes())?;
    /// let best = Bwt::default().effort(Effort::Best).encode(plain.as_bytes())?;
    /// assert!(best.len() < fast.len());
    /// assert_eq!(Bwt::default().decode(&best)?, plain.as_bytes());
    /// # Ok::<(), rumple_bwt::Error>(())
    /// ```
    #[must_use]
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Sets how many plain bytes the encoder puts in each block. The default is 4 MiB.
    ///
    /// # Errors
    ///
    /// `InvalidSetting` for 0, and above 64 MiB.
    pub fn block_size(mut self, bytes: usize) -> Result<Self> {
        self.frame.block_size = checked_block_size::<BwtBlocks>(bytes)?;
        Ok(self)
    }

    /// Bounds the decoder's memory: it refuses a larger block as `TooLarge`. The default is 64 MiB.
    ///
    /// # Errors
    ///
    /// As [`block_size`](Self::block_size).
    pub fn max_block_size(mut self, bytes: usize) -> Result<Self> {
        self.frame.max_block_size = checked_block_size::<BwtBlocks>(bytes)?;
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

impl Codec for Bwt {
    type Encoder = BwtEncoder;
    type Decoder = BwtDecoder;

    fn encoder(&self) -> BwtEncoder {
        BwtEncoder(FrameEncoder::new(self.frame, self.effort))
    }

    fn decoder(&self) -> BwtDecoder {
        BwtDecoder(FrameDecoder::new(self.frame))
    }

    fn decode_into(&self, packed: &[u8], out: &mut Vec<u8>, limit: usize) -> Result<()> {
        self.decoder().code_into(packed, out, limit).map(drop)
    }

    fn max_encoded_len(&self, plain_len: usize) -> Option<usize> {
        self.frame.max_encoded_len(plain_len)
    }
}

/// The encoder of [`Bwt`].
pub struct BwtEncoder(FrameEncoder<BwtBlocks>);

opaque_debug!(BwtEncoder);

impl Coder for BwtEncoder {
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

/// The decoder of [`Bwt`].
pub struct BwtDecoder(FrameDecoder<BwtBlocks>);

opaque_debug!(BwtDecoder);

impl Coder for BwtDecoder {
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
