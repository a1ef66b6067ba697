//! A coder that pushes its output to a writer.

use std::io::{self, Write};

use super::push::Push;
use super::{DEFAULT_CAPACITY, Totals};
use crate::Coder;

const PRESENT: &str = "whatever takes the inner writer consumes `self`";

/// Codes the bytes written to it, and passes the result to an inner writer.
///
/// Call [`finish`](Self::finish) to end the stream and learn whether all of it was written.
/// Dropping a writer tries the same and ignores errors; it writes nothing during a panic or after
/// a failed write or flush, so that a partial stream is not made to look whole. If your own source
/// fails, call [`abandon`](Self::abandon) for the same reason.
///
/// Once a decoder's stream has ended, `write` takes no more bytes and returns `Ok(0)`. After an
/// error of the inner writer, such as `WouldBlock`, the same call may be made again.
#[derive(Debug)]
pub struct Writer<C: Coder, W: Write> {
    push: Push<C>,
    inner: Option<W>,
}

impl<C: Coder, W: Write> Writer<C, W> {
    /// A writer with a 4 KiB buffer.
    pub fn new(coder: C, inner: W) -> Self {
        Self::with_capacity(DEFAULT_CAPACITY, coder, inner)
    }

    /// A writer with a buffer of `capacity` bytes (at least 1).
    pub fn with_capacity(capacity: usize, coder: C, inner: W) -> Self {
        Self {
            push: Push::new(capacity, coder),
            inner: Some(inner),
        }
    }

    /// Whether each `flush` does what [`end_block`](Self::end_block) does, for code that knows only
    /// [`Write`], such as a logger's.
    #[must_use]
    pub fn flush_ends_block(mut self, ends_block: bool) -> Self {
        self.push.flush_ends_block = ends_block;
        self
    }

    /// The coder.
    pub fn coder(&self) -> &C {
        &self.push.coder
    }

    /// What the coder has consumed and written so far.
    pub fn totals(&self) -> Totals {
        self.push.totals
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        self.inner.as_ref().expect(PRESENT)
    }

    /// The inner writer. Writing to it puts bytes into the middle of the stream.
    pub fn get_mut(&mut self) -> &mut W {
        self.inner.as_mut().expect(PRESENT)
    }

    /// [Ends the block](Coder::end_block) and flushes, so that all that was written can be decoded.
    /// The stream stays open.
    ///
    /// # Errors
    ///
    /// As `flush`, and [`Unsupported`](io::ErrorKind::Unsupported) if the coder cannot end a block.
    pub fn end_block(&mut self) -> io::Result<()> {
        self.push.end_block(self.inner.as_mut().expect(PRESENT))
    }

    /// Ends the stream, flushes, and returns the inner writer.
    ///
    /// # Errors
    ///
    /// Those of the inner writer and of the coder, such as a stream that is cut short.
    pub fn finish(mut self) -> io::Result<W> {
        let finished = self.try_finish();
        let inner = self.inner.take().expect(PRESENT);
        finished.map(|()| inner)
    }

    /// Gives the inner writer back without ending the stream, for when the data's source has failed.
    pub fn abandon(mut self) -> W {
        self.inner.take().expect(PRESENT)
    }

    /// As [`finish`](Self::finish), but it can be called again after an error.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish).
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.push.finish(self.inner.as_mut().expect(PRESENT))
    }
}

impl<C: Coder, W: Write> Write for Writer<C, W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.push.write(self.inner.as_mut().expect(PRESENT), input)
    }

    /// Passes on all that the coder has ready, after waiting for its threads. Unless
    /// [asked to](Writer::flush_ends_block), it does not end a block early, as that would make the
    /// stream depend on how it was written.
    fn flush(&mut self) -> io::Result<()> {
        self.push.flush(self.inner.as_mut().expect(PRESENT))
    }
}

impl<C: Coder, W: Write> Drop for Writer<C, W> {
    fn drop(&mut self) {
        if self.inner.is_some() && !self.push.inner_failed && !std::thread::panicking() {
            let _ = self.try_finish();
        }
    }
}
