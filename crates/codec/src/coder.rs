//! One direction of one stream, as a state machine.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use crate::one_call::run_to_vec;
use crate::{Error, Result};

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

    /// Asks a coder with threads to hold nothing back, for when no more input is at hand.
    ///
    /// Such a coder returns [`Status::NeedInput`] while its threads still work. After this call it
    /// next does so only when it has delivered all that one thread would have. The bytes stay the same.
    fn catch_up(&mut self) {}

    /// Asks an encoder to end its block early and keep the stream open, and says whether it can.
    ///
    /// Those of `huffman`, `bwt` and `bzip2` can. When [`step`](Self::step) next returns
    /// [`Status::NeedInput`], their output so far decodes to all of the input so far. Each call costs
    /// a block's header and some compression. Any other coder only [catches up](Self::catch_up).
    fn end_block(&mut self) -> bool {
        self.catch_up();
        false
    }

    /// Resets the coder, codes a whole buffer, and appends at most `limit` bytes to `out`. Returns
    /// how much of `input` the stream took.
    ///
    /// For many small inputs this is faster than [`Codec`](crate::Codec)'s methods, which make a
    /// new coder each time.
    ///
    /// # Errors
    ///
    /// As [`Codec::decode_into`](crate::Codec::decode_into), and
    /// [`TrailingData`](crate::ErrorKind::TrailingData) if a decoder has
    /// [found any](Self::found_trailing_data).
    fn code_into(&mut self, input: &[u8], out: &mut Vec<u8>, limit: usize) -> Result<usize> {
        self.reset();
        let consumed = run_to_vec(self, input, out, limit)?;
        if self.found_trailing_data() {
            return Err(Error::trailing_data(consumed as u64));
        }
        Ok(consumed)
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

macro_rules! coder_behind {
    ($pointer:ty) => {
        impl<C: Coder + ?Sized> Coder for $pointer {
            fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
                C::step(self, input, output, end_of_input)
            }

            fn reset(&mut self) {
                C::reset(self);
            }

            fn found_trailing_data(&self) -> bool {
                C::found_trailing_data(self)
            }

            fn catch_up(&mut self) {
                C::catch_up(self);
            }

            fn end_block(&mut self) -> bool {
                C::end_block(self)
            }

            fn code_into(
                &mut self,
                input: &[u8],
                out: &mut Vec<u8>,
                limit: usize,
            ) -> Result<usize> {
                C::code_into(self, input, out, limit)
            }
        }
    };
}

coder_behind!(&mut C);
coder_behind!(Box<C>);
