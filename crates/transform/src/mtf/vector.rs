//! The move-to-front list in vectors: eight of 32 bytes, of which most steps touch only the first.

use fearless_simd::{Level, dispatch, i8x32, prelude::*, u8x32, u8x64};

use super::{ASCENDING, List, Order, Pass};

const LANES: usize = 32;
const TAIL_VECTORS: usize = size_of::<Order>() / LANES - 1;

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
    let (head, tail) = order.split_at_mut(LANES);
    let mut list = VectorList {
        simd,
        head: u8x32::from_slice(simd, head),
        tail: [u8x32::splat(simd, 0); _],
    };
    for (vector, bytes) in list.tail.iter_mut().zip(tail.as_chunks().0) {
        *vector = u8x32::load_array_ref(simd, bytes);
    }
    let output = pass.run(&mut list);
    list.head.store_slice(head);
    for (vector, bytes) in list.tail.iter().zip(tail.as_chunks_mut().0) {
        vector.store_array(bytes);
    }
    output
}

/// Work on the tail visits all of its vectors, which costs less than mispredicting where to stop.
/// No lane is ever picked by an index: the compiler would then keep the list in memory, byte by
/// byte, and not in registers.
struct VectorList<S: Simd> {
    simd: S,
    /// Ranks 0 to 31.
    head: u8x32<S>,
    tail: [u8x32<S>; TAIL_VECTORS],
}

impl<S: Simd> VectorList<S> {
    #[inline(always)]
    fn splat(&self, byte: u8) -> u8x32<S> {
        u8x32::splat(self.simd, byte)
    }

    /// The ranks of the lanes of `tail[index]`.
    #[inline(always)]
    fn ranks(&self, index: usize) -> u8x32<S> {
        u8x32::from_slice(self.simd, &ASCENDING[LANES * (index + 1)..][..LANES])
    }

    /// Promotes from the tail. `rank` and `byte` are the same in every lane.
    #[inline(always)]
    fn promote_far(&mut self, rank: u8x32<S>, byte: u8x32<S>) {
        let mut before = self.head;
        self.head = push(byte, before);
        for index in 0..TAIL_VECTORS {
            let old = self.tail[index];
            self.tail[index] = self
                .ranks(index)
                .simd_le(rank)
                .select(push(before, old), old);
            before = old;
        }
    }

    /// The rank of a byte in the tail, in every lane.
    #[inline(always)]
    fn far_rank(&self, byte: u8x32<S>) -> u8x32<S> {
        let mut found = self.splat(0);
        for index in 0..TAIL_VECTORS {
            found = self.tail[index]
                .simd_eq(byte)
                .select(self.ranks(index), found);
        }
        found.swizzle_dyn(self.splat(found.simd_ne(0).to_bitmask().trailing_zeros() as u8))
    }
}

/// Shifts `vector` up by one lane, and brings the last lane of `before` into lane 0.
#[inline(always)]
fn push<S: Simd>(before: u8x32<S>, vector: u8x32<S>) -> u8x32<S> {
    before.slide::<{ LANES - 1 }>(vector)
}

impl<S: Simd> List for VectorList<S> {
    #[inline(always)]
    fn promote_byte(&mut self, byte: u8) -> u8 {
        let byte = self.splat(byte);
        let found = self.head.simd_eq(byte).to_bitmask();
        if found == 0 {
            let rank = self.far_rank(byte);
            self.promote_far(rank, byte);
            return rank.to_array()[0];
        }
        // The lanes up to the byte's own move. x86 compares only signed bytes in one step.
        let rank = found.trailing_zeros() as u8;
        let ranks: i8x32<S> = u8x32::from_slice(self.simd, &ASCENDING[..LANES]).bitcast();
        let stays = ranks.simd_gt(rank.cast_signed());
        self.head = stays.select(self.head, push(byte, self.head));
        rank
    }

    #[inline(always)]
    fn differences(&self, left: &[u8; 64], right: &[u8; 64]) -> u64 {
        let left = u8x64::load_array_ref(self.simd, left);
        !left
            .simd_eq(u8x64::load_array_ref(self.simd, right))
            .to_bitmask()
    }
}
