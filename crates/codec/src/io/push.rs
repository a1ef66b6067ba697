//! What the writers share: a coder, and the buffer of output that it has not sent yet.
//!
//! After an error of the inner writer, the same call may be made again.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Write};

use super::{Totals, write_unsent};
use crate::{Coder, Status};

#[derive(Debug)]
pub(super) struct Push<C> {
    pub(super) coder: C,
    pub(super) totals: Totals,
    pub(super) flush_ends_block: bool,
    /// Whether the last use of the inner writer failed.
    pub(super) inner_failed: bool,
    buffer: Vec<u8>,
    unsent: Range<usize>,
    end_of_input: bool,
}

impl<C: Coder> Push<C> {
    pub(super) fn new(capacity: usize, coder: C) -> Self {
        Self {
            coder,
            totals: Totals::default(),
            flush_ends_block: false,
            inner_failed: false,
            buffer: alloc::vec![0; capacity.max(1)],
            unsent: 0..0,
            end_of_input: false,
        }
    }

    pub(super) fn write(&mut self, inner: &mut impl Write, input: &[u8]) -> io::Result<usize> {
        while !input.is_empty() && !self.end_of_input {
            let (consumed, status) = self.step(inner, input)?;
            if consumed > 0 || status == Status::Done {
                return Ok(consumed);
            }
        }
        Ok(0)
    }

    pub(super) fn flush(&mut self, inner: &mut impl Write) -> io::Result<()> {
        if self.flush_ends_block {
            return self.end_block(inner);
        }
        self.coder.catch_up();
        self.deliver(inner)
    }

    pub(super) fn end_block(&mut self, inner: &mut impl Write) -> io::Result<()> {
        // The end of the stream ends any coder's last block.
        if !self.coder.end_block() && !self.end_of_input {
            let cause = "this coder cannot end a block early";
            return Err(io::Error::new(io::ErrorKind::Unsupported, cause));
        }
        self.deliver(inner)
    }

    pub(super) fn finish(&mut self, inner: &mut impl Write) -> io::Result<()> {
        self.end_of_input = true;
        self.flush(inner)
    }

    /// Passes on all that the coder has ready.
    fn deliver(&mut self, inner: &mut impl Write) -> io::Result<()> {
        while self.step(inner, &[])?.1 == Status::NeedOutput {}
        self.send(inner)?;
        let flushed = inner.flush();
        self.inner_failed = flushed.is_err();
        flushed
    }

    /// Nothing fails after input is consumed, unless the stream itself has.
    fn step(&mut self, inner: &mut impl Write, input: &[u8]) -> io::Result<(usize, Status)> {
        if self.unsent.end == self.buffer.len() {
            self.send(inner)?;
        }
        let room = &mut self.buffer[self.unsent.end..];
        let step = self.coder.step(input, room, self.end_of_input);
        self.unsent.end += step.written;
        self.totals.add(&step);
        if step.status.is_err() {
            self.send(inner)?;
        }
        Ok((step.consumed, step.status?))
    }

    fn send(&mut self, inner: &mut impl Write) -> io::Result<()> {
        let sent = write_unsent(
            inner,
            &self.buffer[..self.unsent.end],
            &mut self.unsent.start,
        );
        self.inner_failed = sent.is_err();
        sent.map(|()| self.unsent = 0..0)
    }
}
