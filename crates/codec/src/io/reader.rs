//! A coder that pulls its input from a reader.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, BufRead, Read};

use super::pull::Pull;
use super::{DEFAULT_CAPACITY, Totals, read_buffered};
use crate::Coder;

/// Reads what a coder makes of an inner reader's bytes.
///
/// It takes only the coder's stream from the inner reader, so [`into_inner`](Self::into_inner)
/// goes on with whatever follows. If nothing should, make it with
/// [`Codec::reader`](crate::Codec::reader), or set [`refuse_trailing_data`](Self::refuse_trailing_data).
///
/// After an error of the inner reader, such as `WouldBlock`, reading again resumes where it
/// stopped. All that the input so far gives is read before that error, whatever the threads.
#[derive(Debug)]
pub struct Reader<C, R> {
    pull: Pull<C>,
    inner: R,
    buffer: Vec<u8>,
    unread: Range<usize>,
}

impl<C: Coder, R: BufRead> Reader<C, R> {
    /// A reader with a 4 KiB buffer. Reads of that size or more bypass it.
    pub fn new(coder: C, inner: R) -> Self {
        Self::with_capacity(DEFAULT_CAPACITY, coder, inner)
    }

    /// A reader with a buffer of `capacity` bytes (at least 1).
    pub fn with_capacity(capacity: usize, coder: C, inner: R) -> Self {
        let buffer = alloc::vec![0; capacity.max(1)];
        Self {
            pull: Pull::new(coder),
            inner,
            buffer,
            unread: 0..0,
        }
    }

    /// Whether [trailing data](Coder::found_trailing_data) is an error, which comes after the last
    /// stream's bytes. Such data may be a stream with a damaged start.
    #[must_use]
    pub fn refuse_trailing_data(mut self, refuse: bool) -> Self {
        self.pull.refuses_trailing_data = refuse;
        self
    }

    /// The coder.
    pub fn coder(&self) -> &C {
        &self.pull.coder
    }

    /// What the coder has consumed and written so far.
    pub fn totals(&self) -> Totals {
        self.pull.totals
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The inner reader. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// Gives the inner reader back, and drops any output that was not read.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<C: Coder, R: BufRead> Read for Reader<C, R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && output.len() >= self.buffer.len() {
            return self.pull.read(&mut self.inner, output);
        }
        read_buffered(self, output)
    }
}

impl<C: Coder, R: BufRead> BufRead for Reader<C, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty() {
            self.unread = 0..self.pull.read(&mut self.inner, &mut self.buffer)?;
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.unread.start += count.min(self.unread.len());
    }
}
