//! The kernel for processors that can shuffle bytes. AVX-512 moves 64 symbols in one instruction;
//! the others move 8 with a shuffle from a table.

use fearless_simd::{Level, dispatch, mask8x64, prelude::*, u8x16, u8x64};

use super::{Chunk, Kernel, MAX_GROUP_LEN, MERGE_ORDER, Task, WORD, Window, offsets, portable};

/// For each byte of a bitmap, the shuffle that undoes [`MERGE_ORDER`].
static PARTITION_ORDER: [[u8; 16]; 256] = {
    let mut orders = [[0; 16]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, bit) = (cell / 8, cell % 8);
        orders[byte][MERGE_ORDER[byte][bit] as usize] = bit as u8;
        cell += 1;
    }
    orders
};

/// The levels with a byte shuffle that this processor runs, the fastest first.
pub(super) fn levels() -> impl Iterator<Item = Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        best.as_avx512().map(Level::Avx512),
        best.as_avx2().map(Level::Avx2),
        best.as_sse4_2().map(Level::Sse4_2),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [(!best.is_fallback()).then_some(best)];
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

    /// The first eight bytes of `low`, then those of `high`.
    #[inline(always)]
    fn halves(self, low: &[u8], high: &[u8]) -> u8x16<S> {
        let mut bytes = [0; 16];
        bytes[..8].copy_from_slice(&low[..8]);
        bytes[8..].copy_from_slice(&high[..8]);
        u8x16::load_array(self.0, bytes)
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
        for ((byte, lefts, rights), out) in offsets(word).zip(merged.as_chunks_mut::<8>().0) {
            let window = self.halves(&left[lefts..], &right[rights..]);
            let order = self.halves(&MERGE_ORDER[byte], &[0; 8]);
            out.copy_from_slice(&window.swizzle_dyn(order).as_slice()[..8]);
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
        for ((byte, lefts, rights), eight) in offsets(word).zip(ranks.as_chunks::<8>().0) {
            let order = u8x16::load_array_ref(self.0, &PARTITION_ORDER[byte]);
            let sides = self.halves(eight, &[0; 8]).swizzle_dyn(order);
            left[lefts..][..8].copy_from_slice(&sides.as_slice()[..8]);
            right[rights..][..8].copy_from_slice(&sides.as_slice()[8..]);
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
        let table = u8x64::block_splat(u8x16::load_array_ref(self.0, table));
        table.swizzle_dyn_within_blocks(fields).store_array(out);
    }

    #[inline(always)]
    fn translate(self, symbols: &Chunk, table: &[u8; 256], out: &mut Chunk) {
        if !self.is_wide() {
            return portable::translate(symbols, table, out);
        }
        let symbols = self.load(symbols);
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
