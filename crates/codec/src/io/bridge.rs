//! Shows an async reader or writer as a blocking one for the length of one poll, so that the
//! async adapters run the same code as the others. `Pending` travels through that code as `WouldBlock`.

use core::pin::Pin;
use core::task::{Context, Poll};
use std::io::{self, BufRead, Read, Write};

use tokio::io::{AsyncBufRead, AsyncWrite};

/// The most input that a coder is given in one step.
pub(super) const PIECE_LEN: usize = 32 << 10;

/// After this many reads or writes in one poll, the task yields to others.
pub(super) const PIECES_PER_POLL: usize = 8;

pub(super) struct Bridge<'a, 'b, T> {
    inner: &'a mut T,
    context: &'a mut Context<'b>,
    writes: usize,
    /// Tells our `WouldBlock` from a real one, which has arranged no wake-up.
    is_pending: bool,
}

impl<'a, 'b, T: Unpin> Bridge<'a, 'b, T> {
    /// Runs `call` on a blocking view of `inner`.
    pub(super) fn poll<U>(
        inner: &'a mut T,
        context: &'a mut Context<'b>,
        call: impl FnOnce(&mut Self) -> io::Result<U>,
    ) -> Poll<io::Result<U>> {
        let mut bridge = Self {
            inner,
            context,
            writes: 0,
            is_pending: false,
        };
        match call(&mut bridge) {
            Err(error) if bridge.is_pending && error.kind() == io::ErrorKind::WouldBlock => {
                Poll::Pending
            }
            result => Poll::Ready(result),
        }
    }
}

/// Lets other tasks run, and asks to be polled again after them.
pub(super) fn yield_now<T>(context: &Context<'_>) -> Poll<T> {
    context.waker().wake_by_ref();
    Poll::Pending
}

fn unblock<T>(poll: Poll<io::Result<T>>, is_pending: &mut bool) -> io::Result<T> {
    *is_pending = poll.is_pending();
    match poll {
        Poll::Ready(result) => result,
        Poll::Pending => Err(io::ErrorKind::WouldBlock.into()),
    }
}

impl<T: AsyncBufRead + Unpin> BufRead for Bridge<'_, '_, T> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let poll = Pin::new(&mut *self.inner).poll_fill_buf(self.context);
        let bytes = unblock(poll, &mut self.is_pending)?;
        Ok(&bytes[..bytes.len().min(PIECE_LEN)])
    }

    fn consume(&mut self, count: usize) {
        // A reader that is busy filling its buffer need not take even a count of 0.
        if count > 0 {
            Pin::new(&mut *self.inner).consume(count);
        }
    }
}

impl<T: AsyncBufRead + Unpin> Read for Bridge<'_, '_, T> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        super::read_buffered(self, output)
    }
}

impl<T: AsyncWrite + Unpin> Write for Bridge<'_, '_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writes += 1;
        let poll = if self.writes > PIECES_PER_POLL {
            yield_now(self.context)
        } else {
            Pin::new(&mut *self.inner).poll_write(self.context, bytes)
        };
        unblock(poll, &mut self.is_pending)
    }

    fn flush(&mut self) -> io::Result<()> {
        let poll = Pin::new(&mut *self.inner).poll_flush(self.context);
        unblock(poll, &mut self.is_pending)
    }
}
