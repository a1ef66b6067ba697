//! A hint that memory will soon be read. It changes no result, and does nothing without `simd`.

/// Starts to load `items[index]` into the second-level cache. The index may be out of range.
///
/// Unlike a load, this does not hold up the instructions after it, so many more cache misses can
/// overlap.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    hint(items.as_ptr().wrapping_add(index).cast());
}

#[cfg(all(feature = "simd", target_arch = "x86_64"))]
#[inline(always)]
fn hint(address: *const i8) {
    use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn hint_sse2(_sse2: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T1>(address);
        }
    );
    if let Some(sse2) = const { fearless_simd::Level::baseline() }.as_sse2() {
        hint_sse2(sse2, address);
    }
}

#[cfg(not(all(feature = "simd", target_arch = "x86_64")))]
#[inline(always)]
fn hint(_address: *const i8) {}
