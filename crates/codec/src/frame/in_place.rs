//! Threads that code straight between the caller's buffers, when those hold many blocks.
//!
//! A batch is copied in and out, which costs a Huffman decoder a third of its time. Both functions
//! say whether they did anything; if not, the blocks go through batches.

use alloc::vec::Vec;

use super::block::{self, Located};
use super::layout::{Ledger, RECORD_LEN};
use super::{BATCH_SIZE, BlockFormat, MAX_BATCH_BLOCKS};
use crate::Error;
use crate::pipeline::{Job, Pipeline};
use crate::support::Buffers;

/// With fewer, threads would spend too long waiting for the last block of each step.
const LEAST_BLOCKS_PER_THREAD: usize = 8;
/// The plain bytes that each thread encodes before the gaps are closed, while still in the cache.
const ROUND_SIZE: usize = 4 << 20;

fn is_free<J: Job>(pipeline: &Pipeline<J>) -> bool {
    pipeline.is_parallel() && pipeline.is_empty()
}

fn is_worthwhile(blocks: usize, plain_len: usize, threads: usize) -> bool {
    blocks >= LEAST_BLOCKS_PER_THREAD * threads && plain_len >= BATCH_SIZE * threads
}

/// Encodes each block into a slot that would hold it stored, and then closes the gaps.
pub(super) fn encode<J: Job<Workspace: BlockFormat>>(
    block_size: usize,
    ledger: &mut Ledger,
    pipeline: &mut Pipeline<J>,
    buffers: &mut Buffers<'_>,
) -> bool {
    let (slot_len, threads) = (RECORD_LEN + block_size, pipeline.threads());
    let round = (ROUND_SIZE / block_size).max(LEAST_BLOCKS_PER_THREAD) * threads;
    let count = round
        .min(MAX_BATCH_BLOCKS)
        .min(buffers.input().len() / block_size)
        .min(buffers.output().len() / slot_len);
    if !is_free(pipeline) || !is_worthwhile(count, count * block_size, threads) {
        return false;
    }
    let blocks = buffers.consume(count * block_size).chunks(block_size);
    let output = buffers.output();
    let mut tasks: Vec<_> = blocks
        .zip(output.chunks_mut(slot_len))
        .map(|(plain, slot)| (plain, slot, None))
        .collect();
    pipeline.share(&mut tasks, |format, (plain, slot, header)| {
        *header = Some(block::encode(format, plain, slot))
    });

    let headers: Vec<_> = tasks
        .into_iter()
        .filter_map(|(_, _, header)| header)
        .collect();
    let mut written = 0;
    for (start, header) in (0..).step_by(slot_len).zip(headers) {
        let len = RECORD_LEN + header.packed_len;
        output.copy_within(start..start + len, written);
        written += len;
        ledger.add(header);
    }
    buffers.produce(written);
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
        Some((block, payload, plain, Ok(())))
    };
    let mut tasks: Vec<_> = core::iter::from_fn(next_task)
        .take(MAX_BATCH_BLOCKS)
        .collect();
    let plain_len = tasks.iter().map(|(block, ..)| block.header.plain_len).sum();
    if !is_worthwhile(tasks.len(), plain_len, pipeline.threads()) {
        return Ok(false);
    }
    pipeline.share(&mut tasks, |format, (block, payload, plain, outcome)| {
        *outcome = block.decode(format, payload, plain)
    });

    let outcomes: Vec<_> = tasks
        .into_iter()
        .map(|(block, _, _, outcome)| (block.header, outcome))
        .collect();
    for (header, outcome) in outcomes {
        buffers.consume(RECORD_LEN + header.packed_len);
        outcome?;
        buffers.produce(header.plain_len);
        ledger.add(header);
    }
    Ok(true)
}
