//! The decoder's list in vectors: a head, where one shuffle promotes any rank, and a tail.
//!
//! The tail is dealt out over eight vectors, as cards are. These are the places in the tail that
//! each lane holds:
//!
//! ```text
//! vector 0:  0  8 16 ...
//! vector 1:  1  9 17 ...
//!     ...
//! vector 7:  7 15 23 ...
//! ```
//!
//! So to move back one place, a byte goes to the same lane of the next vector. Only the last
//! vector's bytes have to change lanes, which is the slow kind of move.

use fearless_simd::{Level, dispatch, i8x32, prelude::*, u8x16, u8x64};

use super::{Order, RankList, RankPass};

const HEAD_LEN: usize = 16;
const LANES: usize = 32;
const VECTORS: usize = 8;

/// For each rank in the head, the shuffle that moves it to the front.
static SHUFFLES: [[u8; HEAD_LEN]; HEAD_LEN] = {
    let mut shuffles = [[0; HEAD_LEN]; HEAD_LEN];
    let mut cell = 0;
    while cell < HEAD_LEN * HEAD_LEN {
        let (rank, lane) = (cell / HEAD_LEN, cell % HEAD_LEN);
        shuffles[rank][lane] = match lane {
            0 => rank,
            _ if lane <= rank => lane - 1,
            _ => lane,
        } as u8;
        cell += 1;
    }
    shuffles
};

/// The place of each lane of the tail, as [`signed`] gives it.
static PLACES: [[i8; LANES]; VECTORS] = {
    let mut places = [[0; LANES]; VECTORS];
    let mut place = 0;
    while place < LANES * VECTORS {
        places[place % VECTORS][place / VECTORS] = signed(place);
        place += 1;
    }
    places
};

/// `place - 128`, since x86 compares only signed bytes in one step.
const fn signed(place: usize) -> i8 {
    (place as i8).wrapping_add(i8::MIN)
}

/// This processor's vector level, if it can shuffle bytes.
pub(super) fn level() -> Option<Level> {
    let level = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    level.as_sse4_2()?;
    (!level.is_fallback()).then_some(level)
}

/// Every level that this processor can run.
#[cfg(test)]
pub(super) fn testable_levels() -> impl Iterator<Item = Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lower = [
        best.as_avx2().map(Level::Avx2),
        best.as_sse4_2().map(Level::Sse4_2),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let lower = [None];
    lower.into_iter().flatten().chain([best])
}

pub(super) fn run<P: RankPass>(level: Level, order: &mut Order, pass: P) -> P::Output {
    let (head, tail) = order.split_at_mut(HEAD_LEN);
    let mut dealt = [[0; LANES]; VECTORS];
    for (lane, bytes) in tail.as_chunks::<VECTORS>().0.iter().enumerate() {
        for (vector, byte) in dealt.iter_mut().zip(bytes) {
            vector[lane] = byte.cast_signed();
        }
    }
    let output = dispatch!(level, simd => run_with(simd, head, &mut dealt, pass));
    for (lane, bytes) in tail.as_chunks_mut::<VECTORS>().0.iter_mut().enumerate() {
        *bytes = core::array::from_fn(|vector| dealt[vector][lane].cast_unsigned());
    }
    output
}

#[inline(always)]
fn run_with<S: Simd, P: RankPass>(
    simd: S,
    head: &mut [u8],
    tail: &mut [[i8; LANES]; VECTORS],
    pass: P,
) -> P::Output {
    let mut list = VectorList {
        simd,
        head: u8x16::from_slice(simd, head),
        tail,
    };
    let output = pass.run(&mut list);
    list.head.store_slice(head);
    output
}

struct VectorList<'a, S: Simd> {
    simd: S,
    /// Ranks 0 to 15.
    head: u8x16<S>,
    /// Place `p` holds rank `16 + p`.
    tail: &'a mut [[i8; LANES]; VECTORS],
}

impl<S: Simd> VectorList<'_, S> {
    /// Visits every vector, which costs less than mispredicting where to stop.
    #[inline(always)]
    fn promote_from_tail(&mut self, place: usize) {
        let simd = self.simd;
        let byte = self.tail[place % VECTORS][place / VECTORS % LANES].cast_unsigned();
        let place = i8x32::splat(simd, signed(place));
        let head: i8x32<S> = self.head.combine(self.head).bitcast();
        let last = i8x32::load_array_ref(simd, &self.tail[VECTORS - 1]);
        let mut before = head.slide::<{ LANES - 1 }>(last);
        for (vector, places) in self.tail.iter_mut().zip(&PLACES) {
            let old = i8x32::load_array_ref(simd, vector);
            let stays = i8x32::load_array_ref(simd, places).simd_gt(place);
            stays.select(old, before).store_array(vector);
            before = old;
        }
        self.head = u8x16::splat(simd, byte).slide::<{ HEAD_LEN - 1 }>(self.head);
    }
}

impl<S: Simd> RankList for VectorList<'_, S> {
    #[inline(always)]
    fn front(&self) -> u8 {
        // The shuffle costs nothing once optimised. Without it, the compiler would keep lane 0
        // apart from the others, and put the head together again at every step.
        self.head.swizzle_dyn(u8x16::splat(self.simd, 0)).to_array()[0]
    }

    #[inline(always)]
    fn promote(&mut self, rank: usize) {
        match SHUFFLES.get(rank) {
            Some(lanes) => {
                let lanes = u8x16::load_array_ref(self.simd, lanes);
                self.head = self.head.swizzle_dyn(lanes);
            }
            None => self.promote_from_tail(rank - HEAD_LEN),
        }
    }

    #[inline(always)]
    fn above(&self, bytes: &[u8; 64], floor: u8) -> u64 {
        !u8x64::load_array_ref(self.simd, bytes)
            .simd_le(floor)
            .to_bitmask()
    }
}
