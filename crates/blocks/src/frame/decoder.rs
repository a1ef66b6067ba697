//! Reads frames, and releases each block once its checksum holds.
//!
//! A block takes one of two routes. On one thread, if it fits the output, it is decoded straight to
//! that. Otherwise it joins a [`Batch`], whose bytes are copied out later.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem;

use super::block::Located;
use super::layout::{HEADER_LEN, Ledger, MAGIC, RECORD_LEN, truncated};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS, Settings};
use crate::pipeline::{Job, Pipeline};
use rumple_codec::kit::{Buffers, Lifecycle, Pending};
use rumple_codec::{Coder, Error, Status, Step};

/// Reads one frame, and any that follow it directly.
#[derive(Debug)]
pub struct FrameDecoder<F: BlockFormat> {
    lifecycle: Lifecycle,
    state: State<F>,
}

#[derive(Debug)]
struct State<F: BlockFormat> {
    settings: Settings,
    expected: Expected,
    /// The part of a header or end mark that has arrived.
    fields: Vec<u8>,
    /// Whether the last block was shorter than the frame's block size.
    block_ended_early: bool,
    pipeline: Pipeline<Batch<F>>,
    /// How reading ended. It is reported after the blocks before it, which may hold an earlier error.
    outcome: Option<Result<Status, Error>>,
}

#[derive(Debug)]
enum Expected {
    FrameHeader,
    Record(Ledger),
    Payload(Ledger, Located),
    FrameOrEnd,
    /// Bytes that are no frame follow the last one.
    Nothing,
}

/// What came of reading one part of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    /// The part was read, and more may follow.
    Advanced,
    /// The input ran out first.
    Starved,
    /// The part is a block, which waits for room in the output.
    Blocked,
    /// The last frame has ended.
    Ended,
}

impl<F: BlockFormat> FrameDecoder<F> {
    /// A decoder at the start of a stream.
    pub fn new(settings: Settings) -> Self {
        let (expected, pipeline) = (Expected::FrameHeader, Pipeline::new(settings.threads));
        let state = State {
            settings,
            expected,
            fields: Vec::new(),
            block_ended_early: false,
            pipeline,
            outcome: None,
        };
        Self {
            lifecycle: Lifecycle::default(),
            state,
        }
    }
}

impl<F: BlockFormat> Coder for FrameDecoder<F> {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        self.lifecycle.step(input, output, end_of_input, |buffers| {
            self.state.run(buffers)
        })
    }

    fn reset(&mut self) {
        self.lifecycle = Lifecycle::default();
        self.state.expected = Expected::FrameHeader;
        self.state.fields.clear();
        self.state.block_ended_early = false;
        self.state.pipeline.reset();
        self.state.outcome = None;
    }

    fn found_trailing_data(&self) -> bool {
        matches!(self.state.expected, Expected::Nothing)
    }

    fn catch_up(&mut self) {
        self.lifecycle.catch_up();
    }
}

impl<F: BlockFormat> State<F> {
    fn run(&mut self, buffers: &mut Buffers<'_>) -> Result<Status, Error> {
        let mut is_catching_up = false;
        loop {
            let wait = is_catching_up || self.outcome.is_some() || !self.pipeline.has_room();
            if let Some(batch) = self.pipeline.oldest(wait) {
                if !batch.plain.drain(buffers) {
                    return Ok(Status::NeedOutput);
                }
                batch.error.take().map_or(Ok(()), Err)?;
                self.pipeline.retire();
                continue;
            }
            if let Some(outcome) = self.outcome.take() {
                return outcome;
            }
            match self.read(buffers) {
                Ok(Progress::Advanced) => continue,
                Ok(Progress::Starved) if is_catching_up => return Ok(Status::NeedInput),
                Ok(Progress::Starved)
                    if buffers.must_catch_up() || self.sender_may_be_waiting() =>
                {
                    is_catching_up = true;
                }
                Ok(Progress::Starved) => return Ok(Status::NeedInput),
                Ok(Progress::Blocked) => return Ok(Status::NeedOutput),
                Ok(Progress::Ended) => self.outcome = Some(Ok(Status::Done)),
                Err(error) => self.outcome = Some(Err(error)),
            }
            self.submit_early();
        }
    }

    /// Whether the input has run out after a whole frame, or after a block that was ended early.
    /// The sender may want an answer before it sends more, so nothing is held back then.
    fn sender_may_be_waiting(&self) -> bool {
        match self.expected {
            Expected::FrameOrEnd => true,
            Expected::Record(_) => self.block_ended_early && self.fields.is_empty(),
            _ => false,
        }
    }

    /// Reads the one part that is expected.
    fn read(&mut self, buffers: &mut Buffers<'_>) -> Result<Progress, Error> {
        let offset = buffers.offset() - self.fields.len() as u64;
        // At the end of input a short part goes on to its parser, which names the error.
        let mut gather = |len| buffers.gather(&mut self.fields, len) || buffers.end_of_input();
        self.expected = match &mut self.expected {
            Expected::FrameHeader if !gather(HEADER_LEN) => return Ok(Progress::Starved),
            Expected::FrameHeader => Expected::Record(
                Ledger::open::<F>(&self.fields, offset)?.limited(self.settings.max_block_size),
            ),
            Expected::Record(_) if !gather(RECORD_LEN) => return Ok(Progress::Starved),
            Expected::Record(ledger) => match ledger.read(&self.fields, offset)? {
                Some(block) => Expected::Payload(ledger.clone(), block),
                None if self.settings.single_stream => return Ok(Progress::Ended),
                None => Expected::FrameOrEnd,
            },
            Expected::Payload(ledger, block) => {
                let progress = read_payload(*block, &mut self.pipeline, buffers)?;
                if progress != Progress::Advanced {
                    return Ok(progress);
                }
                self.block_ended_early = block.header.plain_len < ledger.block_size as usize;
                Expected::Record(ledger.clone())
            }
            // One byte decides, so nothing that follows the stream is ever consumed.
            Expected::FrameOrEnd => match buffers.input().first() {
                Some(&byte) if byte == MAGIC[0] => Expected::FrameHeader,
                Some(_) => Expected::Nothing,
                None if buffers.end_of_input() => return Ok(Progress::Ended),
                None => return Ok(Progress::Starved),
            },
            Expected::Nothing => return Ok(Progress::Ended),
        };
        self.fields.clear();
        Ok(Progress::Advanced)
    }

    /// Submits a batch that is not full. A payload that is still arriving moves on to the next batch.
    fn submit_early(&mut self) {
        let batch = self.pipeline.next_job();
        if batch.blocks.is_empty() {
            return;
        }
        let arriving = batch.payloads.split_off(batch.packed_len);
        self.pipeline.submit_last();
        if !arriving.is_empty() {
            self.pipeline.next_job().payloads.extend(arriving);
        }
    }
}

/// Decodes the block to the output, or adds it to a batch.
fn read_payload<F: BlockFormat>(
    block: Located,
    pipeline: &mut Pipeline<Batch<F>>,
    buffers: &mut Buffers<'_>,
) -> Result<Progress, Error> {
    let (packed_len, plain_len) = (block.header.packed_len, block.header.plain_len);
    let (is_parallel, room) = (pipeline.is_parallel(), buffers.output().len());
    // If the output is full, the block waits for the next, which it may fit.
    let is_direct = !is_parallel && (room >= plain_len || room == 0);
    let batch = pipeline.next_job();
    let is_at_hand = is_direct && batch.payloads.is_empty() && buffers.input().len() >= packed_len;
    if !is_at_hand && !buffers.gather(&mut batch.payloads, batch.packed_len + packed_len) {
        return match buffers.end_of_input() {
            true => Err(truncated("inside a block", buffers.offset())),
            false => Ok(Progress::Starved),
        };
    }
    if !is_direct {
        batch.blocks.push(block);
        batch.packed_len += packed_len;
        batch.plain_len += plain_len;
        if !is_parallel || batch.plain_len >= BATCH_SIZE || batch.blocks.len() == MAX_BATCH_BLOCKS {
            pipeline.submit();
        }
    } else if room == 0 {
        return Ok(Progress::Blocked);
    } else {
        decode_directly(block, pipeline, buffers)?;
    }
    Ok(Progress::Advanced)
}

/// Saves the copy out of a batch. The whole payload has been gathered, or else is in the input.
fn decode_directly<F: BlockFormat>(
    block: Located,
    pipeline: &mut Pipeline<Batch<F>>,
    buffers: &mut Buffers<'_>,
) -> Result<(), Error> {
    let mut gathered = mem::take(&mut pipeline.next_job().payloads);
    let payload = match gathered.is_empty() {
        true => buffers.consume(block.header.packed_len),
        false => &gathered,
    };
    let plain = &mut buffers.output()[..block.header.plain_len];
    block.decode(pipeline.workspace(), payload, plain)?;
    buffers.produce(block.header.plain_len);
    gathered.clear();
    pipeline.next_job().payloads = gathered;
    Ok(())
}

/// Consecutive blocks for one thread to decode.
#[derive(Default)]
struct Batch<F> {
    blocks: Vec<Located>,
    /// The sums over `blocks`.
    packed_len: usize,
    plain_len: usize,
    /// The payloads of `blocks`, then the start of the next one.
    payloads: Vec<u8>,
    /// The blocks before the first error.
    plain: Pending,
    error: Option<Error>,
    format: PhantomData<F>,
}

impl<F: BlockFormat> Job for Batch<F> {
    type Workspace = F;
    const IS_SMALL: bool = F::IS_LIGHT;

    fn run(&mut self, format: &mut F) {
        let mut payloads = self.payloads.as_slice();
        let decoded = self.blocks.iter().try_for_each(|block| {
            let payload;
            (payload, payloads) = payloads.split_at(block.header.packed_len);
            block.decode(format, payload, self.plain.room(block.header.plain_len))?;
            self.plain.commit(block.header.plain_len);
            Ok(())
        });
        self.error = decoded.err();
    }

    fn clear(&mut self) {
        self.blocks.clear();
        (self.packed_len, self.plain_len) = (0, 0);
        self.payloads.clear();
        self.plain.clear();
        self.error = None;
    }
}
