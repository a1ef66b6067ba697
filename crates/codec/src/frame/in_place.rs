//! Threads that code straight between the caller's buffers, when those hold many blocks.
//!
//! A batch is copied in and out, which costs a Huffman decoder a third of its time, and few batches
//! may wait, so a slow one holds up the threads. Both functions say whether they did anything; if
//! not, the blocks go through batches.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::block::{self, Located};
use super::layout::{BlockHeader, Ledger, RECORD_LEN};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS};
use crate::Error;
use crate::pipeline::{Job, Pipeline};
use crate::support::{Buffers, Pending};

/// With fewer, threads would spend too long waiting for the last block of each round.
const LEAST_BLOCKS_PER_THREAD: usize = 16;
/// For each thread, the plain bytes that may be begun and not yet written, or else two blocks.
const LEAD_SIZE: usize = 4 << 20;

fn is_free<J: Job>(pipeline: &Pipeline<J>) -> bool {
    pipeline.is_parallel() && pipeline.is_empty()
}

/// The wait for a stream's last block comes in any case, so a round that ends there may be short.
fn is_worthwhile(blocks: usize, plain_len: usize, ends_stream: bool, threads: usize) -> bool {
    let least_blocks = if ends_stream {
        2
    } else {
        LEAST_BLOCKS_PER_THREAD * threads
    };
    blocks >= least_blocks && plain_len >= BATCH_SIZE * threads
}

/// Encodes the blocks that are whole, while the next would fit even if stored. Only their packed
/// bytes are copied.
pub(super) fn encode<J: Job<Workspace: BlockFormat>>(
    block_size: usize,
    ledger: &mut Ledger,
    pipeline: &mut Pipeline<J>,
    buffers: &mut Buffers<'_>,
) -> bool {
    let (mut input, threads) = (buffers.input(), pipeline.threads());
    if !buffers.end_of_input() {
        input = &input[..input.len() / block_size * block_size];
    }
    let room = buffers.output().len();
    let sure_len = input.len().min(room);
    let ends_stream = buffers.end_of_input() && sure_len == input.len();
    let blocks = sure_len.div_ceil(block_size);
    if !is_free(pipeline) || !is_worthwhile(blocks, sure_len, ends_stream, threads) {
        return false;
    }

    // A block takes a turn and the room to be stored, and when written gives back what it can.
    let lead = (LEAD_SIZE / block_size).max(2) * threads;
    let (turns, room) = (Stock::of(lead.min(MAX_BATCH_BLOCKS)), Stock::of(room));
    let tasks = input
        .chunks(block_size)
        .take_while(|plain| turns.take(1) && room.take(RECORD_LEN + plain.len()));
    let start = buffers.offset();
    pipeline.share(
        tasks.zip((start..).step_by(block_size)),
        |format, (plain, position), (header, packed): &mut (Option<BlockHeader>, Pending)| {
            *header = Some(block::encode_to_queue(format, plain, position, packed));
        },
        |(header, packed)| {
            let Some(header) = header.take() else { return };
            buffers.consume(header.plain_len);
            packed.drain(buffers);
            ledger.add(header);
            room.give(header.plain_len - header.packed_len);
            turns.give(1);
        },
    );
    buffers.offset() > start
}

/// A count that threads take from and give back to.
struct Stock(AtomicUsize);

impl Stock {
    fn of(count: usize) -> Self {
        Self(count.into())
    }

    /// Says whether there was that much.
    fn take(&self, count: usize) -> bool {
        let less = |left: usize| left.checked_sub(count);
        self.0.fetch_update(Relaxed, Relaxed, less).is_ok()
    }

    fn give(&self, count: usize) {
        self.0.fetch_add(count, Relaxed);
    }
}

/// Decodes the blocks that are whole and fit. Any other record is left for the caller to read.
pub(super) fn decode<J: Job<Workspace: BlockFormat>>(
    ledger: &mut Ledger,
    pipeline: &mut Pipeline<J>,
    buffers: &mut Buffers<'_>,
) -> Result<bool, Error> {
    if !is_free(pipeline) {
        return Ok(false);
    }
    let (mut input, mut offset, mut ahead) = (buffers.input(), buffers.offset(), ledger.clone());
    let stream_end = buffers
        .end_of_input()
        .then_some(offset + input.len() as u64);
    let mut output = buffers.output();
    let next_task = || {
        let header = ahead.read(input.split_off(..RECORD_LEN)?, offset).ok()??;
        let (payload, plain) = (
            input.split_off(..header.packed_len)?,
            output.split_off_mut(..header.plain_len)?,
        );
        let block = Located { header, offset };
        offset += (RECORD_LEN + header.packed_len) as u64;
        Some((block, payload, plain))
    };
    let tasks: Vec<_> = core::iter::from_fn(next_task)
        .take(MAX_BATCH_BLOCKS)
        .collect();
    let plain_len = tasks.iter().map(|(block, ..)| block.header.plain_len).sum();
    let ends_stream = stream_end == Some(offset + RECORD_LEN as u64);
    if !is_worthwhile(tasks.len(), plain_len, ends_stream, pipeline.threads()) {
        return Ok(false);
    }
    let mut outcomes = Vec::with_capacity(tasks.len());
    pipeline.share(
        tasks.into_iter(),
        |format, (block, payload, plain), outcome: &mut Option<_>| {
            *outcome = Some((block.header, block.decode(format, payload, plain)));
        },
        |outcome| outcomes.extend(outcome.take()),
    );
    for (header, outcome) in outcomes {
        buffers.consume(RECORD_LEN + header.packed_len);
        outcome?;
        buffers.produce(header.plain_len);
        ledger.add(header);
    }
    Ok(true)
}
