//! Turns a state machine that takes one byte at a time into a [`Coder`].

use alloc::{format, string::String, vec::Vec};

use super::source::{Reading, Source};
use crate::{Coder, Error, ErrorKind, Status, Step};

/// How much output a [`Driver`] gathers before it delivers.
const BATCH_LEN: usize = 4096;

/// One direction of a text format. It sees no buffers, offsets or line numbers.
pub trait Filter: Send {
    /// How its input is to be read.
    const READING: Reading;

    /// Takes the next byte, and appends what it can to `out`.
    fn push(&mut self, byte: u8, out: &mut Vec<u8>) -> Result<(), Fault>;

    /// Takes the end of the input.
    fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Fault>;

    /// Appends a piece of output that was too long to append at once, or returns `false` if
    /// there is none. Nothing more is pushed until it does.
    #[inline]
    fn write_backlog(&mut self, _out: &mut Vec<u8>) -> bool {
        false
    }

    /// Starts a new stream.
    fn reset(&mut self);
}

/// An [`Error`] that does not know its place yet.
#[derive(Debug)]
pub struct Fault {
    kind: ErrorKind,
    cause: String,
}

impl Fault {
    /// A fault of any kind.
    #[cold]
    pub fn new(kind: ErrorKind, cause: String) -> Self {
        Self { kind, cause }
    }

    /// The text breaks its format.
    #[cold]
    pub fn corrupt(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Corrupt, cause.into())
    }

    /// The text has `byte` where the format has `expected`.
    #[cold]
    pub fn unexpected(byte: u8, expected: &str) -> Self {
        let cause = format!("expected {expected}, found '{}'", byte.escape_ascii());
        Self::corrupt(cause)
    }

    /// The text ends where the format has `expected`.
    #[cold]
    pub fn truncated(expected: &str) -> Self {
        let cause = format!("expected {expected}, found the end of the input");
        Self::new(ErrorKind::Truncated, cause)
    }

    /// The error at this offset, for input that has no lines.
    pub fn at(self, offset: u64) -> Error {
        Error::new(self.kind, offset, self.cause)
    }
}

/// The [`Coder`] of a [`Filter`].
#[derive(Debug)]
pub struct Driver<F> {
    filter: F,
    source: Source,
    batch: Vec<u8>,
    delivered: usize,
    /// How the input ended, once it has. It is reported after all output is delivered.
    outcome: Option<Result<Status, Error>>,
}

impl<F: Filter> Driver<F> {
    /// A coder at the start of a stream.
    pub fn new(filter: F) -> Self {
        Self {
            filter,
            source: Source::new(F::READING),
            batch: Vec::new(),
            delivered: 0,
            outcome: None,
        }
    }

    /// Runs the filter until the batch is full or it can do no more with `input`.
    fn fill_batch(&mut self, input: &mut &[u8], end_of_input: bool) {
        while self.batch.len() < BATCH_LEN {
            if self.filter.write_backlog(&mut self.batch) {
                continue;
            }
            if self.outcome.is_some() {
                break;
            }
            let (result, place) = match self.source.next(input, end_of_input) {
                Some(byte) => match self.filter.push(byte, &mut self.batch) {
                    Ok(()) => continue,
                    Err(fault) => (Err(fault), self.source.last_place()),
                },
                None if end_of_input => {
                    (self.filter.finish(&mut self.batch), self.source.end_place())
                }
                None => break,
            };
            self.outcome = Some(match result {
                Ok(()) => Ok(Status::Done),
                Err(fault) => Err(place.error(fault.kind, fault.cause)),
            });
        }
    }
}

impl<F: Filter> Coder for Driver<F> {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        let (mut unread, mut written) = (input, 0);
        let status = loop {
            let waiting = &self.batch[self.delivered..];
            let len = waiting.len().min(output.len() - written);
            output[written..][..len].copy_from_slice(&waiting[..len]);
            written += len;
            self.delivered += len;
            if len < waiting.len() {
                break Ok(Status::NeedOutput);
            }
            self.batch.clear();
            self.delivered = 0;
            self.fill_batch(&mut unread, end_of_input);
            if self.batch.is_empty() {
                break self.outcome.clone().unwrap_or(Ok(Status::NeedInput));
            }
        };
        Step {
            consumed: input.len() - unread.len(),
            written,
            status,
        }
    }

    fn reset(&mut self) {
        self.filter.reset();
        self.source = Source::new(F::READING);
        self.batch.clear();
        self.delivered = 0;
        self.outcome = None;
    }
}

/// Declares the public coder of a private [`Filter`], made with `Name(Driver::new(filter))`.
#[doc(hidden)]
#[macro_export]
macro_rules! text_coder {
    ($(#[$doc:meta])* $name:ident($filter:ty)) => {
        $(#[$doc])*
        pub struct $name($crate::text::Driver<$filter>);

        $crate::opaque_debug!($name);

        impl $crate::Coder for $name {
            fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> $crate::Step {
                $crate::Coder::step(&mut self.0, input, output, end_of_input)
            }

            fn reset(&mut self) {
                $crate::Coder::reset(&mut self.0);
            }
        }
    };
}
