//! Lists the blocks of a file without decoding them, and decodes one alone.

use alloc::format;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};

use super::block::Located;
use super::layout::{HEADER_LEN, Ledger, RECORD_LEN, too_large, truncated};
use super::{BlockFormat, Settings};
use crate::{Error, ErrorKind};

/// Where one block of a `huffman` or `bwt` file lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    located: Located,
    plain_offset: u64,
}

impl Block {
    /// The bytes of the file that the codec's `decode_block` needs.
    pub fn packed_range(&self) -> Range<u64> {
        let Located { header, offset } = self.located;
        offset..offset + (RECORD_LEN + header.packed_len) as u64
    }

    /// The bytes of the decoded data that the block holds.
    pub fn plain_range(&self) -> Range<u64> {
        self.plain_offset..self.plain_offset + self.located.header.plain_len as u64
    }
}

/// Appends the plain bytes of `block` to `out`, given the file's bytes in its packed range.
pub fn decode_block<F: BlockFormat>(
    settings: Settings,
    block: &Block,
    packed: &[u8],
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    let Located { header, offset } = block.located;
    let payload = packed
        .strip_prefix(&header.to_bytes())
        .filter(|rest| rest.len() == header.packed_len);
    let Some(payload) = payload.filter(|_| header.plain_len <= F::MAX_BLOCK_SIZE as usize) else {
        let message = format!(
            "these are not the bytes {:?} of the {} file that was listed",
            block.packed_range(),
            F::NAME
        );
        return Err(Error::new(ErrorKind::Corrupt, offset, message));
    };
    if header.plain_len > settings.max_block_size as usize {
        let message = too_large(header.plain_len as u32, settings.max_block_size);
        return Err(Error::new(ErrorKind::TooLarge, offset, message));
    }
    let start = out.len();
    out.resize(start + header.plain_len, 0);
    let decoded = block
        .located
        .decode(&mut F::default(), payload, &mut out[start..]);
    decoded.inspect_err(|_| out.truncate(start))
}

/// The blocks of a `huffman` or `bwt` file, in order, through all of its frames unless the
/// codec reads a single stream.
///
/// It reads only headers and end marks, and checks those. It ends after an error. A block's
/// `plain_range` is proved when the block decodes, or when the listing has passed its frame's end.
#[derive(Debug)]
pub struct Blocks<R> {
    file: R,
    open: fn(&[u8], u64) -> Result<Ledger, Error>,
    /// `None` between frames.
    ledger: Option<Ledger>,
    offset: u64,
    plain_offset: u64,
    single_stream: bool,
    ended: bool,
}

/// Lists the blocks of `file`, from its first byte.
pub fn blocks<F: BlockFormat, R: Read + Seek>(settings: Settings, file: R) -> Blocks<R> {
    Blocks {
        file,
        open: Ledger::open::<F>,
        ledger: None,
        offset: 0,
        plain_offset: 0,
        single_stream: settings.single_stream,
        ended: false,
    }
}

impl<R: Read + Seek> Blocks<R> {
    fn next_block(&mut self) -> io::Result<Option<Block>> {
        loop {
            let offset = self.offset;
            let bytes = self.read(if self.ledger.is_some() {
                RECORD_LEN
            } else {
                HEADER_LEN
            })?;
            let Some(ledger) = &mut self.ledger else {
                if bytes.is_empty() && offset > 0 {
                    return Ok(None);
                }
                self.ledger = Some((self.open)(&bytes, offset)?);
                continue;
            };
            let Some(header) = ledger.read(&bytes, offset)? else {
                if self.single_stream {
                    return Ok(None);
                }
                self.ledger = None;
                continue;
            };
            let block = Block {
                located: Located { header, offset },
                plain_offset: self.plain_offset,
            };
            (self.offset, self.plain_offset) = (block.packed_range().end, block.plain_range().end);
            let file_len = self.file.seek(SeekFrom::End(0))?;
            if self.offset > file_len {
                return Err(truncated("inside a block", file_len).into());
            }
            return Ok(Some(block));
        }
    }

    /// The next `len` bytes, or fewer at the end of the file.
    fn read(&mut self, len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(len);
        self.file.seek(SeekFrom::Start(self.offset))?;
        self.offset += self
            .file
            .by_ref()
            .take(len as u64)
            .read_to_end(&mut bytes)? as u64;
        Ok(bytes)
    }
}

impl<R: Read + Seek> Iterator for Blocks<R> {
    type Item = io::Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let block = self.next_block().transpose();
        self.ended = !matches!(block, Some(Ok(_)));
        block
    }
}

impl<R: Read + Seek> FusedIterator for Blocks<R> {}
