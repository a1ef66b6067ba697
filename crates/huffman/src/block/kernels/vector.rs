//! The kernel for processors that can shuffle bytes. AVX-512 moves 64 symbols in one instruction;
//! the others move 16 with a shuffle from a table.

use fearless_simd::{Level, dispatch, mask8x64, prelude::*, u8x16, u8x64};

use super::{Chunk, GroupSymbols, Kernel, Task, WORD, Window, Word, count_ones};

/// The shuffles that move 16 symbols. A table for each 16 bits of a bitmap would not fit the cache,
/// so a shuffle is the sum of two: one for the first byte of those bits, and one for the second.
///
/// `fold_second` comes first, where its address takes the fewest instructions.
#[repr(C, align(64))]
struct Orders {
    /// For each byte, 8 zeros and then the 8 indexes that fill the gap in `fold_first`. The next
    /// byte's zeros follow, so reading 16 from one place later moves the indexes one to the front.
    fold_second: [[u8; 16]; 257],
    /// A partition *folds* its symbols: the left side gathers at the front, and the right side at
    /// the back, in reverse. The first eight symbols so go to both ends, and leave a gap of eight.
    ///
    /// ```text
    /// symbols  a B C d e F g h  I j k L m n o p      capitals go right
    /// first    a d e g h . . . . . . . . F C B
    /// second   . . . . . j k m n o p L I . . .
    /// ```
    fold_first: [[u8; 16]; 256],
    /// In the sum, `i` stands for the right list's symbol `i`, and `!i` for the left one's.
    merge: [[[u8; 16]; 256]; 2],
}

static ORDERS: Orders = {
    let mut orders = Orders {
        fold_second: [[0; 16]; 257],
        fold_first: [[0; 16]; 256],
        merge: [[[0; 16]; 256]; 2],
    };
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, place) = (cell / 8, cell % 8);
        let side = byte >> place & 1;
        // Of the symbols before this one in its eight.
        let rights = (byte % (1 << place) as usize).count_ones() as usize;
        let lefts = place - rights;
        orders.fold_first[byte][[lefts, 15 - rights][side]] = place as u8;
        orders.fold_second[byte][[8 + lefts, 15 - rights][side]] = 8 + place as u8;
        orders.merge[0][byte][place] = [!lefts, rights][side] as u8;
        // The second eight count as if the first had all come from the left. Adding the number
        // that came from the right instead corrects both `i` and `!i`.
        orders.merge[1][byte][8 + place] = [!(8 + lefts), rights][side] as u8;
        orders.merge[0][byte][8 + place] = byte.count_ones() as u8;
        cell += 1;
    }
    orders
};

/// How many of the symbols before `place` go left, and how many right. Counting afresh each time
/// takes fewer instructions than a running sum.
#[inline(always)]
fn sides_before(word: &Word, place: usize) -> (usize, usize) {
    let rights = (u64::from_le_bytes(*word) & ((1 << place) - 1)).count_ones() as usize;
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
    fn shuffle(self, table: &[u8; 16], indexes: u8x64<S>) -> u8x64<S> {
        u8x64::block_splat(self.sixteen(table)).swizzle_dyn_within_blocks(indexes)
    }

    #[inline(always)]
    fn sixteen(self, bytes: &[u8]) -> u8x16<S> {
        u8x16::from_slice(self.0, &bytes[..16])
    }

    /// The entries of `table` for the low seven bits of `symbols`. One shuffle covers a row of 16
    /// entries, and each higher bit of a symbol then halves the rows that it can be in.
    #[inline(always)]
    fn translate_half(self, symbols: u8x64<S>, table: &[u8]) -> u8x64<S> {
        let mut rows = [symbols & 15; 8];
        for (row, entries) in rows.iter_mut().zip(table[..128].as_chunks().0) {
            *row = self.shuffle(entries, *row);
        }
        for (bit, rows_left) in [(16, 4), (32, 2), (64, 1)] {
            let is_clear = (symbols & bit).simd_eq(0);
            for row in 0..rows_left {
                rows[row] = is_clear.select(rows[2 * row], rows[2 * row + 1]);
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
        if self.is_wide() {
            let bits = u64::from_le_bytes(*word);
            let lefts = self.load(left).expand(self.mask(!bits));
            let both = self.load(right).expand_merge(self.mask(bits), lefts);
            both.store_array(merged);
            return count_ones(word);
        }
        for (index, out) in merged.as_chunks_mut().0.iter_mut().enumerate() {
            let [first, second] = word.as_chunks::<2>().0[index].map(usize::from);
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
            let [first, second] = word.as_chunks::<2>().0[index].map(usize::from);
            // Each of the first eight that goes right moves the gap one place to the front.
            let in_gap = 16 * second + first.count_ones() as usize;
            let order = self.sixteen(&ORDERS.fold_first[first])
                + self.sixteen(&ORDERS.fold_second.as_flattened()[in_gap..]);
            *folded = self.sixteen(&ranks[16 * index..]).swizzle_dyn(order);
        }
        // Stores leave the core sooner when those to one cache line follow each other.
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
        let symbols = self.load(symbols);
        if !self.is_wide() {
            let mut found = self.translate_half(symbols, table);
            // Most chunks of text are all ASCII.
            let is_high = symbols.simd_ge(128);
            if is_high.any_true() {
                found = is_high.select(self.translate_half(symbols, &table[128..]), found);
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
