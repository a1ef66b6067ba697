//! Cuts a stream into blocks and writes their frame.

use alloc::vec::Vec;
use core::mem;

use rumple_codec::kit::{Buffers, Lifecycle, Pending};
use rumple_codec::{Coder, Status, Step};

use super::layout::{BlockHeader, Ledger, RECORD_LEN};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS, Settings, block};
use crate::pipeline::{Job, Pipeline};

/// Writes one frame.
#[derive(Debug)]
pub struct FrameEncoder<F: BlockFormat> {
    lifecycle: Lifecycle,
    state: State<F>,
}

#[derive(Debug)]
struct State<F: BlockFormat> {
    options: F::Options,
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
    /// An encoder at the start of a stream.
    pub fn new(settings: Settings, options: F::Options) -> Self {
        let mut framing = Pending::default();
        let state = State {
            options,
            ledger: start_frame::<F>(options, settings.block_size, &mut framing),
            framing,
            pipeline: Pipeline::new(settings.threads),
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
        let state = &mut self.state;
        state.ledger = start_frame::<F>(state.options, state.ledger.block_size, &mut state.framing);
        state.pipeline.reset();
        state.stage = Stage::Reading;
        self.lifecycle = Lifecycle::default();
    }

    fn catch_up(&mut self) {
        self.lifecycle.catch_up();
    }

    fn end_block(&mut self) -> bool {
        self.lifecycle.end_block();
        true
    }
}

/// Leaves a new frame's header in `framing`, and returns its ledger.
fn start_frame<F: BlockFormat>(
    options: F::Options,
    block_size: u32,
    framing: &mut Pending,
) -> Ledger {
    let (ledger, header) = Ledger::create(F::TAG, F::version(options), block_size);
    framing.clear();
    framing.push(&header);
    ledger
}

impl<F: BlockFormat> State<F> {
    fn block_size(&self) -> usize {
        self.ledger.block_size as usize
    }

    fn run(&mut self, buffers: &mut Buffers<'_>) -> Status {
        let mut is_catching_up = false;
        while self.framing.drain(buffers) {
            let wait = is_catching_up || self.stage != Stage::Reading || !self.pipeline.has_room();
            if let Some(batch) = self.pipeline.oldest(wait) {
                batch.sent += buffers.write(&batch.bytes[batch.sent..]);
                if batch.sent < batch.bytes.len() {
                    break;
                }
                batch
                    .headers
                    .iter()
                    .for_each(|&header| self.ledger.add(header));
                self.pipeline.retire();
                continue;
            }
            match self.stage {
                Stage::Reading if !buffers.input().is_empty() => self.read(buffers),
                Stage::Reading if buffers.end_of_input() => {
                    self.submit_early(buffers);
                    self.stage = Stage::AllSubmitted;
                }
                Stage::Reading if buffers.must_catch_up() && !is_catching_up => {
                    self.submit_early(buffers);
                    is_catching_up = true;
                }
                Stage::Reading => return Status::NeedInput,
                Stage::AllSubmitted => {
                    self.framing.push(&self.ledger.end_mark());
                    self.stage = Stage::EndMarked;
                }
                Stage::EndMarked => return Status::Done,
            }
        }
        Status::NeedOutput
    }

    /// Takes up to one batch of input. On one thread, a batch is one block.
    fn read(&mut self, buffers: &mut Buffers<'_>) {
        let (block_size, mut blocks) = (self.block_size(), 1);
        if self.pipeline.is_parallel() {
            blocks = BATCH_SIZE.div_ceil(block_size).min(MAX_BATCH_BLOCKS);
        } else if self.pipeline.next_job().bytes.is_empty() && self.fits_directly(buffers) {
            return self.encode_directly(buffers);
        }
        if buffers.gather(&mut self.pipeline.next_job().bytes, blocks * block_size) {
            let is_last = buffers.end_of_input() && buffers.input().is_empty();
            self.submit(buffers.offset(), is_last);
        }
    }

    /// Starts the batch that was being filled, whose bytes lead up to the offset `end`.
    fn submit(&mut self, end: u64, is_last: bool) {
        let (block_size, batch) = (self.block_size(), self.pipeline.next_job());
        (batch.block_size, batch.options) = (block_size, self.options);
        batch.position = end - batch.bytes.len() as u64;
        if is_last {
            self.pipeline.submit_last();
        } else {
            self.pipeline.submit();
        }
    }

    /// Whether the next block is all in the input, and would fit the output even if stored.
    fn fits_directly(&self, buffers: &mut Buffers<'_>) -> bool {
        let len = buffers.input().len().min(self.block_size());
        (len == self.block_size() || buffers.end_of_input())
            && buffers.output().len() >= RECORD_LEN + len
    }

    /// Saves the two copies of a batch, which matter to a codec as fast as Huffman's.
    fn encode_directly(&mut self, buffers: &mut Buffers<'_>) {
        let (position, plain) = (buffers.offset(), buffers.consume(self.block_size()));
        let format = &mut self.pipeline.workspace().format;
        let header = block::encode(format, self.options, plain, position, buffers.output());
        buffers.produce(RECORD_LEN + header.packed_len);
        self.ledger.add(header);
    }

    /// Submits a batch that is not full. A block that may still grow moves on to the next batch.
    fn submit_early(&mut self, buffers: &Buffers<'_>) {
        let (block_size, plain) = (self.block_size(), &mut self.pipeline.next_job().bytes);
        let ends_block = buffers.end_of_input() || buffers.must_end_block();
        let growing_len = if ends_block {
            0
        } else {
            plain.len() % block_size
        };
        if plain.len() == growing_len {
            return;
        }
        let growing = plain.split_off(plain.len() - growing_len);
        self.submit(buffers.offset() - growing_len as u64, true);
        if !growing.is_empty() {
            self.pipeline.next_job().bytes.extend(growing);
        }
    }
}

/// Consecutive blocks for one thread to encode.
#[derive(Default)]
struct Batch<F: BlockFormat> {
    block_size: usize,
    options: F::Options,
    /// Where its plain bytes start in the stream.
    position: u64,
    /// Plain until the batch has run, and then packed. So one that waits takes only one buffer.
    bytes: Vec<u8>,
    /// How many of the packed bytes have been delivered.
    sent: usize,
    headers: Vec<BlockHeader>,
}

/// The memory of one thread.
#[derive(Default)]
struct Workspace<F> {
    format: F,
    /// Takes a batch's packed bytes, and is then swapped for the buffer of its plain ones.
    packed: Vec<u8>,
}

impl<F: BlockFormat> Job for Batch<F> {
    type Workspace = Workspace<F>;
    const IS_SMALL: bool = F::IS_LIGHT;

    fn run(&mut self, Workspace { format, packed }: &mut Workspace<F>) {
        let blocks = self.bytes.chunks(self.block_size);
        let room = self.bytes.len() + blocks.len() * RECORD_LEN;
        packed.reserve_exact(room.saturating_sub(packed.len()));
        packed.resize(room, 0);
        let mut written = 0;
        for (plain, position) in blocks.zip((self.position..).step_by(self.block_size)) {
            let header = block::encode(
                format,
                self.options,
                plain,
                position,
                &mut packed[written..],
            );
            written += RECORD_LEN + header.packed_len;
            self.headers.push(header);
        }
        packed.truncate(written);
        mem::swap(&mut self.bytes, packed);
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.sent = 0;
        self.headers.clear();
    }
}
