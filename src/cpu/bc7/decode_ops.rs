//! Two multiplications for which x86 has an instruction that the portable SIMD library lacks.
//!
//! The decoder's vectors have 16 lanes at every SIMD level, unlike those of `cpu/bytes.rs`.

use fearless_simd::{i16x16, i32x8, prelude::*};

/// Returns the result of an instruction from the enclosing function, if the SIMD level has it.
macro_rules! x86 {
    ($a:ident, $b:ident, $sse:ident, $avx2:ident) => {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{$avx2, $sse};

            use fearless_simd::i16x8;

            fearless_simd::kernel!(
                #[inline(always)]
                fn whole(token: Avx2, a: [i16; 16], b: [i16; 16]) -> [i16; 16] {
                    let (a, b) = (i16x16::simd_from(token, a), i16x16::simd_from(token, b));
                    i16x16::simd_from(token, $avx2(a.into(), b.into())).into()
                }
            );
            fearless_simd::kernel!(
                #[inline(always)]
                fn half(token: Sse4_2, a: [i16; 8], b: [i16; 8]) -> [i16; 8] {
                    let (a, b) = (i16x8::simd_from(token, a), i16x8::simd_from(token, b));
                    i16x8::simd_from(token, $sse(a.into(), b.into())).into()
                }
            );
            let simd = $a.token();
            if let Some(token) = simd.level().as_avx2() {
                return whole(token, $a.into(), $b.into()).simd_into(simd);
            }
            if let Some(token) = simd.level().as_sse4_2() {
                let (a, b) = ($a.split(), $b.split());
                let low = i16x8::simd_from(simd, half(token, a.0.into(), b.0.into()));
                return low.combine(half(token, a.1.into(), b.1.into()));
            }
        }
    };
}

/// The dot product of two unsigned bytes with two others, which are below 128. It must fit in 15
/// bits.
#[inline(always)]
pub(in crate::cpu) fn dot_bytes<S: Simd>(a: i16x16<S>, b: i16x16<S>) -> i16x16<S> {
    x86!(a, b, _mm_maddubs_epi16, _mm256_maddubs_epi16);
    (a & 255) * (b & 255) + (a.cast_unsigned() >> 8).cast_signed() * (b >> 8)
}

/// Multiplies `a` by `b / 32768`, rounding halves up.
#[inline(always)]
pub(in crate::cpu) fn scale<S: Simd>(a: i16x16<S>, b: i16x16<S>) -> i16x16<S> {
    x86!(a, b, _mm_mulhrs_epi16, _mm256_mulhrs_epi16);
    let (a, b): ((i32x8<S>, _), (i32x8<S>, _)) = (a.widen(), b.widen());
    ((a.0 * b.0 + 16384) >> 15).narrow((a.1 * b.1 + 16384) >> 15)
}
