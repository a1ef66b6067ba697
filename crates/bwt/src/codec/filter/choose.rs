//! Chooses a block's filter from its data. Each has a cheap sign that it may pay, and where the
//! sign is not enough, a sample is coded with and without it.

use alloc::{vec, vec::Vec};
use core::num::NonZeroU8;

use rumple_transform::count_bytes;

use super::repeats::{HASH_FACTOR, Repeats};
use super::{Filter, calls, records};
use crate::Sorter;
use crate::codec::Effort;
use crate::codec::modelled::queued;
use crate::codec::payload::Output;
use crate::codec::sample::sample;

/// A shorter block has too little to judge by.
const LEAST_TO_FILTER: usize = 16 << 10;
/// A shorter block is quick to sort with its repeats.
const LEAST_FOR_REPEATS: usize = 64 << 10;

/// A block counts as code if absolute addresses gain one repeat in this many bytes.
const BYTES_FOR_A_TARGET: usize = 1000;

/// The transform codes repeats shorter than this better than the filter does, in most data.
const LONG_REPEAT: NonZeroU8 = NonZeroU8::new(160).unwrap();
/// In tables and logs, even repeats this short are worth removing.
const SHORT_REPEAT: NonZeroU8 = NonZeroU8::new(32).unwrap();

/// The filter for `plain` and what it makes of it, if any seems to pay.
pub(crate) fn choose(
    plain: &[u8],
    effort: Effort,
    sorter: &mut Sorter,
) -> Option<(Filter, Vec<u8>)> {
    if plain.len() < LEAST_TO_FILTER {
        return None;
    }
    for_calls(plain)
        .or_else(|| for_records(plain, sorter))
        .or_else(|| for_repeats(plain, effort, sorter))
}

fn for_calls(plain: &[u8]) -> Option<(Filter, Vec<u8>)> {
    let pays = calls::repeats_gained(plain) > plain.len() / BYTES_FOR_A_TARGET;
    pays.then(|| (Filter::Calls, calls::make_absolute(plain)))
}

fn for_records(plain: &[u8], sorter: &mut Sorter) -> Option<(Filter, Vec<u8>)> {
    // Every stride is tried on this sample, so it is small: 9 to 24 KiB up to the default size.
    let glimpse = sample(plain, 8, plain.len().isqrt() + 1024, 1);
    let stride = records::likely_stride(&glimpse)?;
    let sample = trial_sample(plain, stride.get().into());
    let unfiltered = coded_size(&sample, sorter);
    let deltas = coded_size(&records::take_deltas(&sample, stride), sorter);
    let fields = match stride.get() {
        1 => unfiltered,
        _ => coded_size(&records::split_fields(&sample, stride), sorter),
    };
    // These filters spoil repeats, of which a sample shows too few. So they must win clearly.
    if deltas.min(fields) > unfiltered - unfiltered / 12 {
        None
    } else if deltas <= fields {
        Some((Filter::Deltas(stride), records::take_deltas(plain, stride)))
    } else {
        Some((Filter::Fields(stride), records::split_fields(plain, stride)))
    }
}

fn for_repeats(plain: &[u8], effort: Effort, sorter: &mut Sorter) -> Option<(Filter, Vec<u8>)> {
    if plain.len() < LEAST_FOR_REPEATS {
        return None;
    }
    let sample = trial_sample(plain, 1);
    let marker = rarest_value(&sample);
    let of_at_least = |least_len| Repeats { marker, least_len };
    let short = of_at_least(SHORT_REPEAT).remove(&sample, sample.len() - sample.len() / 4);
    let short_pays = short.is_some_and(|short| {
        let unfiltered = coded_size(&sample, sorter);
        // Time is worth a few bytes, unless the best is asked for.
        let allowance = if effort == Effort::Best {
            0
        } else {
            unfiltered / 50
        };
        coded_size(&short, sorter) <= unfiltered + allowance
    });
    let repeats = if short_pays {
        of_at_least(SHORT_REPEAT)
    } else {
        may_have_long_repeats(plain, sorter).then(|| of_at_least(LONG_REPEAT))?
    };
    // Restoring takes time for every byte, which a smaller saving would not win back.
    let filtered = repeats.remove(plain, plain.len() - plain.len() / 8)?;
    let len = filtered.len() as u32;
    Some((Filter::Repeats { repeats, len }, filtered))
}

/// Whether about a twelfth of `plain` repeats earlier stretches of some length. Learning that
/// from a sample of places takes a small part of the time that the filter would take to fail.
fn may_have_long_repeats(plain: &[u8], sorter: &mut Sorter) -> bool {
    const PIECE_LEN: usize = 64;
    /// A prime, so that the probes do not all fall at one offset of a page or a record.
    const PIECES_PER_PROBE: usize = 61;
    let pieces = plain.as_chunks::<PIECE_LEN>().0;
    let slot_bits = pieces.len().ilog2() + 2;
    let slot_of = |piece: &[u8; PIECE_LEN]| {
        let mix = |hash: u32, &four| {
            (hash.rotate_left(15) ^ u32::from_le_bytes(four)).wrapping_mul(HASH_FACTOR)
        };
        (piece.as_chunks().0.iter().step_by(3).fold(0, mix) >> (u32::BITS - slot_bits)) as usize
    };
    let earlier = sorter.workspace(1 << slot_bits);
    earlier.fill(0);
    let (mut probes, mut found) = (0, 0);
    for (number, piece) in pieces.iter().enumerate().skip(1) {
        if number % PIECES_PER_PROBE == 0 {
            // Only whole pieces are listed, and a repeat of one may start at any offset.
            let windows = plain[number * PIECE_LEN..]
                .windows(PIECE_LEN)
                .take(PIECE_LEN);
            let mut windows = windows.filter_map(<[u8]>::first_chunk);
            probes += 1;
            found += usize::from(
                windows.any(|window| pieces[earlier[slot_of(window)] as usize] == *window),
            );
        }
        earlier[slot_of(piece)] = number as u32;
    }
    found >= probes / 12
}

fn rarest_value(bytes: &[u8]) -> u8 {
    let counts = count_bytes(bytes);
    (0..=u8::MAX)
        .min_by_key(|&value| counts[usize::from(value)])
        .unwrap_or(0)
}

/// An eighth of a short block, and less of a long one, in whole records.
fn trial_sample(plain: &[u8], stride: usize) -> Vec<u8> {
    const SLICES: usize = 4;
    let len = (plain.len() / 8).clamp(8 << 10, 128 << 10);
    sample(plain, SLICES, len / SLICES, stride)
}

/// What `normal` makes of `bytes` with no filter.
fn coded_size(bytes: &[u8], sorter: &mut Sorter) -> usize {
    let (mut column, mut room) = (vec![0; bytes.len()], vec![0; bytes.len()]);
    let mut out = Output::new(&mut room);
    let sorted = sorter.transform(bytes, &mut column, &mut [0]).ok();
    let ranks = bytemuck::cast_slice_mut(sorter.workspace(bytes.len()));
    let coded = sorted.and_then(|()| queued::encode(&column, ranks, &mut out));
    coded.map_or(bytes.len(), |()| out.written)
}
