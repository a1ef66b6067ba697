//! Chooses a block's filter from its data. Each has a cheap sign that it may pay, and where the
//! sign is not enough, a sample is coded with and without it.

use alloc::{vec, vec::Vec};
use core::num::NonZeroU8;

use rumple_transform::count_bytes;

use super::probe::percent_repeated;
use super::repeats::Repeats;
use super::{Filter, calls, records};
use crate::Sorter;
use crate::codec::modelled::queued;
use crate::codec::payload::Output;
use crate::codec::sample::sample;

/// A shorter block has too little to judge by.
const LEAST_TO_FILTER: usize = 16 << 10;
/// A shorter block is quick to sort with its repeats.
const LEAST_FOR_REPEATS: usize = 64 << 10;

/// A block counts as code if absolute addresses gain one repeat in this many bytes.
const BYTES_FOR_A_TARGET: usize = 1000;

/// Long repeats matter if they are this percentage of a block.
const MUCH_REPEATED: usize = 8;

/// The filter saves time on shorter repeats too, but can then cost more bytes than the models save.
const LEAST_REPEAT: NonZeroU8 = NonZeroU8::MAX;

/// The filter for `plain` and what it makes of it, if any seems to pay.
pub(crate) fn choose(plain: &[u8], sorter: &mut Sorter) -> Option<(Filter, Vec<u8>)> {
    if plain.len() < LEAST_TO_FILTER {
        return None;
    }
    let repeated = percent_repeated(plain, sorter);
    for_calls(plain, repeated, sorter)
        .or_else(|| for_records(plain, sorter))
        .or_else(|| for_repeats(plain, repeated))
}

fn for_calls(plain: &[u8], repeated: usize, sorter: &mut Sorter) -> Option<(Filter, Vec<u8>)> {
    if calls::repeats_gained(plain) <= plain.len() / BYTES_FOR_A_TARGET {
        return None;
    }
    // Two copies of a program, as in an archive, differ once their addresses are absolute.
    let filtered = calls::make_absolute(plain);
    let spoils_repeats = repeated >= MUCH_REPEATED
        && repeated - MUCH_REPEATED >= percent_repeated(&filtered, sorter);
    (!spoils_repeats).then_some((Filter::Calls, filtered))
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

fn for_repeats(plain: &[u8], repeated: usize) -> Option<(Filter, Vec<u8>)> {
    if plain.len() < LEAST_FOR_REPEATS || repeated < MUCH_REPEATED {
        return None;
    }
    let repeats = Repeats {
        marker: rarest_value(&trial_sample(plain, 1)),
        least_len: LEAST_REPEAT,
    };
    // Restoring takes time for every byte, which a smaller saving would not win back.
    let filtered = repeats.remove(plain, plain.len() - plain.len() / 8)?;
    let len = filtered.len() as u32;
    Some((Filter::Repeats { repeats, len }, filtered))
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
