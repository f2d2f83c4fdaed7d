//! Exact arithmetic on the short floats of `short_float.rs`, and the keys that rank candidates.

use fearless_simd::prelude::*;

use crate::cpu::lanes::{Float, Int};
use crate::cpu::short_float::{real, reciprocal, shorten};
use crate::format::astc::candidate::CANDIDATE_BITS;

/// The key of nothing, which every candidate beats.
pub(super) const NO_KEY: i32 = i32::MAX;
pub(super) const CANDIDATE: i32 = (1 << CANDIDATE_BITS) - 1;
/// Each term of a predicted error is cut to this, so that four add up exactly.
pub(super) const MAX_TERM: f32 = 4_000_000.0;

/// A colour or a matrix's row for each block.
pub(super) type Four<S> = [Float<S>; 4];

/// The exact product of two values, after each is cut to 12 significant bits.
#[inline(always)]
pub(super) fn times<S: Simd>(a: Float<S>, b: Float<S>) -> Float<S> {
    shorten::<S>(a) * shorten::<S>(b)
}

/// The quotient, to about 11 bits. A divisor below 1 counts as 1.
#[inline(always)]
pub(super) fn over<S: Simd>(a: Float<S>, b: Float<S>) -> Float<S> {
    shorten::<S>(a) * reciprocal::<S>(b.max(1.0))
}

/// The square root of an integer below 2²², rounded down.
#[inline(always)]
pub(super) fn root<S: Simd>(value: Float<S>) -> Float<S> {
    value.sqrt().floor()
}

/// Converts any integer, and drops its lowest byte if a float could not hold it exactly.
#[inline(always)]
pub(super) fn coarse<S: Simd>(value: Int<S>) -> Float<S> {
    real::<S>(value.abs().simd_lt(1 << 24).select(value, value & !255))
}

/// A *key* has an error of 2 to 2³¹ above a candidate, as a float with 9 bits of fraction. The
/// least key is thus the best, whatever the order of the work.
#[inline(always)]
pub(super) fn make_key<S: Simd>(error: Float<S>, candidate: Int<S>) -> Int<S> {
    (error.bitcast::<Int<S>>() << 3) & !CANDIDATE | candidate
}

#[inline(always)]
pub(super) fn key_error(key: i32) -> f32 {
    f32::from_bits(((key & !CANDIDATE) >> 3) as u32 | 1 << 30)
}

/// Whether a key's error is at most this many 16ths of the best one's.
#[inline(always)]
pub(super) fn is_within(key: i32, best: i32, margin: u32) -> bool {
    (key != NO_KEY) & (key_error(key) * 16.0 <= key_error(best) * margin as f32)
}

/// Enters a key in a sorted list, whose last then drops out.
#[inline(always)]
pub(super) fn rank<S: Simd>(leaders: &mut [Int<S>], mut key: Int<S>) {
    for leader in leaders {
        (*leader, key) = (leader.min(key), leader.max(key));
    }
}

// CPU only.

#[inline(always)]
pub(super) fn inner<S: Simd>(a: &Four<S>, b: &Four<S>) -> Float<S> {
    a[3].mul_add(b[3], a[2].mul_add(b[2], a[1].mul_add(b[1], a[0] * b[0])))
}

/// The value in the lanes of a mask, and 0 in the others.
#[inline(always)]
pub(super) fn only<S: Simd>(mask: S::mask32s, value: Float<S>) -> Float<S> {
    (value.bitcast::<Int<S>>() & mask.to_vector()).bitcast()
}

#[inline(always)]
pub(super) fn within<S: Simd>(value: Float<S>, low: f32, high: f32) -> Float<S> {
    value.max(low).min(high)
}
