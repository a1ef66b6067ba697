//! Reads frames, and releases each block once its checksum holds.

use alloc::format;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::block::Located;
use super::layout::{HEADER_LEN, Ledger, MAGIC, RECORD_LEN, truncated};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS, Settings, in_place};
use crate::pipeline::{Job, Pipeline};
use crate::support::{Buffers, Lifecycle, Pending, run_to_vec};
use crate::{Coder, Error, ErrorKind, Status, Step};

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

impl<F: BlockFormat> FrameDecoder<F> {
    /// A decoder at the start of a stream.
    pub fn new(settings: Settings) -> Self {
        let (expected, pipeline) = (Expected::FrameHeader, Pipeline::new(settings.threads));
        let state = State {
            settings,
            expected,
            fields: Vec::new(),
            pipeline,
            outcome: None,
        };
        Self {
            lifecycle: Lifecycle::default(),
            state,
        }
    }

    /// Decodes a buffer that must hold frames alone: other bytes may be a frame with a damaged start.
    pub fn decode_all(
        &mut self,
        packed: &[u8],
        out: &mut Vec<u8>,
        limit: usize,
    ) -> Result<(), Error> {
        let consumed = run_to_vec(self, packed, out, limit)?;
        if self.found_trailing_data() {
            let message = format!("{} bytes follow the last frame", packed.len() - consumed);
            return Err(Error::new(
                ErrorKind::TrailingData,
                consumed as u64,
                message,
            ));
        }
        Ok(())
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
        self.state.pipeline.reset();
        self.state.outcome = None;
    }

    fn found_trailing_data(&self) -> bool {
        matches!(self.state.expected, Expected::Nothing)
    }
}

impl<F: BlockFormat> State<F> {
    fn run(&mut self, buffers: &mut Buffers<'_>) -> Result<Status, Error> {
        loop {
            // The sender of a whole frame may be waiting for an answer, so none of it is held back.
            let at_rest =
                matches!(self.expected, Expected::FrameOrEnd) && buffers.input().is_empty();
            let wait = at_rest || self.outcome.is_some() || !self.pipeline.has_room();
            if let Some(batch) = self.pipeline.oldest(wait) {
                if !batch.plain.drain(buffers) {
                    return Ok(Status::NeedOutput);
                }
                batch.error.take().map_or(Ok(()), Err)?;
                self.pipeline.retire();
            } else if let Some(outcome) = self.outcome.take() {
                return outcome;
            } else if let Some(outcome) = self.read(buffers).transpose() {
                if outcome == Ok(Status::NeedInput) {
                    return outcome;
                }
                self.pipeline.submit_last();
                self.outcome = Some(outcome);
            }
        }
    }

    /// Reads the one part that is expected. Gives a status if reading cannot go on.
    fn read(&mut self, buffers: &mut Buffers<'_>) -> Result<Option<Status>, Error> {
        const STARVED: Result<Option<Status>, Error> = Ok(Some(Status::NeedInput));
        if let Expected::Record(ledger) = &mut self.expected
            && self.fields.is_empty()
            && self.pipeline.next_job().blocks.is_empty()
            && in_place::decode(ledger, &mut self.pipeline, buffers)?
        {
            return Ok(None);
        }
        let start = buffers.offset() - self.fields.len() as u64;
        let mut gather = |len| buffers.gather(&mut self.fields, len) || buffers.end_of_input();
        self.expected = match &mut self.expected {
            Expected::FrameHeader if !gather(HEADER_LEN) => return STARVED,
            Expected::FrameHeader => Expected::Record(
                Ledger::open::<F>(&self.fields, start)?.limited(self.settings.max_block_size),
            ),
            Expected::Record(_) if !gather(RECORD_LEN) => return STARVED,
            Expected::Record(ledger) => match ledger.read(&self.fields, start)? {
                Some(header) => Expected::Payload(
                    ledger.clone(),
                    Located {
                        header,
                        offset: start,
                    },
                ),
                None if self.settings.single_stream => return Ok(Some(Status::Done)),
                None => {
                    if buffers.input().is_empty() {
                        self.pipeline.submit_last();
                    }
                    Expected::FrameOrEnd
                }
            },
            Expected::Payload(ledger, block) => {
                if !read_payload(*block, &mut self.pipeline, buffers)? {
                    return STARVED;
                }
                Expected::Record(ledger.clone())
            }
            // One byte decides, so nothing that follows the stream is ever consumed.
            Expected::FrameOrEnd => match buffers.input().first() {
                Some(&byte) if byte == MAGIC[0] => Expected::FrameHeader,
                Some(_) => Expected::Nothing,
                None if buffers.end_of_input() => return Ok(Some(Status::Done)),
                None => return STARVED,
            },
            Expected::Nothing => return Ok(Some(Status::Done)),
        };
        self.fields.clear();
        Ok(None)
    }
}

/// Decodes the block or adds it to a batch. Returns false if the input ran out first.
fn read_payload<F: BlockFormat>(
    block: Located,
    pipeline: &mut Pipeline<Batch<F>>,
    buffers: &mut Buffers<'_>,
) -> Result<bool, Error> {
    let (packed_len, plain_len) = (block.header.packed_len, block.header.plain_len);
    let parallel = pipeline.is_parallel();
    let batch = pipeline.next_job();
    let alone = !parallel && batch.blocks.is_empty() && buffers.output().len() >= plain_len;
    if alone && batch.payloads.is_empty() && buffers.input().len() >= packed_len {
        // The whole block is at hand and fits, so neither side need be copied.
        let payload = buffers.consume(packed_len);
        block.decode(
            pipeline.workspace(),
            payload,
            &mut buffers.output()[..plain_len],
        )?;
        buffers.produce(plain_len);
        return Ok(true);
    }
    if !buffers.gather(&mut batch.payloads, batch.packed_len + packed_len) {
        let cut = || truncated("inside a block", buffers.offset());
        return if buffers.end_of_input() {
            Err(cut())
        } else {
            Ok(false)
        };
    }
    if alone {
        let payload = core::mem::take(&mut batch.payloads);
        let decoded = block.decode(
            pipeline.workspace(),
            &payload,
            &mut buffers.output()[..plain_len],
        );
        let batch = pipeline.next_job();
        batch.payloads = payload;
        batch.clear();
        return decoded.map(|()| buffers.produce(plain_len)).map(|()| true);
    }
    batch.blocks.push(block);
    batch.packed_len += packed_len;
    batch.plain_len += plain_len;
    if !parallel || batch.plain_len >= BATCH_SIZE || batch.blocks.len() == MAX_BATCH_BLOCKS {
        pipeline.submit();
    }
    Ok(true)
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
