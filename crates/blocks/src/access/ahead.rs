//! Decodes blocks, and with threads guesses at the next ones and starts on those too.
//!
//! A guess is used only if the walk then asks for that very block and it decoded. Any other block
//! is decoded on the calling thread, so the bytes and the errors never depend on the threads.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem;
use std::io;

use super::{Cursor, Decode, Fault, Input, Place};
use crate::pipeline::{Job, Pipeline};

/// After a wrong guess, none is made for this many bytes of the file. A few false bytes can cost a
/// whole block's work, and this keeps the waste in proportion to the file.
const PAUSE_LEN: u64 = 1 << 20;

/// A checked block.
#[derive(Default)]
pub(super) struct Decoded<D: Decode> {
    /// All of its plain bytes, or none if it is `held`.
    pub(super) plain: Vec<u8>,
    pub(super) held: D::Held,
}

struct Guess<D: Decode> {
    key: Option<D::Key>,
    packed: Vec<u8>,
    block: Decoded<D>,
    /// `None` unless it has decoded.
    plain_len: Option<u64>,
}

impl<D: Decode> Default for Guess<D> {
    fn default() -> Self {
        Self {
            key: None,
            packed: Vec::new(),
            block: Decoded::default(),
            plain_len: None,
        }
    }
}

impl<D: Decode> Job for Guess<D> {
    type Workspace = D;
    const IS_SMALL: bool = D::IS_SMALL;

    fn run(&mut self, decoder: &mut D) {
        let Decoded { plain, held } = &mut self.block;
        let decode = |key| decoder.decode(key, &self.packed, plain, held).ok();
        self.plain_len = self.key.and_then(decode);
    }

    fn clear(&mut self) {
        self.packed.clear();
        self.block.plain.clear();
    }
}

pub(super) struct Ahead<C: Cursor> {
    pipeline: Pipeline<Guess<C::Decoder>>,
    /// The keys of the guesses in the pipeline, oldest first.
    guessed: VecDeque<<C::Decoder as Decode>::Key>,
    /// Stands after the last guess, unless there is no more to guess.
    scout: Option<C>,
    /// How many blocks may be in hand at once, the wanted one included. Each block adds one.
    depth: usize,
    /// No guess is made before this byte.
    paused_until: u64,
    /// No block that starts from this byte on is begun before it is wanted.
    pub(super) horizon: u64,
}

impl<C: Cursor> Ahead<C> {
    pub(super) fn new(threads: usize) -> Self {
        Self {
            pipeline: Pipeline::new(threads),
            guessed: VecDeque::new(),
            scout: None,
            depth: usize::MAX,
            paused_until: 0,
            horizon: u64::MAX,
        }
    }

    /// Drops every guess.
    pub(super) fn forget(&mut self) {
        if !self.guessed.is_empty() {
            self.pipeline.reset();
            self.guessed.clear();
        }
    }

    /// Reads ahead again only after two more blocks, and then further with each.
    pub(super) fn slow_down(&mut self) {
        self.depth = 0;
    }

    /// Drops every guess, and makes none for a while after `offset`.
    pub(super) fn pause(&mut self, offset: u64) {
        self.forget();
        self.paused_until = offset.saturating_add(PAUSE_LEN);
    }

    /// Decodes the block at `place`, which is the next after `cursor`, and returns its plain length.
    pub(super) fn decode(
        &mut self,
        input: &mut Input<'_>,
        cursor: &C,
        place: &Place<C::Decoder>,
        block: &mut Decoded<C::Decoder>,
    ) -> Result<u64, Fault> {
        block.plain.clear();
        if self.pipeline.is_parallel() && place.packed.start >= self.paused_until {
            if self.guessed.is_empty() {
                self.scout = Some(cursor.scout());
            }
            self.guess_on(input)?;
            if let Some(plain_len) = self.take(place, block) {
                return Ok(plain_len);
            }
            self.pause(place.packed.start);
        }
        let (decoder, packed) = (self.pipeline.workspace(), input.get(place.packed.clone())?);
        Ok(decoder.decode(place.key, packed, &mut block.plain, &mut block.held)?)
    }

    fn guess_on(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        while self.guessed.len() < self.depth.max(1) && self.pipeline.has_room() {
            let Some(mut scout) = self.scout.take() else {
                break;
            };
            let is_wanted = self.guessed.is_empty();
            let is_near = |place: &Place<_>| is_wanted || place.packed.start < self.horizon;
            let Some(place) = scout.guess(input)?.filter(is_near) else {
                break;
            };
            let packed = input.get(place.packed)?;
            let guess = self.pipeline.next_job();
            guess.key = Some(place.key);
            guess.packed.reserve_exact(packed.len());
            guess.packed.extend_from_slice(packed);
            self.pipeline.submit();
            self.guessed.push_back(place.key);
            self.scout = Some(scout);
        }
        self.depth = self.depth.saturating_add(1);
        Ok(())
    }

    /// Swaps the oldest guess into `block`, if it was right.
    fn take(&mut self, place: &Place<C::Decoder>, block: &mut Decoded<C::Decoder>) -> Option<u64> {
        self.guessed.front().filter(|&&key| key == place.key)?;
        let guess = self.pipeline.oldest(true)?;
        let plain_len = guess.plain_len?;
        mem::swap(&mut block.held, &mut guess.block.held);
        // The buffer that held blocks are delivered through stays here, so that there is only one.
        if !guess.block.plain.is_empty() {
            mem::swap(&mut block.plain, &mut guess.block.plain);
        }
        self.pipeline.retire();
        self.guessed.pop_front();
        Some(plain_len)
    }
}
