//! The loops that touch every symbol of a list. Each is written once, and a [`Kernel`] supplies its
//! step: what one kind of processor does to one chunk.

#[cfg(feature = "simd")]
mod orders;
mod portable;
#[cfg(feature = "simd")]
mod vector;

use super::bitmap::{WORD, Word, count_ones};
use super::tree::{GroupSymbols, MAX_GROUP_LEN};

/// The symbols for one word of a bitmap.
pub(super) type Chunk = [u8; WORD];

/// How far past a list's end a kernel may read or write. A step needs only a chunk. With room for
/// a chunk at any offset that fits in a `u8`, the compiler can drop the step's bounds checks.
pub(super) const SLACK: usize = 256 + WORD;

/// The front of a list of symbols.
type Window = [u8; SLACK];

/// The steps of the block coder, in chunks of 64 symbols, for one kind of processor.
pub(super) trait Kernel: Copy {
    /// A group's symbols, as [`look_up`](Self::look_up) wants them.
    type GroupTable;

    /// Each symbol's rank, as [`translate`](Self::translate) wants it.
    type RankTable;

    /// Runs `work`, which must be `#[inline(always)]`, with this processor's features.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    /// Takes the next symbol of `left` for each 0 in `word`, and the next of `right` for each 1.
    /// Returns how many it took from `right`. `LONE` promises that `left` is one symbol repeated.
    fn merge<const LONE: bool>(
        self,
        word: &Word,
        left: &Window,
        right: &Window,
        merged: &mut Chunk,
    ) -> usize;

    /// The inverse of `merge`. It may write anything after the symbols of each side.
    fn partition(self, word: &Word, ranks: &Chunk, left: &mut Window, right: &mut Window) -> usize;

    /// Sets the bit of each rank that is `threshold` or more.
    fn at_least(self, ranks: &[Chunk], threshold: u8, bitmap: &mut [Word]);

    /// Sets the bit of each rank where `rank - first_rank`, an index in a group, has bit `bit`.
    fn bit_plane(self, ranks: &[Chunk], first_rank: u8, bit: u8, bitmap: &mut [Word]);

    fn group_table(self, symbols: &GroupSymbols) -> Self::GroupTable;

    /// Writes the symbols whose indexes have the bit planes `planes`, the most significant first.
    fn look_up<const N: usize>(self, planes: [&Word; N], table: &Self::GroupTable, out: &mut Chunk);

    fn rank_table(self, ranks: &[u8; 256]) -> Self::RankTable;

    /// Replaces each of `symbols` by its rank.
    fn translate(self, symbols: &Chunk, table: &Self::RankTable, out: &mut Chunk);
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

/// How many chunks `partition` takes at a time.
const BATCH: usize = 64;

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
///
/// With `LONE`, the left child is a lone symbol, and `left` is only a [`Window`] full of it.
#[inline(always)]
pub(super) fn merge<const LONE: bool>(
    kernel: impl Kernel,
    bitmap: &[Word],
    [mut left, mut right]: [&[u8]; 2],
    out: &mut [u8],
) {
    fill(
        out,
        bitmap.len(),
        #[inline(always)]
        |index, chunk| {
            let rights = kernel.merge::<LONE>(
                &bitmap[index],
                left.first_chunk().expect(HAS_SLACK),
                right.first_chunk().expect(HAS_SLACK),
                chunk,
            );
            debug_assert_eq!(rights, count_ones(&bitmap[index]));
            right = &right[rights..];
            if !LONE {
                left = &left[WORD - rights..];
            }
        },
    );
}

/// Sends the ranks below `threshold` left and the others right, and notes which in `bitmap`.
/// Whatever follows the list in its last chunk lands in the slack of either side.
///
/// With `LONE`, the left child is a lone symbol. That has no bitmaps, so its list is not written.
#[inline(always)]
pub(super) fn partition<const LONE: bool>(
    kernel: impl Kernel,
    ranks: &[Chunk],
    threshold: u8,
    [mut left, mut right]: [&mut [u8]; 2],
    bitmap: &mut [Word],
) {
    debug_assert_eq!(ranks.len(), bitmap.len());
    // A batch stays in the first-level cache between its two passes.
    for (ranks, bitmap) in ranks.chunks(BATCH).zip(bitmap.chunks_mut(BATCH)) {
        kernel.at_least(ranks, threshold, bitmap);
        for (chunk, word) in ranks.iter().zip(&*bitmap) {
            // Nothing reads this, so the compiler drops the work that only it needs.
            let mut unread = [0; SLACK];
            let left_window = match LONE {
                true => &mut unread,
                false => left.first_chunk_mut().expect(HAS_SLACK),
            };
            let right_window = right.first_chunk_mut().expect(HAS_SLACK);
            let rights = kernel.partition(word, chunk, left_window, right_window);
            debug_assert_eq!(rights, count_ones(word));
            right = &mut right[rights..];
            if !LONE {
                left = &mut left[WORD - rights..];
            }
        }
    }
}

/// Writes the list of a group whose `N` bit planes lie one after another in `planes`.
#[inline(always)]
pub(super) fn look_up<const N: usize>(
    kernel: impl Kernel,
    planes: &[Word],
    symbols: &GroupSymbols,
    out: &mut [u8],
) {
    debug_assert!(1 << N <= MAX_GROUP_LEN && planes.len().is_multiple_of(N));
    let table = kernel.group_table(symbols);
    let chunks = planes.len() / N;
    let planes: [_; N] = core::array::from_fn(|plane| &planes[plane * chunks..][..chunks]);
    fill(
        out,
        chunks,
        #[inline(always)]
        |index, chunk| {
            let mut words = [&[0; _]; N];
            for (word, plane) in words.iter_mut().zip(planes) {
                *word = &plane[index];
            }
            kernel.look_up(words, &table, chunk);
        },
    );
}

/// Replaces each symbol by its entry in `ranks`.
#[inline(always)]
pub(super) fn translate(kernel: impl Kernel, symbols: &[u8], ranks: &[u8; 256], out: &mut [u8]) {
    let (table, (chunks, rest)) = (kernel.rank_table(ranks), symbols.as_chunks());
    for (chunk, out) in chunks.iter().zip(out.as_chunks_mut().0) {
        kernel.translate(chunk, &table, out);
    }
    for (out, &symbol) in out[chunks.len() * WORD..].iter_mut().zip(rest) {
        *out = ranks[usize::from(symbol)];
    }
}
