//! The kernel for any processor: eight symbols to an integer.

use rumple_bitio::pack_flags;

use super::{Chunk, HAS_SLACK, Kernel, MAX_GROUP_LEN, Window};

const ONES: u64 = u64::MAX / 255;

/// Eight symbols for the left side and eight for the right. Compilers keep the pair in a vector.
type Sides = [u64; 2];

/// How the symbols under one byte of a bitmap are packed at the low end of their side.
///
/// Each moves down by the number of symbols below it that go the other way, in steps of 1, 2 and 4
/// places as the bits of that number say. In that order no two collide.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Route {
    /// For each step, the places that a symbol leaves.
    movers: [Sides; 3],
    /// The places of the symbols that go right.
    rights: u64,
    /// How many those are, as there may be no instruction to count them.
    count: u8,
}

static ROUTES: [Route; 256] = {
    let mut routes = [Route {
        movers: [[0; 2]; 3],
        rights: 0,
        count: 0,
    }; 256];
    let mut cell = 0;
    while cell < 256 * 8 * 3 {
        let (byte, place, step) = (cell / 24, cell / 3 % 8, cell % 3);
        let side = byte >> place & 1;
        let rights_below = (byte % (1 << place) as usize).count_ones() as usize;
        let distance = [rights_below, place - rights_below][side];
        if distance >> step & 1 == 1 {
            routes[byte].movers[step][side] |= 0xFF << (8 * (place - distance % (1 << step)));
        }
        routes[byte].rights |= (0xFF * side as u64) << (8 * place);
        routes[byte].count = byte.count_ones() as u8;
        cell += 1;
    }
    routes
};

/// The route for each byte of `word`, with how many symbols went left and right before it.
#[inline(always)]
fn routes(word: u64) -> impl Iterator<Item = (&'static Route, usize, usize)> {
    let (mut bytes, mut rights) = (word, 0);
    (0..8).map(move |index: u8| {
        let (route, before) = (&ROUTES[usize::from(bytes as u8)], rights);
        bytes >>= 8;
        rights += route.count;
        (route, usize::from(8 * index - before), usize::from(before))
    })
}

#[inline(always)]
fn first_eight(list: &[u8]) -> u64 {
    u64::from_le_bytes(*list.first_chunk().expect(HAS_SLACK))
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// One bit for each symbol: the lowest of the byte that `test` makes of it.
#[inline(always)]
fn gather(chunk: &Chunk, test: impl Fn(u8) -> u8) -> u64 {
    let mut bits = *chunk;
    for bit in &mut bits {
        *bit = test(*bit) & 1;
    }
    let eights = bits.as_chunks().0;
    u64::from_le_bytes(core::array::from_fn(|byte| {
        pack_flags(u64::from_le_bytes(eights[byte]))
    }))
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
        for ((route, lefts, rights), out) in routes(word).zip(merged.as_chunks_mut().0) {
            let mut sides = [first_eight(&left[lefts..]), first_eight(&right[rights..])];
            for (step, movers) in route.movers.iter().enumerate().rev() {
                for (side, movers) in sides.iter_mut().zip(movers) {
                    *side ^= (*side ^ *side << (8 << step)) & movers;
                }
            }
            *out = (sides[0] & !route.rights | sides[1] & route.rights).to_le_bytes();
        }
    }

    #[inline(always)]
    fn partition(self, word: u64, ranks: &Chunk, left: &mut Window, right: &mut Window) {
        for ((route, lefts, rights), eight) in routes(word).zip(ranks.as_chunks().0) {
            let mut sides = [u64::from_le_bytes(*eight); 2];
            for (step, movers) in route.movers.iter().enumerate() {
                for (side, movers) in sides.iter_mut().zip(movers) {
                    *side ^= ((*side ^ *side << (8 << step)) & movers) >> (8 << step);
                }
            }
            left[lefts..][..8].copy_from_slice(&sides[0].to_le_bytes());
            right[rights..][..8].copy_from_slice(&sides[1].to_le_bytes());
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
            let spread =
                |plane: u64| ROUTES[usize::from((plane >> (8 * index)) as u8)].rights & ONES;
            let fields = planes
                .iter()
                .fold(0, |high, &plane| 2 * high + spread(plane));
            for (out, field) in out.iter_mut().zip(fields.to_le_bytes()) {
                *out = table[usize::from(field) % MAX_GROUP_LEN];
            }
        }
    }

    #[inline(always)]
    fn translate(self, symbols: &Chunk, table: &[u8; 256], _largest: u8, out: &mut Chunk) {
        translate(symbols, table, out);
    }
}
