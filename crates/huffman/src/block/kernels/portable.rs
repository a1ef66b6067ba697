//! The kernel for any processor: eight symbols to an integer where that works, else one by one.

use super::{Chunk, Kernel, MAX_GROUP_LEN, MERGE_ORDER, Window, offsets};

/// Multiplying by this gathers the lowest bit of each byte in the top byte.
const GATHER: u64 = 0x0102_0408_1020_4080;

/// Each byte value with its bits moved to the lowest bits of eight bytes.
static SPREAD: [u64; 256] = {
    let mut spread = [0; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, bit) = (cell / 8, cell % 8);
        spread[byte] |= (byte as u64 >> bit & 1) << (8 * bit);
        cell += 1;
    }
    spread
};

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// One bit for each symbol: the lowest of the byte that `test` makes of it.
#[inline(always)]
fn gather(chunk: &Chunk, test: impl Fn(u8) -> u8) -> u64 {
    let mut bits = *chunk;
    for bit in &mut bits {
        *bit = test(*bit) & 1;
    }
    bits.as_chunks().0.iter().rfold(0, |word, eight| {
        word << 8 | u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56
    })
}

#[inline(always)]
pub(super) fn translate(symbols: &[u8], table: &[u8; 256], out: &mut [u8]) {
    for (out, &symbol) in out.iter_mut().zip(symbols) {
        *out = table[usize::from(symbol)];
    }
}

impl Kernel for Portable {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn merge(self, word: u64, left: &Window, right: &Window, merged: &mut Chunk) {
        // As long as a byte can count, so that indexing it needs no check.
        let mut window = [0; 256];
        for ((byte, lefts, rights), out) in offsets(word).zip(merged.as_chunks_mut::<8>().0) {
            window[..8].copy_from_slice(&left[lefts..][..8]);
            window[8..16].copy_from_slice(&right[rights..][..8]);
            translate(&MERGE_ORDER[byte], &window, out);
        }
    }

    #[inline(always)]
    fn partition(self, word: u64, ranks: &Chunk, left: &mut Window, right: &mut Window) {
        let mut rights = 0;
        for (index, &rank) in ranks.iter().enumerate() {
            left[index - rights] = rank;
            right[rights] = rank;
            rights += (word >> index & 1) as usize;
        }
    }

    #[inline(always)]
    fn at_least(self, ranks: &Chunk, threshold: u8) -> u64 {
        gather(ranks, |rank| u8::from(rank >= threshold))
    }

    #[inline(always)]
    fn plane(self, ranks: &Chunk, first_rank: u8, bit: u8) -> u64 {
        gather(ranks, |rank| {
            u8::from(rank.wrapping_sub(first_rank) & 1 << bit != 0)
        })
    }

    #[inline(always)]
    fn spell<const N: usize>(self, planes: [u64; N], table: &[u8; MAX_GROUP_LEN], out: &mut Chunk) {
        for (index, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let spread = |plane: u64| SPREAD[usize::from((plane >> (8 * index)) as u8)];
            let fields = planes
                .iter()
                .fold(0, |high, &plane| 2 * high + spread(plane));
            for (out, field) in out.iter_mut().zip(fields.to_le_bytes()) {
                *out = table[usize::from(field) % MAX_GROUP_LEN];
            }
        }
    }

    #[inline(always)]
    fn translate(self, symbols: &Chunk, table: &[u8; 256], out: &mut Chunk) {
        translate(symbols, table, out);
    }
}
