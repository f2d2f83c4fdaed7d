//! Converts between half floats and single-precision floats, for two RGBA texels at a time.

use fearless_simd::{f32x8, i32x8, prelude::*};

/// What turns the exponent of a half float into that of a float, in place.
const REBIAS: i32 = 112 << 23;
/// The least normal half float, 2⁻¹⁴.
const LEAST_NORMAL: f32 = 1.0 / 16384.0;

/// The values of half floats, each in the low bits of its lane. NaN becomes 0, and infinity 65,504.
#[inline(always)]
pub(super) fn widen_halves<S: Simd>(bits: i32x8<S>) -> f32x8<S> {
    let size = bits & 0x7fff;
    let size = size.simd_gt(0x7c00).select(i32x8::splat(bits.token(), 0), size.min(0x7bff));
    // This reads a subnormal as if it had a leading 1. The second operand of `min` takes that away
    // again, and is the lesser only for subnormals.
    let normal: f32x8<S> = ((size << 13) + REBIAS).bitcast();
    let value = normal.min(normal + normal - LEAST_NORMAL);
    (value.bitcast::<i32x8<S>>() | (bits & 0x8000) << 16).bitcast()
}

/// The nearest half floats, with ties to even. No value may be beyond ±65,504.
#[inline(always)]
pub(super) fn round_to_halves<S: Simd>(values: f32x8<S>) -> i32x8<S> {
    let size: i32x8<S> = values.abs().bitcast();
    let normal = (size + (0xfff - REBIAS) + (size >> 13 & 1)) >> 13;
    // The last place of a float from 0.5 to 1 is that of a subnormal half, so the sum rounds to it.
    let subnormal = (values.abs() + 0.5).bitcast::<i32x8<S>>() & 0x7ff;
    let sign = values.bitcast::<i32x8<S>>() >> 16 & 0x8000;
    values.abs().simd_lt(LEAST_NORMAL).select(subnormal, normal) | sign
}
