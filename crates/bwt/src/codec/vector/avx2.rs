//! The vector operations in AVX2.
//!
//! These name the instructions, since `fearless_simd` has no portable form of the high products or
//! of a 16-bit shift that differs by cell.

#[cfg(target_arch = "x86")]
use core::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

use fearless_simd::{Avx2, i8x32, i16x16, kernel, prelude::*, u8x32};

use super::{Cells, Machine, Pass, Queue, Vector};

pub(super) fn run<P: Pass>(avx2: Avx2, pass: P) -> P::Output {
    avx2.vectorize(
        #[inline(always)]
        || pass.run(avx2),
    )
}

impl Machine for Avx2 {
    type Vector = i16x16<Self>;

    #[inline(always)]
    fn load(self, cells: &Cells) -> Self::Vector {
        i16x16::load_array_ref(self, &cells.0)
    }

    #[inline(always)]
    fn splat(self, value: i16) -> Self::Vector {
        i16x16::splat(self, value)
    }

    #[inline(always)]
    fn put_back(self, queue: &mut Queue, rank: u8) {
        let (front, head) = (queue.0[0], bytes_at(self, queue, 0));
        if usize::from(rank) < WIDTH {
            // One whole store, so that the next load can take its bytes straight from it.
            let (ranks, rank) = (ranks_from(self, 0), signed(rank));
            let moved = ranks.simd_lt(rank).select(head.slide::<1>(head), head);
            let new = ranks.simd_eq(rank).select(u8x32::splat(self, front), moved);
            return new.store_slice(&mut queue.0[..WIDTH]);
        }
        head.slide::<1>(bytes_at(self, queue, WIDTH))
            .store_slice(&mut queue.0[..WIDTH]);
        // Visiting all vectors costs less than mispredicting where to stop. These loads may have to
        // wait for earlier stores, but their bytes are not wanted soon.
        for start in (WIDTH..queue.0.len()).step_by(WIDTH) {
            let old = bytes_at(self, queue, start);
            let next = match start + WIDTH < queue.0.len() {
                true => bytes_at(self, queue, start + 1),
                false => old.slide::<1>(old),
            };
            let new = ranks_from(self, start)
                .simd_lt(signed(rank))
                .select(next, old);
            new.store_slice(&mut queue.0[start..][..WIDTH]);
        }
        queue.0[usize::from(rank)] = front;
    }
}

/// The bytes in a vector.
const WIDTH: usize = 32;

/// Comparisons are signed, so ranks count from -128.
#[inline(always)]
fn signed(rank: u8) -> i8 {
    (rank ^ 0x80).cast_signed()
}

#[inline(always)]
fn ranks_from(avx2: Avx2, first: usize) -> i8x32<Avx2> {
    i8x32::from_fn(avx2, |lane| signed((first + lane) as u8))
}

#[inline(always)]
fn bytes_at(avx2: Avx2, queue: &Queue, start: usize) -> u8x32<Avx2> {
    u8x32::from_slice(avx2, &queue.0[start..][..WIDTH])
}

/// Defines methods that give a vector, from expressions that see their operands as `__m256i`.
macro_rules! methods {
    ($(fn $name:ident($first:ident $(, $second:ident)?) $body:block)*) => {$(
        #[inline(always)]
        fn $name(self $(, $second: Self)?) -> Self {
            kernel!(
                #[inline(always)]
                fn kernel(_avx2: Avx2, $first: __m256i $(, $second: __m256i)?) -> __m256i {
                    $body
                }
            );
            kernel(self.simd, self.into() $(, $second.into())?).simd_into(self.simd)
        }
    )*};
}

impl Vector for i16x16<Avx2> {
    #[inline(always)]
    fn cells(self) -> Cells {
        Cells(self.to_array())
    }

    methods! {
        fn add(a, b) { _mm256_adds_epi16(a, b) }
        fn sub(a, b) { _mm256_subs_epi16(a, b) }
        fn and(a, b) { _mm256_and_si256(a, b) }
        fn mean(a, b) { _mm256_avg_epu16(a, b) }
        fn mul_high(a, b) { _mm256_mulhi_epi16(a, b) }
        fn scale(a, b) { _mm256_mulhrs_epi16(a, b) }

        fn exp2_negated(a) {
            let fraction = _mm256_srli_epi16::<2>(_mm256_slli_epi16::<5>(a));
            let mantissa = _mm256_sub_epi16(_mm256_set1_epi16(i16::MAX), fraction);
            // Only 32-bit values shift by counts of their own, so even and odd cells go apart.
            let (whole, even) = (_mm256_srli_epi16::<11>(a), _mm256_set1_epi32(0xFFFF));
            _mm256_blend_epi16::<0b1010_1010>(
                _mm256_srlv_epi32(_mm256_and_si256(mantissa, even), _mm256_and_si256(whole, even)),
                _mm256_srlv_epi32(mantissa, _mm256_srli_epi32::<16>(whole)),
            )
        }

        fn greatest(a) {
            let eight = _mm_max_epi16(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
            // Flipping all bits but the sign makes the greatest signed value the least unsigned.
            let flip = _mm_set1_epi16(i16::MAX);
            let least = _mm_minpos_epu16(_mm_xor_si128(eight, flip));
            _mm256_broadcastw_epi16(_mm_xor_si128(least, flip))
        }

        fn sums_before(a) {
            // Sum within each half, and then add the lower half's total to all of the upper.
            let sums = _mm256_add_epi16(a, _mm256_slli_si256::<2>(a));
            let sums = _mm256_add_epi16(sums, _mm256_slli_si256::<4>(sums));
            let sums = _mm256_add_epi16(sums, _mm256_slli_si256::<8>(sums));
            let totals = _mm256_shuffle_epi8(sums, _mm256_set1_epi16(0x0F0E));
            let carried = _mm256_permute2x128_si256::<0x08>(totals, totals);
            _mm256_add_epi16(_mm256_sub_epi16(sums, a), carried)
        }
    }

    #[inline(always)]
    fn sum(self) -> i32 {
        self.pairwise_widening_add().reduce_sum()
    }

    #[inline(always)]
    fn count_greater(self, other: Self) -> usize {
        kernel!(
            #[inline(always)]
            fn byte_flags(_avx2: Avx2, a: __m256i, b: __m256i) -> i32 {
                _mm256_movemask_epi8(_mm256_cmpgt_epi16(a, b))
            }
        );
        byte_flags(self.simd, self.into(), other.into()).count_ones() as usize / 2
    }
}
