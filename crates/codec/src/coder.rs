//! One direction of one stream, as a state machine.

use alloc::boxed::Box;
use core::fmt;

use crate::Error;

/// One direction of one stream. It does no I/O.
///
/// The bytes that it writes never depend on how the input was cut, on reuse after
/// [`reset`](Self::reset), or on the number of threads.
pub trait Coder: Send {
    /// Consumes the front of `input` and fills the front of `output`, until one of them runs
    /// out or the stream ends. Either may be empty.
    ///
    /// Pass the input that was not consumed to the next call. `end_of_input` says that nothing
    /// follows `input`; once set, it must stay set. All of `output` is the coder's to use, so the
    /// bytes past [`Step::written`] may change.
    ///
    /// Bytes decoded before an error are delivered first. After [`Status::Done`] or an error,
    /// every call gives the same status again until [`reset`](Self::reset).
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step;

    /// Starts a new stream with the same settings, and keeps the buffers.
    fn reset(&mut self);

    /// Whether a decoder is done because the bytes after a stream do not start another.
    ///
    /// Only formats whose streams may be concatenated look: `huffman`, `bwt` and `bzip2`. Such bytes
    /// may be a stream with a damaged start, so check this unless you expect other data there.
    fn found_trailing_data(&self) -> bool {
        false
    }
}

impl fmt::Debug for dyn Coder + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coder").finish_non_exhaustive()
    }
}

impl fmt::Debug for dyn Coder + Sync + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        <dyn Coder>::fmt(self, f)
    }
}

/// What one call of [`Coder::step`] did. The counts hold even when the status is an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Step {
    /// How many bytes were taken from the front of the input.
    pub consumed: usize,
    /// How many bytes were put at the front of the output.
    pub written: usize,
    /// Why the call returned.
    pub status: Result<Status, Error>,
}

/// Why [`Coder::step`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// All of the input was consumed, and the stream goes on. Never given at the end of input.
    NeedInput,
    /// The output is full.
    NeedOutput,
    /// The stream is complete and all of its output is delivered. Whatever follows the stream
    /// is left in the input.
    Done,
}

impl<C: Coder + ?Sized> Coder for &mut C {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        C::step(self, input, output, end_of_input)
    }

    fn reset(&mut self) {
        C::reset(self);
    }

    fn found_trailing_data(&self) -> bool {
        C::found_trailing_data(self)
    }
}

impl<C: Coder + ?Sized> Coder for Box<C> {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        C::step(self, input, output, end_of_input)
    }

    fn reset(&mut self) {
        C::reset(self);
    }

    fn found_trailing_data(&self) -> bool {
        C::found_trailing_data(self)
    }
}
