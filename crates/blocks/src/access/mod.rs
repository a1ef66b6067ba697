//! Reading part of a file: seeking, splits and recovery, written once for every block format.
//!
//! A format supplies a [`Cursor`], which follows the file's structure from block to block, and a
//! [`Decode`], which turns one block's bytes into checked plain data. A [`Walk`] joins the two, on
//! threads if asked. The seekable reader, a split and recovery each steer a walk in their own way.

mod ahead;
mod reader;
mod recovery;
mod splits;
mod walk;
mod window;

use alloc::vec::Vec;
use core::ops::Range;
use std::io;

use rumple_codec::Error;

pub use reader::{SeekReader, reader};
pub use recovery::{Loss, Rescue, recover};
pub use splits::{Split, split};
pub use walk::Walk;
pub use window::{Input, Window};

/// Why a walk stopped. Recovery goes on after damage, but not after a failed read.
#[derive(Debug)]
pub enum Fault {
    /// The file could not be read.
    Io(io::Error),
    /// The file breaks its format.
    Damage(Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Damage(error)
    }
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Io(error) => error,
            Fault::Damage(error) => error.into(),
        }
    }
}

/// Where a block lies.
#[derive(Clone, Debug)]
pub struct Place<D: Decode> {
    /// From the byte where the block starts. If the format states no end, this runs on past it.
    pub packed: Range<u64>,
    /// `None` if only decoding can tell.
    pub plain_len: Option<u64>,
    /// The rest of what the decoder needs. Places with equal keys are the same block.
    pub key: D::Key,
}

/// What a cursor came to.
#[derive(Debug)]
pub enum Next<D: Decode> {
    /// The start of a block.
    Block(Place<D>),
    /// The end of a stream or frame. Another may follow.
    Boundary,
    /// The end of the data.
    End,
}

/// A position between two blocks of a file, with all that is needed to read on from there.
pub trait Cursor: Clone + Send + Sync + 'static {
    /// The decoder of the blocks that it finds.
    type Decoder: Decode;

    /// The first byte that is not wholly behind it.
    fn offset(&self) -> u64;

    /// Checks what stands before the next block, and moves past the block too if its sizes are
    /// stated. After an error the cursor is not used again.
    fn next(&mut self, input: &mut Input<'_>) -> Result<Next<Self::Decoder>, Fault>;

    /// Moves past the block that [`next`](Self::next) gave, now that it has been decoded.
    fn pass(&mut self, _block: &<Self::Decoder as Decode>::Held) {}

    /// A copy to [`guess`](Self::guess) with, which may leave out costly checks.
    fn scout(&self) -> Self {
        self.clone()
    }

    /// Moves past what is probably the next block, without decoding it, and gives its place.
    /// A wrong guess only wastes a thread's time.
    fn guess(&mut self, input: &mut Input<'_>) -> io::Result<Option<Place<Self::Decoder>>> {
        // One boundary is crossed. Any more are empty streams, which may go on without end.
        for _ in 0..2 {
            match self.next(input) {
                Ok(Next::Block(place)) => return Ok(Some(place)),
                Ok(Next::Boundary) => {}
                Ok(Next::End) | Err(Fault::Damage(_)) => break,
                Err(Fault::Io(error)) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Takes a short cut from the file's start towards a split's `range`, if the format has one.
    /// It passes no block that starts in the range.
    fn approach(&mut self, _input: &mut Input<'_>, _range: &Range<u64>) -> Result<(), Fault> {
        Ok(())
    }

    /// Whether it ended at bytes that the format lets follow the data.
    fn found_trailing_data(&self) -> bool {
        false
    }
}

/// Decodes and checks single blocks. A value is the reusable workspace of one thread.
pub trait Decode: Default + Send + Sync + 'static {
    /// See [`Place::key`].
    type Key: Copy + core::fmt::Debug + Eq + Send + Sync;
    /// A checked block, in a form that takes less memory than its plain bytes may.
    type Held: Default + Send + Sync;

    /// As [`Job::IS_SMALL`](crate::pipeline::Job::IS_SMALL).
    const IS_SMALL: bool;

    /// Decodes the block at the front of `packed`, and returns its plain length. The block goes
    /// whole into `plain`, which is empty, or else into `held`.
    fn decode(
        &mut self,
        key: Self::Key,
        packed: &[u8],
        plain: &mut Vec<u8>,
        held: &mut Self::Held,
    ) -> Result<u64, Error>;

    /// Fills `piece` with the next plain bytes of a block that was held.
    fn deliver(_held: &mut Self::Held, _piece: &mut [u8]) {}
}
