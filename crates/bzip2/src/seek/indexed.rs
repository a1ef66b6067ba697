//! Finds blocks through an index, and checks that the index is the file's.
//!
//! A block's offset is the sum of the lengths before it, so all those blocks must be the ones that
//! were indexed. In a file of one stream, the stream's CRC shows that for every block at once. In
//! any other, each block's own CRC is compared as the cursor passes it.

use alloc::format;
use alloc::sync::Arc;
use std::io;

use rumple_blocks::access::{Cursor, Fault, Input, Next, Place};
use rumple_codec::{Error, ErrorKind};

use super::cursor::StreamCursor;
use super::place::{Key, LONGEST_BLOCK, not_as_indexed};
use super::scan::marker_and_crc;
use crate::decode::BlockDecoder;
use crate::decode::survey::Surveyor;
use crate::format::{BLOCK_MARKER, CRC_BITS, END_MARKER, Level, MARKER_BITS};
use crate::index::Entry;
use crate::{Index, crc};

#[derive(Clone, Debug)]
pub(super) struct IndexCursor {
    index: Arc<Index>,
    /// How many entries are behind it.
    passed: usize,
    /// Whether the entries are known to be the file's, so that only decoded blocks are compared.
    is_trusted: bool,
    has_trailing_data: bool,
}

impl IndexCursor {
    /// A cursor at the start of the file, if that has the length and the last block of `index`.
    pub(super) fn open(
        index: Index,
        input: &mut Input<'_>,
        is_trusted: bool,
    ) -> Result<Self, Fault> {
        let (stated, found) = (index.file_len, input.file_len()?);
        if stated != found {
            let message = format!("the index is of a file of {stated} bytes, but this has {found}");
            return Err(Error::new(ErrorKind::Corrupt, stated.min(found), message).into());
        }
        if let Some(last) = index.entries.last() {
            compare(last, input)?;
        }
        Ok(Self {
            is_trusted: is_trusted || is_one_stream(&index, input)?,
            index: Arc::new(index),
            passed: 0,
            has_trailing_data: false,
        })
    }

    /// Checks that no block follows the last entry, where the indexed file may have had padding.
    fn compare_end(&mut self, input: &mut Input<'_>) -> Result<(), Fault> {
        let single_stream = false;
        let mut cursor = StreamCursor::new(single_stream);
        if let Some(last) = self.index.entries.last() {
            let offset = last.start / 8;
            let bytes = input.get(offset..offset + LONGEST_BLOCK)?;
            let extent = Surveyor::default().extent(bytes, last.start);
            cursor = cursor.entering_at(extent.map_err(|_| not_as_indexed(offset))?.end);
        }
        loop {
            match cursor.next(input)? {
                Next::Block(place) => return Err(not_as_indexed(place.packed.start).into()),
                Next::Boundary => {}
                Next::End => break,
            }
        }
        self.has_trailing_data = cursor.found_trailing_data();
        Ok(())
    }
}

impl Cursor for IndexCursor {
    type Decoder = BlockDecoder;

    fn offset(&self) -> u64 {
        let next = self.index.entries.get(self.passed);
        next.map_or(self.index.file_len, |entry| entry.start / 8)
    }

    fn next(&mut self, input: &mut Input<'_>) -> Result<Next<BlockDecoder>, Fault> {
        let next = self.index.entries.get(self.passed).copied();
        match next {
            _ if self.is_trusted => {}
            Some(entry) => compare(&entry, input)?,
            None => self.compare_end(input)?,
        }
        let Some(entry) = next else {
            return Ok(Next::End);
        };
        self.passed += 1;
        // The next block may start inside this one's last byte.
        let (start, end) = (entry.start / 8, self.offset() + 1);
        Ok(Next::Block(Place {
            packed: start..end.min(start + LONGEST_BLOCK),
            plain_len: Some(entry.plain_len.into()),
            key: Key {
                start: entry.start,
                level: Level::MAX,
                indexed: Some((entry.plain_len, entry.crc)),
            },
        }))
    }

    fn found_trailing_data(&self) -> bool {
        self.has_trailing_data
    }
}

/// Checks that a block with the entry's CRC starts where the entry says.
fn compare(entry: &Entry, input: &mut Input<'_>) -> Result<(), Fault> {
    if marker_and_crc(input, entry.start)? != (Some(BLOCK_MARKER), Some(entry.crc)) {
        return Err(not_as_indexed(entry.start / 8).into());
    }
    Ok(())
}

/// Whether the file ends with the CRC of one stream of all the blocks of `index`.
fn is_one_stream(index: &Index, input: &mut Input<'_>) -> io::Result<bool> {
    let mut stream_crc = 0;
    for entry in &index.entries {
        stream_crc = crc::combine(stream_crc, entry.crc);
        // 64 equal blocks cancel out, and a stream that began after them would have the same CRC.
        if stream_crc == 0 {
            return Ok(false);
        }
    }
    if index.entries.is_empty() {
        return Ok(false);
    }
    // Up to seven bits of padding follow the CRC.
    let latest = 8 * index.file_len - u64::from(MARKER_BITS + CRC_BITS);
    for start in latest - 7..=latest {
        if marker_and_crc(input, start)? == (Some(END_MARKER), Some(stream_crc)) {
            return Ok(true);
        }
    }
    Ok(false)
}
