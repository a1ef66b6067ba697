//! Reads parts of a file: what the framed codecs' methods of the same names call.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read, SeekFrom, Write};

use rumple_codec::{Block, Blocks, Error, ErrorKind, Listed, Lister, ReadSeek};

use super::block::Located;
use super::cursor::FrameCursor;
use super::layout::{BlockHeader, HEADER_LEN, Ledger, RECORD_LEN, too_large, truncated};
use super::rescue::FrameRescue;
use super::{BlockFormat, Settings};
use crate::access::{self, Loss, SeekReader, Split, Walk, Window};

/// Reads the plain data of `file` from any offset.
pub fn seekable<F: BlockFormat, R: ReadSeek>(settings: Settings, file: R) -> SeekReader<R> {
    let cursor = FrameCursor::<F>::new(settings);
    access::reader(cursor, settings.threads, Window::on_file(file))
}

/// Reads the blocks that start in `range` of `file`.
pub fn split<F: BlockFormat, R: ReadSeek>(
    settings: Settings,
    file: R,
    range: Range<u64>,
) -> Split<R> {
    access::split(
        FrameCursor::<F>::new(settings),
        settings.threads,
        file,
        range,
    )
}

/// Writes the blocks of `file` that check to `output`.
pub fn recover<F: BlockFormat>(
    settings: Settings,
    file: impl Read,
    output: impl Write,
    report: impl FnMut(Loss) -> io::Result<()>,
) -> io::Result<u64> {
    let walk = Walk::new(FrameCursor::<F>::new(settings), settings.threads);
    access::recover(walk, FrameRescue::default(), file, output, report)
}

impl Located {
    fn listed_at(self, plain_start: u64) -> Block {
        Block(Listed {
            packed_start: self.offset,
            packed_len: RECORD_LEN + self.header.packed_len,
            plain_start,
            plain_len: self.header.plain_len,
            checksum: self.header.checksum,
            position: self.header.position,
            version: self.version,
        })
    }

    fn of(Block(listed): &Block) -> Self {
        let header = BlockHeader {
            plain_len: listed.plain_len,
            packed_len: listed.packed_len - RECORD_LEN,
            checksum: listed.checksum,
            position: listed.position,
        };
        Self {
            header,
            offset: listed.packed_start,
            version: listed.version,
        }
    }
}

/// Appends the plain bytes of `block` to `out`, given the file's bytes in its packed range.
pub fn decode_block<F: BlockFormat>(
    settings: Settings,
    block: &Block,
    packed: &[u8],
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    let located @ Located { header, offset, .. } = Located::of(block);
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
    let decoded = located.decode(&mut F::default(), payload, &mut out[start..]);
    decoded.inspect_err(|_| out.truncate(start))
}

/// Lists the blocks of `file`, from its first byte.
pub fn blocks<F: BlockFormat, R: ReadSeek>(settings: Settings, file: R) -> Blocks<R> {
    let lister = FrameLister {
        open: Ledger::open::<F>,
        ledger: None,
        offset: 0,
        plain_offset: 0,
        single_stream: settings.single_stream,
    };
    Blocks::new(file, lister)
}

#[derive(Debug)]
struct FrameLister {
    open: fn(&[u8], u64) -> Result<Ledger, Error>,
    /// `None` between frames.
    ledger: Option<Ledger>,
    offset: u64,
    plain_offset: u64,
    single_stream: bool,
}

impl Lister for FrameLister {
    fn next_block(&mut self, file: &mut dyn ReadSeek) -> io::Result<Option<Block>> {
        loop {
            let offset = self.offset;
            let len = if self.ledger.is_some() {
                RECORD_LEN
            } else {
                HEADER_LEN
            };
            let mut bytes = Vec::with_capacity(len);
            file.seek(SeekFrom::Start(offset))?;
            self.offset += file.take(len as u64).read_to_end(&mut bytes)? as u64;
            let Some(ledger) = &mut self.ledger else {
                if bytes.is_empty() && offset > 0 {
                    return Ok(None);
                }
                self.ledger = Some((self.open)(&bytes, offset)?);
                continue;
            };
            let Some(located) = ledger.read(&bytes, offset)? else {
                if self.single_stream {
                    return Ok(None);
                }
                self.ledger = None;
                continue;
            };
            let block = located.listed_at(self.plain_offset);
            (self.offset, self.plain_offset) = (block.packed_range().end, block.plain_range().end);
            let file_len = file.seek(SeekFrom::End(0))?;
            if self.offset > file_len {
                return Err(truncated("inside a block", file_len).into());
            }
            return Ok(Some(block));
        }
    }
}
