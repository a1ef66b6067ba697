//! The `huffman` format: the block coder inside the shared frame.

use alloc::format;

use rumple_codec::frame::BlockFormat;
use rumple_codec::{Error, ErrorKind};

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

    fn encode(&mut self, plain: &[u8], packed: &mut [u8]) -> Option<usize> {
        self.0.encode(plain, packed)
    }

    fn decode(&mut self, packed: &[u8], plain: &mut [u8]) -> Result<(), Error> {
        check_payload(self.0.decode(packed, plain), packed)
    }
}

/// Checks that decoding a block `used` all of its `payload` and no more.
///
/// The frame has delivered the whole payload, so one that ends early is damaged and not cut off.
pub fn check_payload(used: Result<usize, Error>, payload: &[u8]) -> Result<(), Error> {
    let len = payload.len();
    let (offset, message) = match used {
        Ok(used) if used == len => return Ok(()),
        Ok(used) => (used, format!("a block uses only {used} of its {len} bytes")),
        Err(error) if error.kind() == ErrorKind::Truncated => {
            (len, format!("a block needs more than its {len} bytes"))
        }
        Err(error) => return Err(error),
    };
    Err(Error::new(ErrorKind::Corrupt, offset as u64, message))
}
