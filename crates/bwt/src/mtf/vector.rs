//! The move-to-front list in vectors: its first 32 bytes live in a register.

use fearless_simd::{Level, dispatch, mask8x32, prelude::*, u8x32, u8x64};

use super::{ASCENDING, Copies, List, Order, Pass};

const LANES: usize = 32;

/// For each rank in the head, the shuffle that moves it to the front.
static SHUFFLES: [[u8; LANES]; LANES] = {
    let mut shuffles = [[0; LANES]; LANES];
    let mut cell = 0;
    while cell < LANES * LANES {
        let (rank, lane) = (cell / LANES, cell % LANES);
        shuffles[rank][lane] = match lane {
            0 => rank,
            _ if lane <= rank => lane - 1,
            _ => lane,
        } as u8;
        cell += 1;
    }
    shuffles
};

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

pub(super) fn run<P: Pass>(level: Level, order: &mut Order, pass: P) -> P::Output {
    dispatch!(level, simd => run_with(simd, order, pass))
}

#[inline(always)]
fn run_with<S: Simd, P: Pass>(simd: S, order: &mut Order, pass: P) -> P::Output {
    let head = u8x32::from_slice(simd, &order[..LANES]);
    let mut list = VectorList { simd, head, order };
    let output = pass.run(&mut list);
    list.head.store_slice(&mut list.order[..LANES]);
    output
}

struct VectorList<'a, S: Simd> {
    simd: S,
    /// Ranks 0 to 31.
    head: u8x32<S>,
    /// The other ranks. Its first 32 bytes are stale.
    order: &'a mut Order,
}

impl<S: Simd> VectorList<'_, S> {
    /// The head moved back one place, behind `byte`.
    #[inline(always)]
    fn pushed(&self, byte: u8) -> u8x32<S> {
        u8x32::splat(self.simd, byte).slide::<{ LANES - 1 }>(self.head)
    }

    /// Promotes from beyond the head. Visiting every vector costs less than mispredicting where
    /// to stop.
    #[inline(always)]
    fn promote_far(&mut self, rank: u8, byte: u8) {
        let rank = u8x32::splat(self.simd, rank);
        let mut before = self.head;
        self.head = self.pushed(byte);
        let tail = self.order[LANES..].as_chunks_mut().0.iter_mut();
        for (bytes, ranks) in tail.zip(ASCENDING[LANES..].as_chunks().0) {
            let old = u8x32::load_array_ref(self.simd, bytes);
            let moves = u8x32::load_array_ref(self.simd, ranks).simd_le(rank);
            let new = moves.select(before.slide::<{ LANES - 1 }>(old), old);
            new.store_array(bytes);
            before = old;
        }
    }

    /// The rank of a byte that is beyond the head.
    #[inline(always)]
    fn far_rank(&self, byte: u8) -> u8 {
        let mut found = u8x32::splat(self.simd, 0);
        let tail = self.order[LANES..].as_chunks().0.iter();
        for (bytes, ranks) in tail.zip(ASCENDING[LANES..].as_chunks().0) {
            let here = u8x32::load_array_ref(self.simd, bytes).simd_eq(byte);
            found = here.select(u8x32::load_array_ref(self.simd, ranks), found);
        }
        let lane = found.simd_ne(0).to_bitmask().trailing_zeros();
        found[lane as usize % LANES]
    }
}

impl<S: Simd> List for VectorList<'_, S> {
    #[inline(always)]
    fn promote_byte(&mut self, byte: u8) -> u8 {
        let found = self.head.simd_eq(byte).to_bitmask();
        if found == 0 {
            let rank = self.far_rank(byte);
            self.promote_far(rank, byte);
            return rank;
        }
        // The lanes up to the byte's own move. This is quicker than a shuffle, whose address
        // would have to wait for the rank.
        let moves = mask8x32::from_bitmask(self.simd, found ^ (found - 1));
        self.head = moves.select(self.pushed(byte), self.head);
        found.trailing_zeros() as u8
    }

    #[inline(always)]
    fn promote_rank(&mut self, rank: u8) -> Copies {
        match SHUFFLES.get(usize::from(rank)) {
            Some(lanes) => {
                self.head = self
                    .head
                    .swizzle_dyn(u8x32::load_array_ref(self.simd, lanes))
            }
            None => self.promote_far(rank, self.order[usize::from(rank)]),
        }
        // Indexing the head would make the compiler keep its first byte out of the vector.
        self.head.swizzle_dyn(u8x32::splat(self.simd, 0)).to_array()
    }

    #[inline(always)]
    fn differences(&self, left: &[u8; 64], right: &[u8; 64]) -> u64 {
        let left = u8x64::load_array_ref(self.simd, left);
        !left
            .simd_eq(u8x64::load_array_ref(self.simd, right))
            .to_bitmask()
    }
}
