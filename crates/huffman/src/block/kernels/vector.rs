//! The kernel for processors that can shuffle bytes. AVX-512 moves 64 symbols in one instruction;
//! the others move 8 or 16 with a shuffle from a table.

use fearless_simd::{Level, dispatch, mask8x64, prelude::*, u8x16, u8x64};

use super::{Chunk, Kernel, MAX_GROUP_LEN, Task, WORD, Window};

/// A shuffle for each value of the bitmap's byte over the first 8 of 16 symbols, and over the rest.
type Shuffles = [[[u8; 16]; 256]; 2];

#[repr(align(16))]
struct Orders {
    /// Each sends its 8 symbols to the front of the low half (left) or of the high half (right).
    partition: Shuffles,
    /// The sum of the two merges 16 symbols. In it `i` stands for the right list's symbol `i`, and
    /// `!i` for the left one's.
    merge: Shuffles,
}

static ORDERS: Orders = {
    let [mut partition, mut merge] = [[[[0; 16]; 256]; 2]; 2];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, place) = (cell / 8, cell % 8);
        let rights = (byte % (1 << place) as usize).count_ones() as u8;
        let lefts = place as u8 - rights;
        let (target, in_first, in_second) = match byte >> place & 1 {
            0 => (lefts, !lefts, !(8 + lefts)),
            _ => (8 + rights, rights, rights),
        };
        partition[0][byte][target as usize] = place as u8;
        partition[1][byte][target as usize] = 8 + place as u8;
        merge[0][byte][place] = in_first;
        merge[1][byte][8 + place] = in_second;
        // Each symbol that the first byte takes from the right is one fewer of 8 from the left.
        merge[0][byte][8 + place] = byte.count_ones() as u8;
        cell += 1;
    }
    Orders { partition, merge }
};

/// How many of the symbols before `place` go left, and how many right. Counting afresh each time
/// takes fewer instructions than a running sum.
#[inline(always)]
fn sides_before(word: u64, place: usize) -> (usize, usize) {
    let rights = (word & ((1 << place) - 1)).count_ones() as usize;
    (place - rights, rights)
}

/// The levels with a byte shuffle that this processor runs, the fastest first.
pub(super) fn levels() -> impl Iterator<Item = (&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        best.as_avx512()
            .map(|simd| ("AVX-512", Level::Avx512(simd))),
        best.as_avx2().map(|simd| ("AVX2", Level::Avx2(simd))),
        best.as_sse4_2().map(|simd| ("SSE4.2", Level::Sse4_2(simd))),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [(!best.is_fallback()).then_some(("vector", best))];
    levels.into_iter().flatten()
}

pub(super) fn run<T: Task>(level: Level, task: T) -> T::Output {
    dispatch!(level, simd => task.run(Vector(simd)))
}

#[derive(Clone, Copy)]
struct Vector<S>(S);

impl<S: Simd> Vector<S> {
    /// Whether 64 bytes can be compressed, expanded and permuted at once. It folds to a constant.
    #[inline(always)]
    fn is_wide(self) -> bool {
        size_of::<S::u8s>() == WORD
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u8x64<S> {
        u8x64::from_slice(self.0, &bytes[..WORD])
    }

    #[inline(always)]
    fn mask(self, word: u64) -> mask8x64<S> {
        mask8x64::from_bitmask(self.0, word)
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indexes: u8x64<S>) -> u8x64<S> {
        u8x64::block_splat(self.sixteen(table)).swizzle_dyn_within_blocks(indexes)
    }

    #[inline(always)]
    fn sixteen(self, bytes: &[u8]) -> u8x16<S> {
        u8x16::from_slice(self.0, &bytes[..16])
    }

    /// The shuffle for the 8 symbols from `place` on.
    #[inline(always)]
    fn shuffle(self, shuffles: &Shuffles, word: u64, place: usize) -> u8x16<S> {
        self.sixteen(&shuffles[place / 8 % 2][usize::from((word >> place) as u8)])
    }
}

impl<S: Simd> Kernel for Vector<S> {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn merge(self, word: u64, left: &Window, right: &Window, merged: &mut Chunk) {
        if self.is_wide() {
            let lefts = self.load(left).expand(self.mask(!word));
            let both = self.load(right).expand_merge(self.mask(word), lefts);
            return both.store_array(merged);
        }
        for (index, out) in merged.as_chunks_mut().0.iter_mut().enumerate() {
            let place = 16 * index;
            let order = self.shuffle(&ORDERS.merge, word, place)
                + self.shuffle(&ORDERS.merge, word, place + 8);
            let (lefts, rights) = sides_before(word, place);
            let left = self.sixteen(&left[lefts..]).swizzle_dyn(!order);
            let right = self.sixteen(&right[rights..]).swizzle_dyn(order);
            order.simd_ge(128).select(left, right).store_array(out);
        }
    }

    #[inline(always)]
    fn partition(self, word: u64, ranks: &Chunk, left: &mut Window, right: &mut Window) {
        if self.is_wide() {
            let ranks = self.load(ranks);
            let lefts = ranks.compress_merge(self.mask(!word), ranks);
            let rights = ranks.compress_merge(self.mask(word), ranks);
            lefts.store_slice(&mut left[..WORD]);
            return rights.store_slice(&mut right[..WORD]);
        }
        for (index, sixteen) in ranks.as_chunks::<16>().0.iter().enumerate() {
            let sixteen = self.sixteen(sixteen);
            for place in [16 * index, 16 * index + 8] {
                let sides = sixteen.swizzle_dyn(self.shuffle(&ORDERS.partition, word, place));
                let (lefts, rights) = sides_before(word, place);
                left[lefts..][..8].copy_from_slice(&sides.as_slice()[..8]);
                right[rights..][..8].copy_from_slice(&sides.as_slice()[8..]);
            }
        }
    }

    #[inline(always)]
    fn at_least(self, ranks: &Chunk, threshold: u8) -> u64 {
        self.load(ranks).simd_ge(threshold).to_bitmask()
    }

    #[inline(always)]
    fn plane(self, ranks: &Chunk, first_rank: u8, bit: u8) -> u64 {
        let fields = self.load(ranks) - first_rank;
        (fields & (1 << bit)).simd_eq(1 << bit).to_bitmask()
    }

    #[inline(always)]
    fn spell<const N: usize>(self, planes: [u64; N], table: &[u8; MAX_GROUP_LEN], out: &mut Chunk) {
        let zero = u8x64::splat(self.0, 0);
        let mut fields = zero;
        for (bit, &plane) in planes.iter().rev().enumerate() {
            fields |= self.mask(plane).select(zero + (1 << bit), zero);
        }
        self.look_up(table, fields).store_array(out);
    }

    #[inline(always)]
    fn translate(self, symbols: &Chunk, table: &[u8; 256], largest: u8, out: &mut Chunk) {
        let symbols = self.load(symbols);
        if !self.is_wide() {
            let (columns, mut found) = (symbols & 15, symbols);
            let (rows, mut wanted) = (symbols & 0xF0, u8x64::splat(self.0, 0));
            for row in &table.as_chunks().0[..=usize::from(largest) / 16] {
                found = rows
                    .simd_eq(wanted)
                    .select(self.look_up(row, columns), found);
                wanted += 16;
            }
            return found.store_array(out);
        }
        let indexes = symbols & 127;
        let low = self
            .load(table)
            .concat_swizzle_dyn(self.load(&table[64..]), indexes);
        let high = self
            .load(&table[128..])
            .concat_swizzle_dyn(self.load(&table[192..]), indexes);
        symbols.simd_ge(128).select(high, low).store_array(out);
    }
}
