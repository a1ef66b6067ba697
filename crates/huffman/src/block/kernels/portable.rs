//! The kernel for any processor: eight symbols to a 64-bit word (SWAR, "SIMD within a register").
//!
//! Eight symbols are partitioned by *folding* them: those that go left gather at the low end of the
//! word, and those that go right at the high end, in reverse.
//!
//! ```text
//! symbols  a B C d e F g h      capitals go right
//! folded   a d e g h F C B
//! ```
//!
//! Three rounds of swaps do that for any eight (an inverse butterfly network): between bytes that
//! are 1 place apart, then 2, then 4. The same rounds backwards unfold a word, which is a merge.

use super::{Chunk, GroupSymbols, HAS_SLACK, Kernel, MAX_GROUP_LEN, Window, Word};

/// 1 in every byte.
const ONES: u64 = u64::MAX / 255;

/// What each value of a bitmap's byte means for its eight symbols. A mask is 0xFF in each place that
/// it selects.
///
/// With a table for each field, the compiler can swap two words at once where there are vectors.
struct Routes {
    /// For each round, a mask of the places that swap. The first two rounds select only the lower
    /// place of each pair.
    swaps: [[u64; 256]; 3],
    /// A mask of the places of a folded word that hold the left side.
    folded_lefts: [u64; 256],
    /// How many symbols go each way, as there may be no instruction to count bits.
    sides: [Sides; 256],
}

/// `rights << 8 | lefts`, so that one addition counts both.
#[derive(Clone, Copy)]
struct Sides(u32);

impl Sides {
    const fn count(self, side: usize) -> usize {
        (self.0 >> (8 * side)) as u8 as usize
    }
}

static ROUTES: Routes = {
    let mut routes = Routes {
        swaps: [[0; 256]; 3],
        folded_lefts: [0; 256],
        sides: [Sides(0); 256],
    };
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, place) = (cell / 8, cell % 8);
        let side = byte >> place & 1;
        let earlier = routes.sides[byte].count(side);
        let target = [earlier, 7 - earlier][side];
        // Each round gives the symbol's place one more bit of its target, from the lowest up.
        let (mut round, mut now) = (0, place);
        while round < 3 {
            let distance = 1 << round;
            if (now ^ target) & distance != 0 {
                if round == 2 || now & distance == 0 {
                    routes.swaps[round][byte] |= 0xFF << (8 * now);
                }
                now ^= distance;
            }
            round += 1;
        }
        routes.folded_lefts[byte] |= [0xFF, 0][side] << (8 * target);
        routes.sides[byte].0 += 1 << (8 * side);
        cell += 1;
    }
    routes
};

/// For each byte, a mask of the places whose bit is set.
static SET_PLACES: [u64; 256] = spread_bits(8, 0xFF);

/// For each byte, its bits one to a nibble.
static NIBBLES: [u64; 256] = spread_bits(4, 1);

/// For each byte, `one` at every multiple of `stride` bits whose bit of the byte is set.
const fn spread_bits(stride: u32, one: u64) -> [u64; 256] {
    let (mut spread, mut byte) = ([0; 256], 1);
    while byte < 256 {
        spread[byte] = spread[byte / 2] << stride | [0, one][byte % 2];
        byte += 1;
    }
    spread
}

/// The bits of `chosen` under `mask`, and those of `other` elsewhere.
#[inline(always)]
fn select(mask: u64, chosen: u64, other: u64) -> u64 {
    other ^ (other ^ chosen) & mask
}

/// Swaps the bits under `mask` with those `shift` places higher.
#[inline(always)]
fn delta_swap(bits: u64, mask: u64, shift: u32) -> u64 {
    let difference = (bits ^ bits >> shift) & mask;
    bits ^ difference ^ difference << shift
}

/// One round of the swaps for a bitmap's `byte`. Doing it again undoes it.
#[inline(always)]
fn swap(eight: u64, byte: u8, round: usize) -> u64 {
    let (mask, shift) = (ROUTES.swaps[round][usize::from(byte)], 8 << round);
    if round == 2 {
        return select(mask, eight.rotate_left(shift), eight);
    }
    delta_swap(eight, mask, shift)
}

#[inline(always)]
fn fold(eight: u64, byte: u8) -> u64 {
    swap(swap(swap(eight, byte, 0), byte, 1), byte, 2)
}

#[inline(always)]
fn unfold(folded: u64, byte: u8) -> u64 {
    swap(swap(swap(folded, byte, 2), byte, 1), byte, 0)
}

#[inline(always)]
fn first_eight(list: &[u8]) -> u64 {
    u64::from_le_bytes(*list.first_chunk().expect(HAS_SLACK))
}

/// Sets the bit of each rank that passes `test`.
#[inline(always)]
fn write_bitmap(ranks: &[Chunk], bitmap: &mut [Word], test: impl Fn(u8) -> bool) {
    for (chunk, word) in ranks.iter().zip(&mut *bitmap) {
        let mut flags = *chunk;
        for (index, flag) in flags.iter_mut().enumerate() {
            *flag = if test(*flag) { 1 << (index / 8) } else { 0 };
        }
        let eights = flags.as_chunks().0.iter();
        *word = eights
            .fold(0, |matrix, &eight| matrix | u64::from_le_bytes(eight))
            .to_le_bytes();
    }
    // The flag of symbol `8 * row + column` is now bit `row` of byte `column`. Transposing that
    // matrix swaps the corners of its blocks of 2 by 2 bits, then of 4 by 4, then of the whole.
    // In a loop of its own, that is done in vectors too.
    for word in bitmap {
        let mut matrix = delta_swap(u64::from_le_bytes(*word), 0x00AA_00AA_00AA_00AA, 7);
        matrix = delta_swap(matrix, 0x0000_CCCC_0000_CCCC, 14);
        *word = delta_swap(matrix, 0x0000_0000_F0F0_F0F0, 28).to_le_bytes();
    }
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    /// Two symbols for each two indexes: the first of them in the low nibble, and the low byte.
    type GroupTable = [u16; MAX_GROUP_LEN * MAX_GROUP_LEN];

    /// Each rank in each of four places, since one store of four bytes is faster than four of one.
    type RankTable = [[u32; 256]; 4];

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn merge<const LONE: bool>(
        self,
        word: &Word,
        left: &Window,
        right: &Window,
        merged: &mut Chunk,
    ) -> usize {
        let mut taken = Sides(0);
        for (index, out) in merged.as_chunks_mut().0.iter_mut().enumerate() {
            let byte = word[index];
            let folded = select(
                ROUTES.folded_lefts[usize::from(byte)],
                first_eight(&left[if LONE { 0 } else { taken.count(0) }..]),
                first_eight(&right[taken.count(1)..]).swap_bytes(),
            );
            *out = unfold(folded, byte).to_le_bytes();
            taken.0 += ROUTES.sides[usize::from(byte)].0;
        }
        taken.count(1)
    }

    #[inline(always)]
    fn partition(self, word: &Word, ranks: &Chunk, left: &mut Window, right: &mut Window) -> usize {
        let mut sent = Sides(0);
        for (index, eight) in ranks.as_chunks().0.iter().enumerate() {
            let folded = fold(u64::from_le_bytes(*eight), word[index]);
            left[sent.count(0)..][..8].copy_from_slice(&folded.to_le_bytes());
            right[sent.count(1)..][..8].copy_from_slice(&folded.to_be_bytes());
            sent.0 += ROUTES.sides[usize::from(word[index])].0;
        }
        sent.count(1)
    }

    #[inline(always)]
    fn at_least(self, ranks: &[Chunk], threshold: u8, bitmap: &mut [Word]) {
        write_bitmap(ranks, bitmap, |rank| rank >= threshold);
    }

    #[inline(always)]
    fn bit_plane(self, ranks: &[Chunk], first_rank: u8, bit: u8, bitmap: &mut [Word]) {
        write_bitmap(ranks, bitmap, |rank| {
            rank.wrapping_sub(first_rank) & 1 << bit != 0
        });
    }

    #[inline(always)]
    fn group_table(self, symbols: &GroupSymbols) -> Self::GroupTable {
        let mut pairs = [0; _];
        for (row, &second) in pairs.chunks_exact_mut(MAX_GROUP_LEN).zip(symbols) {
            for (pair, &first) in row.iter_mut().zip(symbols) {
                *pair = u16::from_le_bytes([first, second]);
            }
        }
        pairs
    }

    #[inline(always)]
    fn look_up<const N: usize>(
        self,
        planes: [&Word; N],
        table: &Self::GroupTable,
        out: &mut Chunk,
    ) {
        let eight_of = |index: usize| u64::from(table[index] as u8) * ONES;
        for (index, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let choose =
                |plane: &Word, one, zero| select(SET_PLACES[usize::from(plane[index])], one, zero);
            // Choosing among up to four symbols takes less than looking them up.
            *out = match planes[..] {
                [only] => choose(only, eight_of(1), eight_of(0)),
                [high, low] => choose(
                    high,
                    choose(low, eight_of(3), eight_of(2)),
                    choose(low, eight_of(1), eight_of(0)),
                ),
                _ => {
                    let nibbles = |plane: &Word| NIBBLES[usize::from(plane[index])];
                    let indexes = (planes.iter()).fold(0, |high, &plane| 2 * high + nibbles(plane));
                    for (out, two) in out.as_chunks_mut().0.iter_mut().zip(indexes.to_le_bytes()) {
                        *out = table[usize::from(two)].to_le_bytes();
                    }
                    continue;
                }
            }
            .to_le_bytes();
        }
    }

    #[inline(always)]
    fn rank_table(self, ranks: &[u8; 256]) -> Self::RankTable {
        let mut table = [[0; 256]; 4];
        for (place, row) in table.iter_mut().enumerate() {
            for (placed, &rank) in row.iter_mut().zip(ranks) {
                *placed = u32::from(rank) << (8 * place);
            }
        }
        table
    }

    #[inline(always)]
    fn translate(self, symbols: &Chunk, table: &Self::RankTable, out: &mut Chunk) {
        for (four, out) in symbols.as_chunks::<4>().0.iter().zip(out.as_chunks_mut().0) {
            let four = u32::from_le_bytes(*four);
            let rank = |place: usize| table[place][usize::from((four >> (8 * place)) as u8)];
            *out = (rank(0) | rank(1) | rank(2) | rank(3)).to_le_bytes();
        }
    }
}
