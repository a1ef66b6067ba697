//! Cuts a stream into blocks and writes their frame.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::layout::{BlockHeader, Ledger, RECORD_LEN};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS, block, in_place};
use crate::pipeline::{Job, Pipeline};
use crate::support::{Buffers, Lifecycle, Pending};
use crate::{Coder, Status, Step};

/// Writes one frame.
#[derive(Debug)]
pub struct FrameEncoder<F: BlockFormat> {
    lifecycle: Lifecycle,
    state: State<F>,
}

#[derive(Debug)]
struct State<F: BlockFormat> {
    block_size: usize,
    ledger: Ledger,
    /// The frame's header, and later its end mark.
    framing: Pending,
    pipeline: Pipeline<Batch<F>>,
    stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Reading,
    AllSubmitted,
    EndMarked,
}

impl<F: BlockFormat> FrameEncoder<F> {
    /// `block_size` comes from [`checked_block_size`](super::checked_block_size).
    pub fn new(block_size: u32, threads: usize) -> Self {
        let (ledger, header) = Ledger::create(F::TAG, block_size);
        let mut framing = Pending::default();
        framing.push(&header);
        let (block_size, pipeline) = (block_size as usize, Pipeline::new(threads));
        let state = State {
            block_size,
            ledger,
            framing,
            pipeline,
            stage: Stage::Reading,
        };
        Self {
            lifecycle: Lifecycle::default(),
            state,
        }
    }
}

impl<F: BlockFormat> Coder for FrameEncoder<F> {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        self.lifecycle.step(input, output, end_of_input, |buffers| {
            Ok(self.state.run(buffers))
        })
    }

    fn reset(&mut self) {
        let mut fresh = Self::new(self.state.block_size as u32, 1);
        self.state.pipeline.reset();
        core::mem::swap(&mut fresh.state.pipeline, &mut self.state.pipeline);
        *self = fresh;
    }
}

impl<F: BlockFormat> State<F> {
    fn run(&mut self, buffers: &mut Buffers<'_>) -> Status {
        loop {
            if !self.framing.drain(buffers) || !self.deliver(buffers) {
                return Status::NeedOutput;
            }
            match self.stage {
                Stage::Reading => {
                    if !self.read(buffers) {
                        return Status::NeedInput;
                    }
                }
                Stage::AllSubmitted => {
                    self.framing.push(&self.ledger.end_mark());
                    self.stage = Stage::EndMarked;
                }
                Stage::EndMarked => return Status::Done,
            }
        }
    }

    /// Writes finished batches until there is room to read on, or at the end until none is left.
    /// Returns false if the output filled first.
    fn deliver(&mut self, buffers: &mut Buffers<'_>) -> bool {
        loop {
            let wait = self.stage != Stage::Reading || !self.pipeline.has_room();
            let Some(batch) = self.pipeline.oldest(wait) else {
                return true;
            };
            if !batch.packed.drain(buffers) {
                return false;
            }
            batch
                .headers
                .iter()
                .for_each(|&header| self.ledger.add(header));
            self.pipeline.retire();
        }
    }

    /// Takes one block or batch of input. Returns false if the input ran out first.
    fn read(&mut self, buffers: &mut Buffers<'_>) -> bool {
        let parallel = self.pipeline.is_parallel();
        let blocks = if parallel {
            BATCH_SIZE.div_ceil(self.block_size).min(MAX_BATCH_BLOCKS)
        } else {
            1
        };
        if self.pipeline.next_job().plain.is_empty() && self.encode_from_input(buffers) {
            return true;
        }
        let batch = self.pipeline.next_job();
        batch.block_size = self.block_size;
        batch.position = buffers.offset() - batch.plain.len() as u64;
        let full = buffers.gather(&mut batch.plain, blocks * self.block_size);
        if buffers.end_of_input() && buffers.input().is_empty() {
            self.pipeline.submit_last();
            self.stage = Stage::AllSubmitted;
        } else if full {
            self.pipeline.submit();
        }
        full || self.stage != Stage::Reading
    }

    /// Encodes a block where it lies, if all of it is there, to save copying it.
    fn encode_from_input(&mut self, buffers: &mut Buffers<'_>) -> bool {
        if self.pipeline.is_parallel() {
            return in_place::encode(
                self.block_size,
                &mut self.ledger,
                &mut self.pipeline,
                buffers,
            );
        }
        let available = buffers.input().len();
        if available == 0 || (available < self.block_size && !buffers.end_of_input()) {
            return false;
        }
        let (position, plain) = (buffers.offset(), buffers.consume(self.block_size));
        let format = self.pipeline.workspace();
        let most = RECORD_LEN + plain.len();
        if buffers.output().len() >= most {
            let header = block::encode(format, plain, position, buffers.output());
            buffers.produce(RECORD_LEN + header.packed_len);
            self.ledger.add(header);
        } else {
            // Borrow the batch's buffer, so that a stream never holds two of this size.
            let mut packed = core::mem::take(&mut self.pipeline.next_job().packed);
            self.ledger.add(block::encode_to_queue(
                self.pipeline.workspace(),
                plain,
                position,
                &mut packed,
            ));
            let batch = self.pipeline.next_job();
            (batch.block_size, batch.packed) = (self.block_size, packed);
            self.pipeline.submit();
        }
        true
    }
}

/// Consecutive blocks for one thread to encode.
#[derive(Default)]
struct Batch<F> {
    block_size: usize,
    /// Where `plain` starts in the stream.
    position: u64,
    plain: Vec<u8>,
    packed: Pending,
    headers: Vec<BlockHeader>,
    format: PhantomData<F>,
}

impl<F: BlockFormat> Job for Batch<F> {
    type Workspace = F;
    const IS_SMALL: bool = F::IS_LIGHT;

    fn run(&mut self, format: &mut F) {
        let positions = (self.position..).step_by(self.block_size);
        for (plain, position) in self.plain.chunks(self.block_size).zip(positions) {
            self.headers.push(block::encode_to_queue(
                format,
                plain,
                position,
                &mut self.packed,
            ));
        }
    }

    fn clear(&mut self) {
        self.plain.clear();
        self.packed.clear();
        self.headers.clear();
    }
}
