//! A coder that pushes its output to one of tokio's writers.

use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::io;

use tokio::io::AsyncWrite;

use super::bridge::{Bridge, PIECE_LEN};
use super::push::Push;
use super::{FILE_CAPACITY, Totals};
use crate::Coder;

/// The async form of [`Writer`](super::Writer). A cancelled write has taken nothing.
///
/// `shutdown` ends the stream and then shuts the inner writer down. Dropping does neither, so a
/// cancelled task leaves a stream that is visibly cut.
///
/// One poll takes at most 32 KiB and sends at most 512 KiB, but a block codec codes a block at a
/// time, so a poll can compute for as long as one block takes. With threads, `flush` and `shutdown`
/// wait for all blocks in flight. Where that is too long, run a `Writer` in `spawn_blocking`.
#[derive(Debug)]
pub struct AsyncWriter<C, W> {
    push: Push<C>,
    inner: W,
    /// Whether the whole stream has been sent and flushed.
    is_finished: bool,
}

/// The coder is never pinned.
impl<C, W: Unpin> Unpin for AsyncWriter<C, W> {}

impl<C: Coder, W: AsyncWrite + Unpin> AsyncWriter<C, W> {
    /// A writer with a 64 KiB buffer.
    pub fn new(coder: C, inner: W) -> Self {
        Self {
            push: Push::new(FILE_CAPACITY, coder),
            inner,
            is_finished: false,
        }
    }

    /// Whether each `flush` does what [`Writer::end_block`](super::Writer::end_block) does, so that
    /// all that was written can be decoded.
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
        &self.inner
    }

    /// The inner writer. Writing to it puts bytes into the middle of the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Ends the stream, flushes, and returns the inner writer, still open for what follows.
    ///
    /// # Errors
    ///
    /// Those of the inner writer and of the coder, such as a stream that is cut short.
    pub async fn finish(mut self) -> io::Result<W> {
        self.try_finish().await.map(|()| self.inner)
    }

    /// Gives the inner writer back without ending the stream.
    pub fn abandon(self) -> W {
        self.inner
    }

    /// As [`finish`](Self::finish), but it can be called again after an error or a cancellation.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish).
    pub async fn try_finish(&mut self) -> io::Result<()> {
        core::future::poll_fn(|context| self.poll_finish(context)).await
    }

    fn poll_finish(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if !self.is_finished {
            ready!(Bridge::poll(&mut self.inner, context, |inner| self
                .push
                .finish(inner)))?;
            self.is_finished = true;
        }
        Poll::Ready(Ok(()))
    }
}

impl<C: Coder, W: AsyncWrite + Unpin> AsyncWrite for AsyncWriter<C, W> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: &[u8],
    ) -> Poll<io::Result<usize>> {
        let Self { push, inner, .. } = Pin::into_inner(self);
        let piece = &input[..input.len().min(PIECE_LEN)];
        Bridge::poll(inner, context, |inner| push.write(inner, piece))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Self { push, inner, .. } = Pin::into_inner(self);
        Bridge::poll(inner, context, |inner| push.flush(inner))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_finish(context))?;
        Pin::new(&mut self.inner).poll_shutdown(context)
    }
}
