//! Threads that code straight between the caller's buffers, when those hold many blocks.
//!
//! A batch is copied in and out, which costs a Huffman decoder a third of its time. Both functions
//! say whether they did anything; if not, the blocks go through batches.

use alloc::vec::Vec;

use super::block::{self, Located};
use super::layout::{BlockHeader, Ledger, RECORD_LEN};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS};
use crate::Error;
use crate::pipeline::{Job, Pipeline};
use crate::support::{Buffers, Pending};

/// With fewer, threads would spend too long waiting for the last block of each round.
const LEAST_BLOCKS_PER_THREAD: usize = 16;
/// The plain bytes that each thread encodes in a round. It bounds the blocks that wait their turn.
const ROUND_SIZE: usize = 4 << 20;

fn is_free<J: Job>(pipeline: &Pipeline<J>) -> bool {
    pipeline.is_parallel() && pipeline.is_empty()
}

fn is_worthwhile(blocks: usize, plain_len: usize, threads: usize) -> bool {
    blocks >= LEAST_BLOCKS_PER_THREAD * threads && plain_len >= BATCH_SIZE * threads
}

/// Encodes the blocks that are whole and would fit even if stored. Only their packed bytes are copied.
pub(super) fn encode<J: Job<Workspace: BlockFormat>>(
    block_size: usize,
    ledger: &mut Ledger,
    pipeline: &mut Pipeline<J>,
    buffers: &mut Buffers<'_>,
) -> bool {
    let (stored_len, threads) = (RECORD_LEN + block_size, pipeline.threads());
    let round = ROUND_SIZE / block_size * threads;
    let count = round
        .min(MAX_BATCH_BLOCKS)
        .min(buffers.input().len() / block_size)
        .min(buffers.output().len() / stored_len);
    if !is_free(pipeline) || !is_worthwhile(count, count * block_size, threads) {
        return false;
    }
    let positions = (buffers.offset()..).step_by(block_size);
    pipeline.share(
        buffers
            .consume(count * block_size)
            .chunks(block_size)
            .zip(positions),
        |format, (plain, position), (header, packed): &mut (Option<BlockHeader>, Pending)| {
            *header = Some(block::encode_to_queue(format, plain, position, packed));
        },
        |(header, packed)| {
            header.iter().for_each(|&header| ledger.add(header));
            packed.drain(buffers);
        },
    );
    true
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
    if !is_worthwhile(tasks.len(), plain_len, pipeline.threads()) {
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
