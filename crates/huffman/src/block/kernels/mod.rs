//! The loops that touch every symbol, written once over the steps of a [`Kernel`].

mod portable;
#[cfg(feature = "simd")]
mod vector;

use super::bitmap::WORD;
use super::tree::MAX_GROUP_LEN;

/// The symbols for one word of a bitmap.
pub(super) type Chunk = [u8; WORD];

/// How far past a list's end a kernel may read or write. Any offset that fits in a byte is
/// within it, so the steps need no bounds checks of their own.
pub(super) const SLACK: usize = 256 + WORD;

/// The front of a list of symbols.
type Window = [u8; SLACK];

/// The steps of the block coder, 64 symbols at a time, for one kind of processor.
pub(super) trait Kernel: Copy {
    /// Runs `work`, which must be `#[inline(always)]`, with this processor's features.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    /// Takes the next symbol of `left` for each 0 in `word`, and the next of `right` for each 1.
    fn merge(self, word: u64, left: &Window, right: &Window, merged: &mut Chunk);

    /// The inverse of `merge`.
    fn partition(self, word: u64, ranks: &Chunk, left: &mut Window, right: &mut Window);

    /// Sets bit `i` where `ranks[i] >= threshold`.
    fn at_least(self, ranks: &Chunk, threshold: u8) -> u64;

    /// Sets bit `i` where `ranks[i] - first_rank` has bit `bit`.
    fn plane(self, ranks: &Chunk, first_rank: u8, bit: u8) -> u64;

    /// Looks up in `table` the fields whose bits are in `planes`, the highest first.
    fn spell<const N: usize>(self, planes: [u64; N], table: &[u8; MAX_GROUP_LEN], out: &mut Chunk);

    /// Looks up each of `symbols` in `table`. None of them is above `largest`.
    fn translate(self, symbols: &Chunk, table: &[u8; 256], largest: u8, out: &mut Chunk);
}

/// Work that is compiled once for each [`Kernel`].
pub(super) trait Task {
    type Output;

    fn run(self, kernel: impl Kernel) -> Self::Output;
}

/// A choice of [`Kernel`]. All of them give the same bytes.
#[derive(Clone, Copy)]
pub(super) enum Processor {
    Portable,
    #[cfg(feature = "simd")]
    Vector(fearless_simd::Level),
}

impl Processor {
    /// The choices that run here, by name, the fastest first.
    pub(super) fn available() -> impl Iterator<Item = (&'static str, Self)> {
        let portable = core::iter::once(("portable", Self::Portable));
        #[cfg(feature = "simd")]
        return vector::levels()
            .map(|(name, level)| (name, Self::Vector(level)))
            .chain(portable);
        #[cfg(not(feature = "simd"))]
        portable
    }

    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        match self {
            Self::Portable => task.run(portable::Portable),
            #[cfg(feature = "simd")]
            Self::Vector(level) => vector::run(level, task),
        }
    }
}

impl Default for Processor {
    fn default() -> Self {
        Self::available()
            .next()
            .map_or(Self::Portable, |(_, fastest)| fastest)
    }
}

const HAS_SLACK: &str = "every list is followed by its slack";

/// Lets `write` fill the first `chunks` chunks of `out`, whose end may cut the last one short.
#[inline(always)]
fn fill(out: &mut [u8], chunks: usize, mut write: impl FnMut(usize, &mut Chunk)) {
    let (whole, rest) = out.as_chunks_mut();
    let fitting = chunks.min(whole.len());
    for (index, chunk) in whole[..fitting].iter_mut().enumerate() {
        write(index, chunk);
    }
    if fitting < chunks {
        let mut last = [0; WORD];
        write(fitting, &mut last);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// Interleaves the lists `left` and `right` as `bitmap` says.
#[inline(always)]
pub(super) fn merge(
    kernel: impl Kernel,
    bitmap: &[u64],
    [left, right]: [&[u8]; 2],
    out: &mut [u8],
) {
    // Of the symbols before chunk `index`, `ones` came from the right and the others from the left.
    let mut ones = 0;
    fill(
        out,
        bitmap.len(),
        #[inline(always)]
        |index, chunk| {
            let left = left[index * WORD - ones..].first_chunk().expect(HAS_SLACK);
            let right = right[ones..].first_chunk().expect(HAS_SLACK);
            let word = bitmap[index];
            kernel.merge(word, left, right, chunk);
            ones += word.count_ones() as usize;
        },
    );
}

/// Sends the ranks below `threshold` left and the others right, and notes which in `bitmap`.
#[inline(always)]
pub(super) fn partition(
    kernel: impl Kernel,
    ranks: &[Chunk],
    threshold: u8,
    [left, right]: [&mut [u8]; 2],
    bitmap: &mut [u64],
) {
    // As in `merge`. What follows the list in its last chunk lands in the slack of either side.
    let mut ones = 0;
    for (index, (chunk, slot)) in ranks.iter().zip(bitmap).enumerate() {
        let left = left[index * WORD - ones..].first_chunk_mut();
        let right = right[ones..].first_chunk_mut().expect(HAS_SLACK);
        let word = kernel.at_least(chunk, threshold);
        kernel.partition(word, chunk, left.expect(HAS_SLACK), right);
        *slot = word;
        ones += word.count_ones() as usize;
    }
}

/// Writes the symbols of a group whose `N` bitmaps lie one after another in `planes`.
#[inline(always)]
pub(super) fn spell<const N: usize>(
    kernel: impl Kernel,
    planes: &[u64],
    table: &[u8; MAX_GROUP_LEN],
    out: &mut [u8],
) {
    let chunks = planes.len() / N;
    let planes: [_; N] = core::array::from_fn(|plane| &planes[plane * chunks..][..chunks]);
    fill(
        out,
        chunks,
        #[inline(always)]
        |index, chunk| {
            let mut words = [0; N];
            for (word, plane) in words.iter_mut().zip(planes) {
                *word = plane[index];
            }
            kernel.spell(words, table, chunk);
        },
    );
}

/// Replaces each symbol, of which none is above `largest`, by its entry in `table`.
#[inline(always)]
pub(super) fn translate(
    kernel: impl Kernel,
    symbols: &[u8],
    table: &[u8; 256],
    largest: u8,
    out: &mut [u8],
) {
    let (chunks, rest) = symbols.as_chunks();
    for (chunk, out) in chunks.iter().zip(out.as_chunks_mut().0) {
        kernel.translate(chunk, table, largest, out);
    }
    portable::translate(rest, table, &mut out[chunks.len() * WORD..]);
}
