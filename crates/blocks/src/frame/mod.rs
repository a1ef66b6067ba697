//! The container of the `huffman` and `bwt` formats: independent, checked blocks.
//!
//! A format implements [`BlockFormat`], and wraps [`FrameEncoder`] and [`FrameDecoder`] in its
//! public types. `docs/formats/frame.md` specifies the bytes.

mod block;
#[cfg(feature = "std")]
mod candidate;
#[cfg(feature = "std")]
mod cursor;
mod decoder;
mod encoder;
#[cfg(feature = "std")]
mod entry;
mod layout;
#[cfg(feature = "std")]
mod rescue;
#[cfg(feature = "std")]
pub mod seek;

use alloc::format;
use core::fmt::Debug;

pub use decoder::FrameDecoder;
pub use encoder::FrameEncoder;

use layout::{HEADER_LEN, RECORD_LEN};
use rumple_codec::{Error, ErrorKind};

/// Handing a job to another thread costs microseconds, so small blocks go in batches of this
/// many plain bytes.
const BATCH_SIZE: usize = 256 << 10;
/// Bounds any list of blocks, however small they are.
const MAX_BATCH_BLOCKS: usize = 1024;

/// How one block is coded. A value is the reusable workspace of one thread; `default` should
/// allocate nothing large.
pub trait BlockFormat: Default + Send + Sync + 'static {
    /// The encoder's choices beyond [`Settings`].
    type Options: Copy + Debug + Default + Send + Sync;

    /// The format's name, for messages.
    const NAME: &'static str;
    /// The last byte of the magic number.
    const TAG: u8;
    /// The block size unless another is set.
    const DEFAULT_BLOCK_SIZE: u32;
    /// The largest block that is written or read.
    const MAX_BLOCK_SIZE: u32;
    /// Every version from 1 to this is read.
    const LATEST_VERSION: u8 = 1;
    /// Whether the workspace leaves each thread the memory for two batches.
    const IS_LIGHT: bool = false;

    /// The version of the payloads that these options give.
    fn version(_options: Self::Options) -> u8 {
        Self::LATEST_VERSION
    }

    /// Codes `plain`, which is not empty, to the front of `packed`, which is as long, and returns
    /// the length. The block is stored instead if that is `None` or no shorter.
    fn encode(&mut self, options: Self::Options, plain: &[u8], packed: &mut [u8]) -> Option<usize>;

    /// Fills all of `plain`, and returns how much of `packed` that took. An error's offset counts
    /// from the start of `packed`.
    fn decode(&mut self, version: u8, packed: &[u8], plain: &mut [u8]) -> Result<usize, Error>;
}

/// The settings of a framed codec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Settings {
    /// For encoding, from [`checked_block_size`].
    pub block_size: u32,
    /// For decoding, from [`checked_block_size`].
    pub max_block_size: u32,
    /// Whether decoding stops at the first end mark.
    pub single_stream: bool,
    /// 0 is every core.
    pub threads: usize,
}

impl Settings {
    /// The defaults of a format.
    pub fn of<F: BlockFormat>() -> Self {
        Self {
            block_size: F::DEFAULT_BLOCK_SIZE,
            max_block_size: F::MAX_BLOCK_SIZE,
            single_stream: false,
            threads: 1,
        }
    }

    /// The length of a frame whose every block is stored.
    pub fn max_encoded_len(self, plain_len: usize) -> Option<usize> {
        let blocks = plain_len.div_ceil(self.block_size as usize);
        let framing = blocks
            .checked_mul(RECORD_LEN)?
            .checked_add(HEADER_LEN + RECORD_LEN)?;
        plain_len.checked_add(framing)
    }
}

/// `bytes` as a block size, if the format allows it.
pub fn checked_block_size<F: BlockFormat>(bytes: usize) -> Result<u32, Error> {
    let most = F::MAX_BLOCK_SIZE;
    u32::try_from(bytes)
        .ok()
        .filter(|size| (1..=most).contains(size))
        .ok_or_else(|| {
            let message = format!("a {} block holds 1 to {most} bytes, not {bytes}", F::NAME);
            Error::new(ErrorKind::InvalidSetting, 0, message)
        })
}
