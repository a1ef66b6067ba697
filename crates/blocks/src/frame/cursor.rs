//! The frame's side of seeking and splits. Its headers state every size, so blocks can be skipped.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use rumple_codec::{Error, ErrorKind};

use super::block::Located;
use super::layout::{HEADER_LEN, Ledger, MAGIC, RECORD_LEN, truncated};
use super::{BlockFormat, Settings, entry};
use crate::access::{Cursor, Decode, Fault, Input, Next, Place};

pub(super) struct FrameCursor<F> {
    pub(super) settings: Settings,
    pub(super) offset: u64,
    pub(super) stage: Stage,
    format: PhantomData<fn() -> F>,
}

#[derive(Clone, Debug)]
pub(super) enum Stage {
    BeforeFrame,
    InFrame(Ledger),
    /// In a frame that a split has entered in the middle. Its end mark needs the earlier headers.
    Entered(Ledger),
    /// As `Entered`, but the end mark goes unchecked: for recovery after damage, and for guesses.
    Resumed(Ledger),
    /// After the first frame, where no more are wanted.
    Ended,
}

impl<F> FrameCursor<F> {
    pub(super) fn new(settings: Settings) -> Self {
        Self::at(settings, 0, Stage::BeforeFrame)
    }

    pub(super) fn at(settings: Settings, offset: u64, stage: Stage) -> Self {
        Self {
            settings,
            offset,
            stage,
            format: PhantomData,
        }
    }
}

impl<F> Clone for FrameCursor<F> {
    fn clone(&self) -> Self {
        Self::at(self.settings, self.offset, self.stage.clone())
    }
}

impl<F: BlockFormat> Cursor for FrameCursor<F> {
    type Decoder = FrameBlocks<F>;

    fn offset(&self) -> u64 {
        self.offset
    }

    fn next(&mut self, input: &mut Input<'_>) -> Result<Next<FrameBlocks<F>>, Fault> {
        let offset = self.offset;
        let bytes = input.get(offset..offset + RECORD_LEN as u64)?;
        let block = match &mut self.stage {
            Stage::Ended => return Ok(Next::End),
            Stage::BeforeFrame if offset > 0 && bytes.is_empty() => return Ok(Next::End),
            Stage::BeforeFrame if offset > 0 && bytes[0] != MAGIC[0] => {
                let message = "other bytes follow the last frame";
                return Err(Error::new(ErrorKind::TrailingData, offset, message).into());
            }
            Stage::BeforeFrame => {
                let ledger = Ledger::open::<F>(bytes, offset)?;
                self.stage = Stage::InFrame(ledger.limited(self.settings.max_block_size));
                self.offset += HEADER_LEN as u64;
                return self.next(input);
            }
            Stage::Resumed(_) if is_end_mark(bytes) => None,
            Stage::Entered(ledger) if is_end_mark(bytes) => {
                let frame_len = ledger.most_frame_len(bytes);
                *self = self.retraced(input, offset.saturating_sub(frame_len))?;
                return self.next(input);
            }
            Stage::InFrame(ledger) | Stage::Entered(ledger) | Stage::Resumed(ledger) => {
                ledger.read(bytes, offset)?
            }
        };
        self.offset += RECORD_LEN as u64;
        let Some(block) = block else {
            self.stage = if self.settings.single_stream {
                Stage::Ended
            } else {
                Stage::BeforeFrame
            };
            return Ok(Next::Boundary);
        };
        self.offset += block.header.packed_len as u64;
        Ok(Next::Block(Place {
            packed: offset..self.offset,
            plain_len: Some(block.header.plain_len as u64),
            key: block,
        }))
    }

    fn scout(&self) -> Self {
        match &self.stage {
            // A guess is not worth retracing the file for.
            Stage::Entered(ledger) => {
                Self::at(self.settings, self.offset, Stage::Resumed(ledger.clone()))
            }
            _ => self.clone(),
        }
    }

    fn approach(&mut self, input: &mut Input<'_>, range: &Range<u64>) -> Result<(), Fault> {
        // Only the way from the start tells a frame's version, and whether it is the first.
        if F::LATEST_VERSION > 1 || self.settings.single_stream {
            return Ok(());
        }
        let (mut first, mark, limit) = (self.clone(), range.start, self.settings.max_block_size);
        first.next(input)?;
        if entry::is_worth_it(mark, first.offset, limit)
            && let Some((offset, ledger)) = entry::after_block_before::<F>(input, mark, limit, 1)?
        {
            (self.offset, self.stage) = (offset, Stage::Entered(ledger));
        }
        Ok(())
    }
}

impl<F: BlockFormat> FrameCursor<F> {
    /// A cursor at the same offset, which has read every header of the frame. That probably starts
    /// after `before_frame`.
    fn retraced(&self, input: &mut Input<'_>, before_frame: u64) -> Result<Self, Fault> {
        for from in [before_frame, 0] {
            let mut cursor = Self::new(self.settings);
            cursor.approach(input, &(from..self.offset))?;
            // An earlier frame's end mark is checked by the split that holds it.
            cursor = cursor.scout();
            while cursor.offset < self.offset && !matches!(cursor.next(input)?, Next::End) {}
            if cursor.offset == self.offset && matches!(cursor.stage, Stage::InFrame(_)) {
                return Ok(cursor);
            }
        }
        let message = "the headers before this end mark do not lead to it";
        Err(Error::new(ErrorKind::Corrupt, self.offset, message).into())
    }
}

/// Whether `record` has the shape of the end mark of a frame that has blocks.
pub(super) fn is_end_mark(record: &[u8]) -> bool {
    matches!(record.as_chunks().0, [[0, 0, 0, 0], count, _] if *count != [0; 4])
}

#[derive(Default)]
pub(super) struct FrameBlocks<F>(F);

impl<F: BlockFormat> Decode for FrameBlocks<F> {
    type Key = Located;
    type Held = ();

    const IS_SMALL: bool = F::IS_LIGHT;

    fn decode(
        &mut self,
        block: Located,
        packed: &[u8],
        plain: &mut Vec<u8>,
        (): &mut (),
    ) -> Result<u64, Error> {
        if packed.len() < RECORD_LEN + block.header.packed_len {
            let file_len = block.offset + packed.len() as u64;
            return Err(truncated("inside a block", file_len));
        }
        plain.reserve_exact(block.header.plain_len);
        plain.resize(block.header.plain_len, 0);
        block.decode(&mut self.0, &packed[RECORD_LEN..], plain)?;
        Ok(plain.len() as u64)
    }
}
