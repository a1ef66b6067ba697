//! Enters a frame in the middle, without reading every header before.
//!
//! In a sound file, the header of the block that *covers* an offset stands no further back than the
//! largest block is long. The block decodes, and another record follows it. If only one
//! [`Candidate`] in that stretch fits all this, it is that block. Where several do, as in a stored
//! block that holds another frame, nothing is concluded.
//!
//! In a damaged file the conclusion can be wrong. But the split that owns the last sound header
//! enters through an earlier block, which is sound, so it goes on to meet the damage.

use alloc::vec::Vec;
use core::ops::Range;
use std::io;

use super::BlockFormat;
use super::candidate::Candidate;
use super::cursor::is_end_mark;
use super::layout::{HEADER_LEN, Ledger, MAGIC, RECORD_LEN};
use crate::access::Input;

/// The bytes that are searched at once.
const SCAN_LEN: u64 = 32 << 10;
/// The offsets that are ruled out together, by a test that the compiler vectorizes.
const GROUP_LEN: usize = 64;
/// Each candidate costs a read, so the search gives up after this many.
const MOST_CANDIDATES: usize = 1024;
/// And it decodes this many at most.
const MOST_DECODED: usize = 4;
/// Searching this many bytes takes about as long as reading one header from a cached file.
const BYTES_PER_HEADER: u64 = 4096;

/// Whether a search for `mark` is likely to be quicker than reading a header every `stride` bytes.
pub(super) fn is_worth_it(mark: u64, stride: u64, limit: u32) -> bool {
    let starts = possible_starts(mark, limit);
    (mark / stride).saturating_mul(BYTES_PER_HEADER) > starts.end - starts.start
}

/// The end of the last block that starts before `mark`, or of one just before that, and a ledger to
/// read on with, if that is certain. No block has more than `limit` plain bytes, and every frame is
/// of this `version`.
pub(super) fn after_block_before<F: BlockFormat>(
    input: &mut Input<'_>,
    mut mark: u64,
    limit: u32,
    version: u8,
) -> io::Result<Option<(u64, Ledger)>> {
    if may_be_between_frames(input, mark)? {
        // Back into the last block of the earlier frame.
        mark = mark.saturating_sub((HEADER_LEN + RECORD_LEN + 1) as u64);
        if may_be_between_frames(input, mark)? {
            return Ok(None);
        }
    }
    let mut followed = Vec::new();
    for candidate in covering(input, mark, limit)?.unwrap_or_default() {
        if is_followed(input, candidate, limit)? {
            followed.push(candidate);
        }
    }
    if followed.len() > MOST_DECODED {
        return Ok(None);
    }
    let (mut format, mut plain, mut fitting) = (F::default(), Vec::new(), Vec::new());
    for block in followed {
        let payload = input.get(block.payload())?;
        let position = block.implied_position(&mut format, version, payload, &mut plain);
        fitting.extend(position.map(|position| (block, position)));
    }
    let [(block, position)] = fitting[..] else {
        return Ok(None);
    };
    // The next block's checksum confirms the position, so one that is out of place still fails.
    let ledger = Ledger::resume::<F>(version, limit, position.wrapping_add(block.plain_len));
    Ok(Some((block.end(), ledger)))
}

/// Whether the byte before `mark` could be in an end mark or a frame's header, and so in no block.
fn may_be_between_frames(input: &mut Input<'_>, mark: u64) -> io::Result<bool> {
    let near = mark.saturating_sub(HEADER_LEN as u64)..mark + (RECORD_LEN + MAGIC.len()) as u64;
    let bytes = input.get(near.clone())?;
    let is_near_the_end = near.start + (bytes.len() as u64) < near.end;
    Ok(is_near_the_end || bytes.windows(MAGIC.len()).any(|bytes| bytes == MAGIC))
}

fn possible_starts(mark: u64, limit: u32) -> Range<u64> {
    mark.saturating_sub(RECORD_LEN as u64 + u64::from(limit))..mark
}

/// The candidates that start before `mark` and end at it or later, unless there are too many.
fn covering(input: &mut Input<'_>, mark: u64, limit: u32) -> io::Result<Option<Vec<Candidate>>> {
    let mut found = Vec::new();
    for from in possible_starts(mark, limit).step_by(SCAN_LEN as usize) {
        let to = mark.min(from + SCAN_LEN);
        let bytes = input.get(from..to + RECORD_LEN as u64 - 1)?;
        let lengths = (mark - to).saturating_sub(RECORD_LEN as u64) as u32..limit + 1;
        for group in (0..bytes.len()).step_by(GROUP_LEN) {
            let rest = &bytes[group..];
            if rest
                .first_chunk()
                .is_some_and(|bytes| has_no_lengths_in(bytes, &lengths))
            {
                continue;
            }
            let records = rest.windows(RECORD_LEN).take(GROUP_LEN);
            let candidates = records
                .zip(from + group as u64..)
                .filter_map(|(record, offset)| Candidate::read(record, offset, limit));
            found.extend(candidates.filter(|candidate| candidate.end() >= mark));
            if found.len() > MOST_CANDIDATES {
                return Ok(None);
            }
        }
    }
    Ok(Some(found))
}

/// Whether the high bytes alone show that no offset of a group starts two `lengths`.
fn has_no_lengths_in(bytes: &[u8; GROUP_LEN + RECORD_LEN], lengths: &Range<u32>) -> bool {
    let [.., least, _] = lengths.start.to_le_bytes();
    let [.., most, 0] = lengths.end.to_le_bytes() else {
        return false;
    };
    let fits = |at: usize| {
        let (plain, packed) = (bytes[at + 2], bytes[at + 6]);
        let tops = bytes[at + 3] | bytes[at + 7];
        (tops == 0) & (least <= packed) & (packed <= plain) & (plain <= most)
    };
    !(0..GROUP_LEN).fold(false, |any, at| any | fits(at))
}

/// Whether a block's header comes after `candidate`, or an end mark and then a frame or nothing.
fn is_followed(input: &mut Input<'_>, candidate: Candidate, limit: u32) -> io::Result<bool> {
    let end = candidate.end();
    let bytes = input.get(end..end + (RECORD_LEN + MAGIC.len()) as u64)?;
    Ok(bytes
        .split_at_checked(RECORD_LEN)
        .is_some_and(|(record, rest)| {
            Candidate::read(record, end, limit).is_some()
                || is_end_mark(record) && (rest.is_empty() || rest == MAGIC)
        }))
}
