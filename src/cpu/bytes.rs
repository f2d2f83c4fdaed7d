//! Operations on 16-bit lanes that hold two bytes each, and others for which x86 has an instruction
//! that the portable SIMD library lacks. Each has a portable form that gives the same result.

use fearless_simd::prelude::*;

use super::lanes::{Float, Int, Short, float};

/// Returns `$body` from the enclosing function if the SIMD level is `$level`. In the body, the one
/// or two operands are that level's own vectors.
macro_rules! native {
    ($level:ident, $token:ident, $vector:ident, |$a:ident $(, $b:ident)?| $body:expr) => {
        // A level has the tokens of the narrower ones too, but not their vectors.
        if let Some(token) = $a.token().level().$level()
            && <fearless_simd::$vector<S> as SimdBase<S>>::LEN == Short::<S>::LEN
        {
            type Vector = fearless_simd::$vector<fearless_simd::$token>;
            fearless_simd::kernel!(
                #[inline(always)]
                fn apply(token: $token, $a: Vector $(, $b: Vector)?) -> Vector {
                    let $a = $a.into();
                    $(let $b = $b.into();)?
                    $body.simd_into(token)
                }
            );
            let result = apply(
                token,
                Vector::from_slice(token, $a.as_slice()),
                $(Vector::from_slice(token, $b.as_slice()),)?
            );
            return Short::<S>::from_slice($a.token(), result.as_slice());
        }
    };
}
pub(super) use native;

/// [`native`] for an x86 instruction in its three widths.
macro_rules! x86 {
    ($a:ident, $b:ident, $sse:ident, $avx2:ident, $avx512:ident) => {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{$avx2, $avx512, $sse};
            $crate::cpu::bytes::native!(as_avx512, Avx512, i16x32, |$a, $b| $avx512($a, $b));
            $crate::cpu::bytes::native!(as_avx2, Avx2, i16x16, |$a, $b| $avx2($a, $b));
            $crate::cpu::bytes::native!(as_sse4_2, Sse4_2, i16x8, |$a, $b| $sse($a, $b));
        }
    };
}
pub(super) use x86;

#[inline(always)]
pub(super) fn low_byte<S: Simd>(pair: Short<S>) -> Short<S> {
    pair & 255
}

#[inline(always)]
pub(super) fn high_byte<S: Simd>(pair: Short<S>) -> Short<S> {
    (pair.cast_unsigned() >> 8).cast_signed()
}

/// Puts two bytes, signed or not, into one lane.
#[inline(always)]
pub(super) fn byte_pair<S: Simd>(low: Short<S>, high: Short<S>) -> Short<S> {
    low & 255 | high << 8
}

/// The low byte of one, and the high byte of the other.
#[inline(always)]
pub(super) fn blend_bytes<S: Simd>(low: Short<S>, high: Short<S>) -> Short<S> {
    let is_high = S::mask8s::from_vector(Short::<S>::splat(low.token(), !255).bitcast());
    is_high.select(high.bitcast::<S::u8s>(), low.bitcast::<S::u8s>()).bitcast()
}

/// Like [`byte_pair`], but first clamps both to the range of a signed byte.
#[inline(always)]
pub(super) fn clamped_pair<S: Simd>(low: Short<S>, high: Short<S>) -> Short<S> {
    let order = S::u8s::from_fn(low.token(), |i| (i % 16 / 2 + i % 2 * 8) as u8);
    pack_16::<S>(low, high).swizzle_dyn_within_blocks(order)
}

/// One half of the lanes, widened to 32 bits: the lower four of each eight for 0, and the upper
/// four for 1.
#[inline(always)]
pub(super) fn half<S: Simd>(value: Short<S>, which: usize) -> Int<S> {
    unpack_16::<S>(value, value)[which].bitcast::<Int<S>>() >> 16
}

/// The reverse of [`half`]. Each value must fit in a signed 16-bit lane.
#[inline(always)]
pub(super) fn join_halves<S: Simd>([low, high]: [Int<S>; 2]) -> Short<S> {
    pack_32::<S>(low.bitcast(), high.bitcast())
}

/// Narrows `a` and then `b` to signed bytes, with saturation, within each 128 bits.
#[inline(always)]
fn pack_16<S: Simd>(a: Short<S>, b: Short<S>) -> Short<S> {
    x86!(a, b, _mm_packs_epi16, _mm256_packs_epi16, _mm512_packs_epi16);
    a.saturating_narrow(b).bitcast()
}

/// The same from 32 bits to 16.
#[inline(always)]
fn pack_32<S: Simd>(a: Short<S>, b: Short<S>) -> Short<S> {
    x86!(a, b, _mm_packs_epi32, _mm256_packs_epi32, _mm512_packs_epi32);
    a.bitcast::<Int<S>>().saturating_narrow(b.bitcast::<Int<S>>())
}

/// `a[0] * b[0] + a[1] * b[1]` in 32 bits, for each half of the lanes.
#[inline(always)]
pub(super) fn dot_wide<S: Simd>(a: [Short<S>; 2], b: [Short<S>; 2]) -> [Int<S>; 2] {
    let (a, b) = (unpack_16::<S>(a[0], a[1]), unpack_16::<S>(b[0], b[1]));
    [dot_words::<S>(a[0], b[0]).bitcast(), dot_words::<S>(a[1], b[1]).bitcast()]
}

/// The dot product of the two 16-bit words in each 32 bits, which it replaces.
#[inline(always)]
pub(super) fn dot_words<S: Simd>(a: Short<S>, b: Short<S>) -> Short<S> {
    x86!(a, b, _mm_madd_epi16, _mm256_madd_epi16, _mm512_madd_epi16);
    let (a, b): (Int<S>, Int<S>) = (a.bitcast(), b.bitcast());
    (((a << 16) >> 16) * ((b << 16) >> 16) + (a >> 16) * (b >> 16)).bitcast()
}

/// The dot product of two unsigned bytes with two signed ones. It must fit in 16 bits.
#[inline(always)]
pub(super) fn dot_pair<S: Simd>(unsigned: Short<S>, signed: Short<S>) -> Short<S> {
    x86!(unsigned, signed, _mm_maddubs_epi16, _mm256_maddubs_epi16, _mm512_maddubs_epi16);
    low_byte::<S>(unsigned) * ((signed << 8) >> 8) + high_byte::<S>(unsigned) * (signed >> 8)
}

/// Shifts `bits` down by one, and sets the top bit where `mask` is. The lowest bit must be 0.
#[inline(always)]
pub(super) fn push_bit<S: Simd>(bits: Short<S>, mask: S::mask16s) -> Short<S> {
    let top: Short<S> = mask.to_vector();
    // A mask register sets the bit more cheaply than it becomes a vector.
    #[cfg(target_arch = "x86_64")]
    if bits.token().level().as_avx512().is_none() {
        x86!(bits, top, _mm_avg_epu16, _mm256_avg_epu16, _mm512_avg_epu16);
    }
    (bits.cast_unsigned() >> 1).cast_signed() | top & i16::MIN
}

/// `1 / sqrt(value)`, to within 1 part in 2,000. It differs between processors, so it may only
/// start an estimate that is then corrected.
#[inline(always)]
pub(super) fn rough_inverse_root<S: Simd>(value: Float<S>) -> Float<S> {
    #[inline(always)]
    fn on_bits<S: Simd>(a: Short<S>) -> Short<S> {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{_mm256_castps_si256, _mm256_castsi256_ps, _mm256_rsqrt_ps};
            native!(as_avx2, Avx2, i16x16, |a| {
                _mm256_castps_si256(_mm256_rsqrt_ps(_mm256_castsi256_ps(a)))
            });
        }
        (float(a.token(), 1.0) / a.bitcast::<Float<S>>().sqrt()).bitcast()
    }
    on_bits::<S>(value.bitcast()).bitcast()
}

/// Stores the even 64-bit elements, and then the odd ones. That puts in order what an unpack has
/// taken from two vectors in turn.
#[inline(always)]
pub(super) fn store_unzipped<S: Simd>(pairs: Short<S>, out: &mut [u8]) {
    #[inline(always)]
    fn unzip<S: Simd>(a: Short<S>) -> Short<S> {
        #[cfg(target_arch = "x86_64")]
        native!(as_avx2, Avx2, i16x16, |a| {
            std::arch::x86_64::_mm256_permute4x64_epi64::<0b11_01_10_00>(a)
        });
        // With the odd elements moved down in the second, the even ones of both are what is wanted.
        let (a, b): (S::u64s, S::u64s) = (a.bitcast(), unpack_64::<S>(a, a)[1].bitcast());
        a.unzip_low(b).bitcast()
    }
    unzip::<S>(pairs).bitcast::<S::u8s>().store_slice(&mut out[..S::u8s::LEN]);
}

/// Defines a function that interleaves the elements of two vectors within each 128 bits, and
/// returns the lower and the upper results. Shuffles that cross 128 bits cost several times as
/// much.
macro_rules! unpack {
    ($name:ident, $elements:ident, [$($low:ident),+], [$($high:ident),+]) => {
        #[inline(always)]
        pub(super) fn $name<S: Simd>(a: Short<S>, b: Short<S>) -> [Short<S>; 2] {
            #[inline(always)]
            fn lower<S: Simd>(a: Short<S>, b: Short<S>) -> Short<S> {
                x86!(a, b, $($low),+);
                // Every other level has vectors of 128 bits.
                a.bitcast::<S::$elements>().zip_low(b.bitcast::<S::$elements>()).bitcast()
            }
            #[inline(always)]
            fn upper<S: Simd>(a: Short<S>, b: Short<S>) -> Short<S> {
                x86!(a, b, $($high),+);
                a.bitcast::<S::$elements>().zip_high(b.bitcast::<S::$elements>()).bitcast()
            }
            [lower::<S>(a, b), upper::<S>(a, b)]
        }
    };
}

unpack!(
    unpack_16,
    u16s,
    [_mm_unpacklo_epi16, _mm256_unpacklo_epi16, _mm512_unpacklo_epi16],
    [_mm_unpackhi_epi16, _mm256_unpackhi_epi16, _mm512_unpackhi_epi16]
);
unpack!(
    unpack_32,
    u32s,
    [_mm_unpacklo_epi32, _mm256_unpacklo_epi32, _mm512_unpacklo_epi32],
    [_mm_unpackhi_epi32, _mm256_unpackhi_epi32, _mm512_unpackhi_epi32]
);
unpack!(
    unpack_64,
    u64s,
    [_mm_unpacklo_epi64, _mm256_unpacklo_epi64, _mm512_unpacklo_epi64],
    [_mm_unpackhi_epi64, _mm256_unpackhi_epi64, _mm512_unpackhi_epi64]
);
