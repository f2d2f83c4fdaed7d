//! Floating point that is the same everywhere, because it is never rounded.
//!
//! A *short* float has at most 12 significant bits, so the product of two is exact. Products are
//! truncated to integers before they are added.

use fearless_simd::prelude::*;

use super::lanes::{Float, Int, float, int};

/// Truncates to 12 significant bits.
#[inline(always)]
pub(super) fn shorten<S: Simd>(value: Float<S>) -> Float<S> {
    (value.bitcast::<Int<S>>() & !0xfff).bitcast()
}

/// `1 / shorten(value)`, truncated to 12 significant bits, for a positive value. The division's
/// rounding is too fine to carry the quotient of two short floats up to the next short float.
#[inline(always)]
pub(super) fn reciprocal<S: Simd>(value: Float<S>) -> Float<S> {
    shorten::<S>(float(value.token(), 1.0) / shorten::<S>(value))
}

/// The power of two that takes a value to at least `2^(bits - 1)`, and below `2^bits`. A value
/// below 1 counts as 1.
#[inline(always)]
pub(super) fn normalizer<S: Simd>(value: Float<S>, bits: i32) -> Float<S> {
    let exponent = value.max(1.0).bitcast::<Int<S>>() & 0x7f80_0000;
    (int(value.token(), (126 + bits) << 23) - exponent + (127 << 23)).bitcast()
}

// CPU only.

/// Converts an integer of at most 24 bits.
#[inline(always)]
pub(super) fn real<S: Simd>(value: Int<S>) -> Float<S> {
    value.to_float()
}

/// Truncates towards zero.
#[inline(always)]
pub(super) fn whole<S: Simd>(value: Float<S>) -> Int<S> {
    value.to_int()
}
