//! The bytes of a file, asked for by offset.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};

/// The least that is asked of a file. It is small, since a frame's headers are read one by one
/// and what lies between them may not be wanted.
const LEAST_FILE_READ: usize = 64;
/// The least that is asked of a stream, all of which is wanted.
const LEAST_STREAM_READ: usize = 64 << 10;

/// A [`Window`] on any kind of file.
pub type Input<'a> = Window<dyn Seekable + 'a>;

/// `Read` and `Seek` as one trait, for `dyn`.
pub trait Seekable: Read + Seek {}

impl<R: Read + Seek> Seekable for R {}

/// A buffer over one stretch of a file.
pub struct Window<R: ?Sized> {
    /// Its first `filled` bytes are the file's from `start` on.
    buffer: Vec<u8>,
    filled: usize,
    start: u64,
    /// Whether the file stands just after those bytes.
    is_in_step: bool,
    /// The file has no bytes from here on.
    end: u64,
    /// For a stream, which cannot go back: the first byte that may still be asked for.
    kept: Option<u64>,
    file: R,
}

impl<R: Read + Seek> Window<R> {
    /// A window on `file`, wherever that stands.
    pub fn on_file(file: R) -> Self {
        Self {
            buffer: Vec::new(),
            filled: 0,
            start: 0,
            is_in_step: false,
            end: u64::MAX,
            kept: None,
            file,
        }
    }

    pub(super) fn into_inner(self) -> R {
        self.file
    }
}

impl<R: Read> Window<Stream<R>> {
    /// A window that reads `stream` once, and keeps each byte until it is [released](Self::release).
    pub fn on_stream(stream: R) -> Self {
        Self {
            is_in_step: true,
            kept: Some(0),
            ..Self::on_file(Stream(stream))
        }
    }
}

impl<R: Read + Seek + ?Sized> Window<R> {
    /// The bytes in `range`, or fewer at the end of the file.
    pub fn get(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        debug_assert!(self.kept.is_none_or(|kept| kept <= range.start));
        let wanted_end = range.end.min(self.end);
        if range.start >= wanted_end {
            return Ok(&[]);
        }
        if range.start < self.start || wanted_end > self.buffered_end() {
            self.drop_before(self.kept.unwrap_or(range.start));
            self.fill_to(wanted_end)?;
        }
        let index = |offset: u64| (offset.min(self.buffered_end()) - self.start) as usize;
        Ok(&self.buffer[index(range.start)..index(range.end)])
    }

    /// Promises that no byte of a stream before `offset` will be asked for again.
    pub fn release(&mut self, offset: u64) {
        self.kept = self.kept.map(|kept| kept.max(offset));
    }

    /// The length of the file. A stream is read to its end for that, and all of it is released.
    pub fn file_len(&mut self) -> io::Result<u64> {
        if self.kept.is_none() {
            self.is_in_step = false;
            self.end = self.file.seek(SeekFrom::End(0))?;
        }
        while self.end == u64::MAX {
            let next = self.buffered_end();
            self.release(next);
            self.get(next..next + 1)?;
        }
        Ok(self.end)
    }

    fn buffered_end(&self) -> u64 {
        self.start + self.filled as u64
    }

    fn drop_before(&mut self, offset: u64) {
        if self.kept.is_none() && !(self.start..=self.buffered_end()).contains(&offset) {
            (self.start, self.filled, self.is_in_step) = (offset, 0, false);
        }
        let unwanted = (offset.min(self.buffered_end()) - self.start) as usize;
        // Waiting for a fifth of the buffer means that each byte is moved four times at most.
        if unwanted >= self.filled / 5 {
            self.buffer.copy_within(unwanted..self.filled, 0);
            self.filled -= unwanted;
            self.start += unwanted as u64;
        }
    }

    fn fill_to(&mut self, offset: u64) -> io::Result<()> {
        if !self.is_in_step {
            self.file.seek(SeekFrom::Start(self.buffered_end()))?;
            self.is_in_step = true;
        }
        let least = self.kept.map_or(LEAST_FILE_READ, |_| LEAST_STREAM_READ);
        while self.buffered_end() < offset.min(self.end) {
            let missing = usize::try_from(offset - self.buffered_end()).unwrap_or(usize::MAX);
            // The buffer at most doubles, so a false length takes no more memory than the file has.
            let most = self.buffer.len().max(2 * self.filled + LEAST_STREAM_READ);
            let goal = self.filled.saturating_add(missing.max(least)).min(most);
            if goal > self.buffer.len() {
                let len = goal.max(self.buffer.len() + self.buffer.len() / 16);
                self.buffer.reserve_exact(len - self.buffer.len());
                self.buffer.resize(len, 0);
            }
            match self.file.read(&mut self.buffer[self.filled..goal]) {
                Ok(0) => self.end = self.buffered_end(),
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<R: ?Sized> fmt::Debug for Window<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Window").finish_non_exhaustive()
    }
}

/// A reader that cannot seek. A window on it never asks it to.
#[derive(Debug)]
pub struct Stream<R>(R);

impl<R: Read> Read for Stream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R> Seek for Stream<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}
