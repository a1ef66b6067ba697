//! The entropy coder: range asymmetric numeral systems (rANS), with two states that take turns.
//!
//! A *step* codes one number. The model gives its *bounds*: for each class, where its share of
//! [`TOTAL`] starts. The decoder finds the class whose share holds the state's low bits:
//!
//! ```text
//! | the rest of the state | extra bits, once the class is taken out | 15 bits that pick a class |
//! ```
//!
//! The decoder undoes the encoder's steps from last to first. So the encoder lists the steps of a
//! *batch* while the model runs forwards, and then codes them backwards.

use alloc::format;
use core::hint::select_unpredictable;

use rumple_codec::Error;

use super::classes::{Classes, MAX_EXTRA_BITS};
use crate::codec::payload::{Input, Output, corrupt};
use crate::codec::vector::{CELLS, Machine, Vector};

const TOTAL_BITS: u32 = 15;

/// What the shares of all classes add up to.
pub(super) const TOTAL: u32 = 1 << TOTAL_BITS;

/// Between steps a state is at least this, and below 2^32 times this. No step takes more bits than
/// it has, so one refill of 32 bits is always enough.
const LEAST_STATE: u64 = 1 << (TOTAL_BITS + MAX_EXTRA_BITS);

/// Either direction of the coder, so that a model is written once for both.
pub(super) trait Coder {
    /// Takes one step, and returns the class and the number. The decoder ignores `number`.
    ///
    /// `bounds` starts with 0 and rises strictly.
    fn code<M: Machine>(
        &mut self,
        machine: M,
        bounds: M::Vector,
        classes: &Classes,
        number: u32,
    ) -> (usize, u32);
}

/// Where a class's share starts and ends.
#[inline(always)]
fn share(bounds: impl Vector, class: usize) -> [u16; 2] {
    /// Aligned, so that a load can take its bytes straight from the vector's store.
    #[repr(align(32))]
    struct Edges([u16; CELLS + 1]);
    let Edges(edges) = &mut Edges([TOTAL as u16; _]);
    edges[..CELLS].copy_from_slice(&bounds.cells().0.map(i16::cast_unsigned));
    debug_assert!(edges[0] == 0 && edges[class] < edges[class + 1]);
    [edges[class], edges[class + 1]]
}

#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    share: [u16; 2],
    /// `number of extra bits << 16 | those bits`.
    extra: u32,
}

/// Lists the steps of one batch.
pub(super) struct Encoder<'a> {
    steps: &'a mut [Step],
    count: usize,
}

impl Coder for Encoder<'_> {
    #[inline(always)]
    fn code<M: Machine>(
        &mut self,
        _machine: M,
        bounds: M::Vector,
        classes: &Classes,
        number: u32,
    ) -> (usize, u32) {
        let class = classes.class_of(number);
        self.steps[self.count] = Step {
            share: share(bounds, class),
            extra: number.wrapping_add(classes.to_extra[class]),
        };
        self.count += 1;
        (class, number)
    }
}

impl<'a> Encoder<'a> {
    /// `steps` has room for all of the batch's.
    #[inline(always)]
    pub(super) fn new(steps: &'a mut [Step]) -> Self {
        Self { steps, count: 0 }
    }

    #[inline(always)]
    pub(super) fn finish(self, out: &mut Output) -> Option<()> {
        write_batch(&self.steps[..self.count], out)
    }
}

#[inline(always)]
fn write_batch(steps: &[Step], out: &mut Output) -> Option<()> {
    // The batch grows down from the end of the room, and is then moved to its place.
    let room = out.room();
    let mut front = room.len();
    let [mut next, mut other] = [LEAST_STATE; 2];
    for step in steps.iter().rev() {
        let [start, end] = step.share.map(u64::from);
        let (mut state, size, extra_bits) = (other, end - start, step.extra >> MAX_EXTRA_BITS);
        // Whether the state sheds a word is as good as random, so the word is always stored.
        *room[..front].last_chunk_mut()? = (state as u32).to_le_bytes();
        let is_full = state >= size << (u64::BITS - 1 - TOTAL_BITS - extra_bits);
        front -= usize::from(is_full) * size_of::<u32>();
        state = select_unpredictable(is_full, state >> u32::BITS, state);
        state = state << extra_bits | u64::from(step.extra as u16);
        state = ((state / size) << TOTAL_BITS) + state % size + start;
        (next, other) = (state, next);
    }
    for state in [other, next] {
        *room[..front].last_chunk_mut()? = state.to_le_bytes();
        front -= size_of::<u64>();
    }
    room.copy_within(front.., 0);
    let size = room.len() - front;
    out.written += size;
    Some(())
}

/// Reads one batch.
pub(super) struct Decoder<'a> {
    /// The state for the next step, and the one for the step after.
    states: [u64; 2],
    packed: &'a [u8],
    /// This passes the end of `packed` if a refill is missing.
    read: usize,
}

impl<'a> Decoder<'a> {
    #[inline(always)]
    pub(super) fn new(input: &mut Input<'a>) -> Result<Self, Error> {
        Ok(Self {
            states: [input.bytes()?, input.bytes()?].map(u64::from_le_bytes),
            packed: input.packed,
            read: input.read,
        })
    }

    /// Checks that the batch was all there, and has led back to the states that the encoder
    /// started from.
    #[inline(always)]
    pub(super) fn finish(self, input: &mut Input) -> Result<(), Error> {
        let len = self.packed.len();
        if self.read > len {
            return Err(corrupt(
                len,
                format!("a block needs more than its {len} bytes"),
            ));
        }
        if self.states != [LEAST_STATE; 2] {
            let message = "a batch of runs does not end in the coder's first state";
            return Err(corrupt(self.read, message.into()));
        }
        input.read = self.read;
        Ok(())
    }
}

impl Coder for Decoder<'_> {
    #[inline(always)]
    fn code<M: Machine>(
        &mut self,
        machine: M,
        bounds: M::Vector,
        classes: &Classes,
        _number: u32,
    ) -> (usize, u32) {
        let [state, other] = self.states;
        let point = state % u64::from(TOTAL);
        let class = (CELLS - 1 - bounds.count_greater(machine.splat(point as i16))) % CELLS;
        let [start, end] = share(bounds, class).map(u64::from);
        // This is at most `state`, so not even a damaged state overflows.
        let state = (state >> TOTAL_BITS) * (end - start) + (point - start);

        let extra_bits = classes.extra_bits[class];
        let extra = state as u32 & ((1 << extra_bits) - 1);
        let mut state = state >> extra_bits;
        if state < LEAST_STATE {
            let refill = self.packed.get(self.read..).and_then(<[u8]>::first_chunk);
            state = state << u32::BITS | u64::from(refill.map_or(0, |&le| u32::from_le_bytes(le)));
            self.read += size_of::<u32>();
        }
        self.states = [other, state];
        (class, classes.first[class] + extra)
    }
}
