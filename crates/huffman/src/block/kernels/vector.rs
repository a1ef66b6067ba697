//! The kernel for processors that can shuffle bytes. AVX-512 moves 64 symbols in one instruction.
//! The others move each 16 with a shuffle, whose order of lanes follows from 16 bits of the bitmap:
//! through [tables](super::orders), or for AVX2's merge by counting those bits.

use fearless_simd::{Level, dispatch, mask8x64, prelude::*, u8x16, u8x32, u8x64, u32x16, u64x2};

use super::orders::ORDERS;
use super::{Chunk, GroupSymbols, Kernel, Task, WORD, Window, Word, count_ones};

/// How many of the symbols before `place` go left, and how many right. Counting afresh each time
/// takes fewer instructions than a running sum.
#[inline(always)]
fn sides_before(word: &Word, place: usize) -> (usize, usize) {
    let rights = (u64::from_le_bytes(*word) & ((1 << place) - 1)).count_ones() as usize;
    (place - rights, rights)
}

/// The two bytes of `word` that go with a chunk's `index`-th sixteen symbols.
#[inline(always)]
fn bytes_for(word: &Word, index: usize) -> (usize, usize) {
    (word[2 * index].into(), word[2 * index + 1].into())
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
    fn shuffle(self, table: &[u8; 16], indexes: u8x64<S>) -> u8x64<S> {
        u8x64::block_splat(self.sixteen(table)).swizzle_dyn_within_blocks(indexes)
    }

    #[inline(always)]
    fn sixteen(self, bytes: &[u8]) -> u8x16<S> {
        u8x16::from_slice(self.0, &bytes[..16])
    }

    /// In an order, `i` takes the right list's symbol `i`, and `!i`, which is 128 or more, the left's.
    #[inline(always)]
    fn merge_by_table<const LONE: bool>(
        self,
        word: &Word,
        left: &Window,
        right: &Window,
        merged: &mut Chunk,
    ) {
        for (index, out) in merged.as_chunks_mut().0.iter_mut().enumerate() {
            let (first, second) = bytes_for(word, index);
            let order =
                self.sixteen(&ORDERS.merge[0][first]) + self.sixteen(&ORDERS.merge[1][second]);
            let (lefts, rights) = sides_before(word, 16 * index);
            let left = match LONE {
                true => self.sixteen(left),
                false => self.sixteen(&left[lefts..]).swizzle_dyn(!order),
            };
            let right = self.sixteen(&right[rights..]).swizzle_dyn(order);
            order.simd_ge(128).select(left, right).store_array(out);
        }
    }

    /// A symbol's index in its own list is the number of symbols before it from that list.
    #[inline(always)]
    fn merge_by_counting<const LONE: bool>(
        self,
        word: &Word,
        left: &Window,
        right: &Window,
        merged: &mut Chunk,
    ) {
        let (is_right, rights_before) = self.count_bits(word);
        let lefts_before = self.by_place(|place| place % 16) - rights_before;
        let starts = [0, 16, 32, 48].map(
            #[inline(always)]
            |place| sides_before(word, place),
        );
        let left = match LONE {
            true => self.load(left),
            false => self
                .sixteens(left, starts.map(|(lefts, _)| lefts))
                .swizzle_dyn_within_blocks(lefts_before),
        };
        let right = self
            .sixteens(right, starts.map(|(_, rights)| rights))
            .swizzle_dyn_within_blocks(rights_before);
        is_right.select(right, left).store_array(merged);
    }

    /// Sixteen symbols of `list` from each of four places.
    #[inline(always)]
    fn sixteens(self, list: &Window, [a, b, c, d]: [usize; 4]) -> u8x64<S> {
        let low = self.sixteen(&list[a..]).combine(self.sixteen(&list[b..]));
        low.combine(self.sixteen(&list[c..]).combine(self.sixteen(&list[d..])))
    }

    /// The constant whose lane `place` is `value(place)`.
    #[inline(always)]
    fn by_place(self, value: impl Fn(u8) -> u8) -> u8x64<S> {
        let mut lanes = [0; WORD];
        for (lane, place) in lanes.iter_mut().zip(0..) {
            *lane = value(place);
        }
        self.load(&lanes)
    }

    /// For each place of `word`: whether its bit is set, and how many are set before it in its sixteen.
    #[inline(always)]
    fn count_bits(self, word: &Word) -> (mask8x64<S>, u8x64<S>) {
        let bits = u64x2::splat(self.0, u64::from_le_bytes(*word));
        let (low, high): (u8x16<S>, u8x16<S>) = (bits.bitcast(), (bits >> 4).bitcast());
        let nibbles = u8x64::block_splat(low.zip_low(high)) & 15;
        let ones = self.by_place(|place| (place % 16).count_ones() as u8);
        // A 32-bit lane has the counts of one sixteen's four nibbles. The product leaves in each
        // byte the sum of the bytes below it.
        let counts: u32x16<S> = ones.swizzle_dyn_within_blocks(nibbles).bitcast();
        let in_earlier: u8x64<S> = (counts * 0x0101_0100).bitcast();

        let to_places = self.by_place(|place| place / 4);
        let own = nibbles.swizzle_dyn_within_blocks(to_places);
        let bit = self.by_place(|place| 1 << (place % 4));
        let in_own = ones.swizzle_dyn_within_blocks(own & (bit - 1));
        (
            (own & bit).simd_eq(bit),
            in_earlier.swizzle_dyn_within_blocks(to_places) + in_own,
        )
    }

    /// The entries of `table` for the low seven bits of `symbols`. One shuffle covers a row of 16
    /// entries, and each higher bit of a symbol then halves the rows that it can be in.
    #[inline(always)]
    fn translate_half(self, symbols: u8x32<S>, table: &[u8]) -> u8x32<S> {
        let (columns, mut rows) = (symbols & 15, [symbols; 8]);
        for (row, entries) in rows.iter_mut().zip(table[..128].as_chunks::<16>().0) {
            *row = u8x32::block_splat(self.sixteen(entries)).swizzle_dyn_within_blocks(columns);
        }
        for (bit, rows_left) in [(4, 4), (5, 2), (6, 1)] {
            let is_set = (symbols << (7 - bit)).simd_ge(128);
            for row in 0..rows_left {
                rows[row] = is_set.select(rows[2 * row + 1], rows[2 * row]);
            }
        }
        rows[0]
    }
}

impl<S: Simd> Kernel for Vector<S> {
    type GroupTable = GroupSymbols;
    type RankTable = [u8; 256];

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn merge<const LONE: bool>(
        self,
        word: &Word,
        left: &Window,
        right: &Window,
        merged: &mut Chunk,
    ) -> usize {
        match size_of::<S::u8s>() {
            WORD => {
                let bits = u64::from_le_bytes(*word);
                let lefts = self.load(left).expand(self.mask(!bits));
                let both = self.load(right).expand_merge(self.mask(bits), lefts);
                both.store_array(merged);
            }
            // Counting saves loads, but takes too many instructions in vectors of 16.
            32 => self.merge_by_counting::<LONE>(word, left, right, merged),
            _ => self.merge_by_table::<LONE>(word, left, right, merged),
        }
        count_ones(word)
    }

    #[inline(always)]
    fn partition(self, word: &Word, ranks: &Chunk, left: &mut Window, right: &mut Window) -> usize {
        if self.is_wide() {
            let bits = u64::from_le_bytes(*word);
            let ranks = self.load(ranks);
            let lefts = ranks.compress_merge(self.mask(!bits), ranks);
            let rights = ranks.compress_merge(self.mask(bits), ranks);
            lefts.store_slice(&mut left[..WORD]);
            rights.store_slice(&mut right[..WORD]);
            return count_ones(word);
        }
        let mut folds = [self.sixteen(ranks); 4];
        for (index, folded) in folds.iter_mut().enumerate() {
            let (first, second) = bytes_for(word, index);
            // Each of the first eight that goes right moves the gap one place to the front.
            let in_gap = 16 * second + first.count_ones() as usize;
            let order = self.sixteen(&ORDERS.fold_first[first])
                + self.sixteen(&ORDERS.fold_second.as_flattened()[in_gap..]);
            *folded = self.sixteen(&ranks[16 * index..]).swizzle_dyn(order);
        }
        // All of one side and then all of the other, since stores to one cache line are quicker
        // when they follow each other.
        for (index, folded) in folds.iter().enumerate() {
            let (lefts, _) = sides_before(word, 16 * index);
            folded.store_slice(&mut left[lefts..][..16]);
        }
        for (index, folded) in folds.iter().enumerate() {
            let (_, rights) = sides_before(word, 16 * index);
            folded.reverse().store_slice(&mut right[rights..][..16]);
        }
        count_ones(word)
    }

    #[inline(always)]
    fn at_least(self, ranks: &[Chunk], threshold: u8, bitmap: &mut [Word]) {
        for (chunk, word) in ranks.iter().zip(bitmap) {
            *word = self
                .load(chunk)
                .simd_ge(threshold)
                .to_bitmask()
                .to_le_bytes();
        }
    }

    #[inline(always)]
    fn bit_plane(self, ranks: &[Chunk], first_rank: u8, bit: u8, bitmap: &mut [Word]) {
        for (chunk, word) in ranks.iter().zip(bitmap) {
            let indexes = self.load(chunk) - first_rank;
            *word = (indexes & (1 << bit))
                .simd_eq(1 << bit)
                .to_bitmask()
                .to_le_bytes();
        }
    }

    #[inline(always)]
    fn group_table(self, symbols: &GroupSymbols) -> GroupSymbols {
        *symbols
    }

    #[inline(always)]
    fn look_up<const N: usize>(self, planes: [&Word; N], table: &GroupSymbols, out: &mut Chunk) {
        let zero = u8x64::splat(self.0, 0);
        let mut indexes = zero;
        for (bit, &plane) in planes.iter().rev().enumerate() {
            indexes |= self
                .mask(u64::from_le_bytes(*plane))
                .select(zero + (1 << bit), zero);
        }
        self.shuffle(table, indexes).store_array(out);
    }

    #[inline(always)]
    fn rank_table(self, ranks: &[u8; 256]) -> [u8; 256] {
        *ranks
    }

    #[inline(always)]
    fn translate(self, symbols: &Chunk, table: &[u8; 256], out: &mut Chunk) {
        if !self.is_wide() {
            for (symbols, out) in symbols.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
                let symbols = u8x32::load_array_ref(self.0, symbols);
                let mut found = self.translate_half(symbols, table);
                // Most of a text is ASCII.
                let is_high = symbols.simd_ge(128);
                if is_high.any_true() {
                    found = is_high.select(self.translate_half(symbols, &table[128..]), found);
                }
                found.store_array(out);
            }
            return;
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
