//! Cuts the input into blocks, and joins their bits into one stream.

mod block;
mod tables;
mod write;

use core::mem;

use rumple_bitio::{BitWriter, Carry, Msb};
use rumple_blocks::pipeline::Pipeline;
use rumple_codec::kit::{Buffers, Lifecycle, Pending};
use rumple_codec::{Coder, Status, Step};

use self::block::BlockJob;
use crate::crc;
use crate::format::{
    CRC_BITS, END_MARKER, Level, MARKER_BITS, SIGNATURE, STREAM_HEADER_LEN, TRAILER_LEN,
};
use crate::{Bzip2, Index};

/// Writes one bzip2 stream. [`Bzip2`] makes it.
pub struct Bzip2Encoder {
    lifecycle: Lifecycle,
    state: State,
}

rumple_codec::opaque_debug!(Bzip2Encoder);

impl Bzip2Encoder {
    /// The header, the blocks at their largest, and the trailer.
    pub(crate) fn max_encoded_len(plain_len: usize, level: Level) -> Option<usize> {
        block::most_packed_len(plain_len, level)?.checked_add(SIGNATURE.len() + 1 + TRAILER_LEN + 1)
    }

    pub(crate) fn new(codec: Bzip2) -> Self {
        let state = State {
            pipeline: Pipeline::new(codec.threads),
            stream: StreamWriter::new(codec.level),
            stage: Stage::Reading,
        };
        Self {
            lifecycle: Lifecycle::default(),
            state,
        }
    }

    /// The index of the stream, if it is complete and [`Bzip2::indexing_encoder`] made the encoder.
    /// It suits a file that holds just this stream.
    pub fn index(&self) -> Option<&Index> {
        let is_complete = self.state.stage == Stage::Ended;
        self.state.stream.index.as_ref().filter(|_| is_complete)
    }
}

impl Bzip2 {
    /// An encoder that also notes where each block lies, for its [`index`](Bzip2Encoder::index).
    /// That takes 16 bytes of memory for each block, and no further pass.
    pub fn indexing_encoder(&self) -> Bzip2Encoder {
        let mut encoder = Bzip2Encoder::new(*self);
        encoder.state.stream.index = Some(Index::new());
        encoder
    }
}

impl Coder for Bzip2Encoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        self.lifecycle.step(input, output, end_of_input, |buffers| {
            Ok(self.state.run(buffers))
        })
    }

    fn reset(&mut self) {
        self.lifecycle = Lifecycle::default();
        self.state.pipeline.reset();
        self.state.stream.reset();
        self.state.stage = Stage::Reading;
    }

    fn catch_up(&mut self) {
        self.lifecycle.catch_up();
    }

    fn end_block(&mut self) -> bool {
        self.lifecycle.end_block();
        true
    }
}

#[derive(Debug)]
struct State {
    pipeline: Pipeline<BlockJob>,
    stream: StreamWriter,
    stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Reading,
    AllSubmitted,
    Ended,
}

impl State {
    fn run(&mut self, buffers: &mut Buffers<'_>) -> Status {
        while self.stream.pending.drain(buffers) {
            let is_starved = buffers.input().is_empty() && !buffers.end_of_input();
            let wait = (is_starved && buffers.must_catch_up())
                || self.stage != Stage::Reading
                || !self.pipeline.has_room();
            if let Some(block) = self.pipeline.oldest(wait) {
                self.stream.append(block);
                self.pipeline.retire();
                continue;
            }
            match self.stage {
                Stage::Reading if is_starved => {
                    let block = self.pipeline.next_job();
                    if !buffers.must_end_block() || block.is_empty() {
                        return Status::NeedInput;
                    }
                    // All earlier blocks are written, so this one's first bit is known. If it did
                    // not end on a byte, its last bits would have to wait for the next block.
                    block.end_on_byte(self.stream.carry.bit_count());
                    self.pipeline.submit_last();
                }
                Stage::Reading => self.read(buffers),
                Stage::AllSubmitted => {
                    self.stream.end();
                    self.stage = Stage::Ended;
                }
                Stage::Ended => return Status::Done,
            }
        }
        Status::NeedOutput
    }

    /// Takes input until it runs out or a block is full.
    fn read(&mut self, buffers: &mut Buffers<'_>) {
        let block = self.pipeline.next_job();
        buffers.consume(block.fill(buffers.input(), self.stream.level));
        if !buffers.input().is_empty() {
            self.pipeline.submit();
        } else if buffers.end_of_input() {
            if !block.is_empty() {
                self.pipeline.submit_last();
            }
            self.stage = Stage::AllSubmitted;
        }
    }
}

/// The stream's bits. A block starts wherever the last one ended, usually inside a byte.
#[derive(Debug)]
struct StreamWriter {
    level: Level,
    /// The header waits for the first block, so that an encoder with no room still takes input.
    has_header: bool,
    pending: Pending,
    carry: Carry<Msb>,
    crc: u32,
    /// The bit where the next marker will start.
    next_marker: u64,
    index: Option<Index>,
}

impl StreamWriter {
    fn new(level: Level) -> Self {
        Self {
            level,
            has_header: false,
            pending: Pending::default(),
            carry: Carry::default(),
            crc: 0,
            next_marker: 8 * STREAM_HEADER_LEN,
            index: None,
        }
    }

    fn reset(&mut self) {
        self.pending.clear();
        (self.has_header, self.carry, self.crc) = Default::default();
        self.next_marker = 8 * STREAM_HEADER_LEN;
        self.index = self.index.as_ref().map(|_| Index::new());
    }

    fn append(&mut self, block: &BlockJob) {
        self.crc = crc::combine(self.crc, block.crc());
        let (bytes, bit_len) = block.packed();
        if let Some(index) = &mut self.index {
            index.push(self.next_marker, block.plain_len(), block.crc());
        }
        self.next_marker += bit_len;
        self.write(bytes.len(), |writer| {
            write::copy_bits(writer, bytes, bit_len)
        });
    }

    fn end(&mut self) {
        if let Some(index) = &mut self.index {
            index.file_len = self.next_marker.div_ceil(8) + TRAILER_LEN as u64;
        }
        let crc = self.crc;
        self.write(TRAILER_LEN, |writer| {
            write::field(writer, END_MARKER, MARKER_BITS);
            write::field(writer, crc.into(), CRC_BITS);
            write::field(writer, 0, writer.position().wrapping_neg() as u32 % 8);
        });
    }

    /// Queues the carry, and the `len` bytes at most that `write` adds.
    fn write(&mut self, len: usize, write: impl FnOnce(&mut BitWriter<'_, Msb>)) {
        if !mem::replace(&mut self.has_header, true) {
            self.pending.push(&SIGNATURE);
            self.pending.push(&[self.level.digit()]);
        }
        let mut writer = BitWriter::resume(self.pending.room(len + 1), mem::take(&mut self.carry));
        write(&mut writer);
        let (written, carry) = writer.suspend();
        self.pending.commit(written);
        self.carry = carry;
    }
}
