//! Arithmetic that gives the same result at every SIMD level and in the shaders.
//!
//! A float holds only integers below 2²⁴, or such a value times a power of two. Every sum and
//! product is then exact, so fusing and reordering change nothing.

use fearless_simd::prelude::*;

use super::bytes::x86;
use super::lanes::{Float, Int, Short};

/// A Q15 fixed-point multiply: `a` times `b / 32768`, rounded. Neither may be -32768.
#[inline(always)]
pub(super) fn scale<S: Simd>(a: Short<S>, b: impl SimdInto<Short<S>, S>) -> Short<S> {
    let b = b.simd_into(a.token());
    x86!(a, b, _mm_mulhrs_epi16, _mm256_mulhrs_epi16, _mm512_mulhrs_epi16);
    #[cfg(target_arch = "aarch64")]
    super::bytes::native!(as_neon, Neon, i16x8, |a, b| std::arch::aarch64::vqrdmulhq_s16(a, b));
    let (low, high) = a.widening_mul(b);
    ((low + 0x4000) >> 15).narrow((high + 0x4000) >> 15)
}

/// `n / d` rounded down, for `|n| + d < 2²⁴` and `d >= 1`. In that range the division's rounding
/// error is too small to carry a quotient up to the next integer.
#[inline(always)]
pub(super) fn divide<S: Simd>(n: Float<S>, d: Float<S>) -> Float<S> {
    (n / d).floor()
}

/// `n / d` as a Q15 fraction for [`scale`], rounded, and capped at 32767. Both must be positive,
/// and `n` at most 128.
#[inline(always)]
pub(super) fn fraction<S: Simd>(n: impl SimdInto<Short<S>, S>, d: Short<S>) -> Short<S> {
    let simd = d.token();
    let (n, d): (Int<S>, Int<S>) = (n.simd_into(simd).bitcast(), d.bitcast());
    let even = fraction_wide::<S>(n & 0xffff, d & 0xffff);
    let odd = fraction_wide::<S>(n >> 16, d >> 16);
    (even | odd << 16).bitcast()
}

/// The largest magnitude of the three.
#[inline(always)]
pub(super) fn peak<S: Simd, V: SimdBase<S>>(v: [V; 3]) -> V {
    v[0].abs().max(v[1].abs()).max(v[2].abs())
}

// CPU only.

/// `a * b / 65536`, rounded down.
#[inline(always)]
pub(super) fn multiply_high<S: Simd>(a: Short<S>, b: Short<S>) -> Short<S> {
    x86!(a, b, _mm_mulhi_epi16, _mm256_mulhi_epi16, _mm512_mulhi_epi16);
    let (low, high) = a.widening_mul(b);
    (low >> 16).narrow(high >> 16)
}

/// A logical shift to the right.
#[inline(always)]
pub(super) fn shift_down<S: Simd>(value: Short<S>, bits: u32) -> Short<S> {
    (value.cast_unsigned() >> bits).cast_signed()
}

#[inline(always)]
fn fraction_wide<S: Simd>(n: Int<S>, d: Int<S>) -> Int<S> {
    let top: Float<S> = ((n << 15) + (d >> 1)).to_float();
    (top / d.to_float::<Float<S>>()).min(32767.0).to_int()
}

#[inline(always)]
pub(super) fn dot<S: Simd, V: SimdBase<S>>(a: [V; 3], b: [V; 3]) -> V {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
