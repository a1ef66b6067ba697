//! `Read` and `Seek` over a file's plain data.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use rumple_codec::io::read_buffered;

use super::{Cursor, Fault, Input, Walk, Window};

/// The bytes of the file from one bookmark to the next, where blocks can be skipped. Reaching a
/// block from a bookmark then takes a few headers, and bookmarks take 0.02% of the file's size.
const BOOKMARK_SPACING: u64 = 512 << 10;

/// Going back to an earlier piece decodes its block again, so most blocks should fit in one.
const PIECE_LEN: u64 = 1 << 20;

/// Reads the plain data of a file from any offset. A codec's `seekable` makes it.
///
/// It decodes a block when one of its bytes is read, and releases none before the block's
/// checksum holds. With the codec's `threads`, it decodes ahead once reading has gone straight
/// through two blocks.
///
/// A seek only notes the offset, except that [`SeekFrom::End`] must find the data's length. Past
/// the end, reads give nothing. After an error you may read again, or seek and read elsewhere.
///
/// The stream must start at offset 0 of the file, and nothing else may move the file's position.
pub struct SeekReader<R> {
    position: u64,
    blocks: Box<dyn Locate>,
    input: Window<R>,
}

/// A reader of the data that follows `cursor`, which is at the start of the file.
pub fn reader<R>(cursor: impl Cursor, threads: usize, input: Window<R>) -> SeekReader<R> {
    let mut walk = Walk::new(cursor.clone(), threads);
    walk.piece_len = PIECE_LEN;
    walk.ahead.slow_down();
    let blocks = Seeker {
        walk,
        bookmarks: vec![(0, cursor)],
        plain_len: None,
        has_trailing_data: false,
    };
    SeekReader {
        position: 0,
        blocks: Box::new(blocks),
        input,
    }
}

impl<R: Read + Seek> SeekReader<R> {
    /// Whether a read or a seek has come to the end of the data, and found bytes after the last
    /// bzip2 stream that hold no marker. With a trusted index, it does not look for them.
    pub fn found_trailing_data(&self) -> bool {
        self.blocks.found_trailing_data()
    }

    /// Gives the file back, at no particular offset.
    pub fn into_inner(self) -> R {
        self.input.into_inner()
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, output)
    }
}

impl<R: Read + Seek> BufRead for SeekReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.blocks.bytes_at(&mut self.input, self.position)?)
    }

    fn consume(&mut self, count: usize) {
        self.position = self.position.saturating_add(count as u64);
    }
}

impl<R: Read + Seek> Seek for SeekReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (base, distance) = match target {
            SeekFrom::Start(offset) => (offset, 0),
            SeekFrom::Current(distance) => (self.position, distance),
            SeekFrom::End(distance) => (self.blocks.plain_len(&mut self.input)?, distance),
        };
        self.position = base.checked_add_signed(distance).ok_or_else(|| {
            let message = "a seek leads before the start of the data, or past 2^64";
            io::Error::new(io::ErrorKind::InvalidInput, message)
        })?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekReader")
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}

/// A [`Seeker`] of any format.
trait Locate: Send + Sync {
    /// Some of the plain data from `position` on, or none at its end.
    fn bytes_at(&mut self, input: &mut Input<'_>, position: u64) -> Result<&[u8], Fault>;

    fn plain_len(&mut self, input: &mut Input<'_>) -> Result<u64, Fault>;

    fn found_trailing_data(&self) -> bool;
}

struct Seeker<C: Cursor> {
    walk: Walk<C>,
    /// Cursors that the walk has had, each with its plain offset, ascending from 0.
    bookmarks: Vec<(u64, C)>,
    /// Known once the walk has come to the end.
    plain_len: Option<u64>,
    has_trailing_data: bool,
}

impl<C: Cursor> Locate for Seeker<C> {
    fn bytes_at(&mut self, input: &mut Input<'_>, position: u64) -> Result<&[u8], Fault> {
        while !self.walk.remainder().contains(&position) {
            if self.plain_len.is_some_and(|len| position >= len) {
                return Ok(&[]);
            }
            self.step_towards(input, position)?;
        }
        while !self.walk.piece_range().contains(&position) {
            self.walk.next_piece();
        }
        Ok(&self.walk.piece()[(position - self.walk.piece_range().start) as usize..])
    }

    fn plain_len(&mut self, input: &mut Input<'_>) -> Result<u64, Fault> {
        loop {
            match self.plain_len {
                Some(len) => return Ok(len),
                None => self.step_towards(input, u64::MAX)?,
            }
        }
    }

    fn found_trailing_data(&self) -> bool {
        self.has_trailing_data
    }
}

impl<C: Cursor> Seeker<C> {
    /// Passes one block on the shortest way to `position`. If that is its block, decodes it.
    fn step_towards(&mut self, input: &mut Input<'_>, position: u64) -> Result<(), Fault> {
        let after = self.bookmarks.partition_point(|&(at, _)| at <= position);
        let (bookmark, cursor) = &self.bookmarks[after - 1];
        if !(*bookmark..=position).contains(&self.walk.plain_offset()) {
            self.walk.jump(cursor.clone(), *bookmark);
            self.walk.ahead.slow_down();
        }
        let start = self.walk.plain_offset();
        let Some(stated_len) = self.walk.find(input)?.map(|place| place.plain_len) else {
            self.plain_len = Some(start);
            self.has_trailing_data = self.walk.cursor().found_trailing_data();
            return Ok(());
        };
        // A block that cannot be skipped gets a bookmark of its own.
        self.add_bookmark(stated_len.map_or(0, |_| BOOKMARK_SPACING));
        match stated_len {
            Some(len) if len <= position - start => {
                self.walk.skip(len);
                self.walk.ahead.slow_down();
            }
            _ => _ = self.walk.decode(input)?,
        }
        Ok(())
    }

    fn add_bookmark(&mut self, spacing: u64) {
        let (here, cursor) = (self.walk.plain_offset(), self.walk.cursor());
        let (last, last_cursor) = &self.bookmarks[self.bookmarks.len() - 1];
        if here > *last && cursor.offset() >= last_cursor.offset() + spacing {
            self.bookmarks.push((here, cursor.clone()));
        }
    }
}
