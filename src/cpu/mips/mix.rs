//! The weighted mean of floats along one axis, in block floating point.
//!
//! The taps are read twice. The first reading finds the greatest magnitude, and the second adds the
//! taps up as integers of 30 bits relative to that. So no rounding of floats decides a result.
//!
//! Negative lobes would dig a black ring around a bright light, and merely clamping that ring would
//! add energy at every level. So where the taps differ by more than [`HARSH`], a channel is
//! filtered by the kernel's central lobe alone. Elsewhere it is clamped to the range in that lobe.

use fearless_simd::{f32x8, i32x8, prelude::*};

use crate::format::mips::{FloatTap, WEIGHT_BITS};

/// The ratio between the greatest and the least magnitude above which the outer lobes are dropped.
const HARSH: f32 = 8.0;

/// What the first reading finds.
#[derive(Clone, Copy)]
struct Spread<S: Simd> {
    /// The least and the greatest magnitude of all taps.
    faintest: f32x8<S>,
    brightest: f32x8<S>,
    /// The least and the greatest value in the central lobe.
    low: f32x8<S>,
    high: f32x8<S>,
}

/// A running sum. Each value is split at bit 14, so that no product passes 32 bits.
#[derive(Clone, Copy)]
struct Mixture<S: Simd> {
    high: i32x8<S>,
    low: i32x8<S>,
}

#[inline(always)]
fn empty_spread<S: Simd>(simd: S, finest: f32) -> Spread<S> {
    let most = f32x8::splat(simd, f32::MAX);
    Spread { faintest: most, brightest: f32x8::splat(simd, finest), low: most, high: -most }
}

#[inline(always)]
fn widen_spread<S: Simd>(spread: Spread<S>, value: f32x8<S>, tap: &FloatTap) -> Spread<S> {
    let (faintest, brightest) =
        (spread.faintest.min(value.abs()), spread.brightest.max(value.abs()));
    if tap.central == 0 {
        return Spread { faintest, brightest, ..spread };
    }
    Spread { faintest, brightest, low: spread.low.min(value), high: spread.high.max(value) }
}

/// The exponent, in place, of the unit in which the greatest magnitude has 30 bits.
#[inline(always)]
fn unit_exponent<S: Simd>(spread: Spread<S>) -> i32x8<S> {
    (spread.brightest.bitcast::<i32x8<S>>() & 0x7f80_0000) - (29 << 23)
}

#[inline(always)]
fn add_to_mixture<S: Simd>(
    sum: Mixture<S>,
    spread: Spread<S>,
    value: f32x8<S>,
    tap: &FloatTap,
) -> Mixture<S> {
    let simd = value.token();
    let is_harsh = spread.brightest.simd_gt(spread.faintest * HARSH);
    let weight = is_harsh.select(i32x8::splat(simd, tap.central), i32x8::splat(simd, tap.weight));
    let per_unit: f32x8<S> = (-unit_exponent(spread) + (254 << 23)).bitcast();
    let units: i32x8<S> = (value * per_unit).to_int();
    Mixture {
        high: sum.high + (units >> WEIGHT_BITS) * weight,
        low: sum.low + (units & 0x3fff) * weight,
    }
}

/// A sum of more than 24 bits loses its last 7, so that a float holds it exactly.
#[inline(always)]
fn finish_mixture<S: Simd>(sum: Mixture<S>, spread: Spread<S>) -> f32x8<S> {
    let units = sum.high + ((sum.low + 0x2000) >> WEIGHT_BITS);
    let units = units.abs().simd_lt(1 << 24).select(units, (units + 64) & !127);
    let mean = units.to_float::<f32x8<S>>() * unit_exponent(spread).bitcast::<f32x8<S>>();
    mean.max(spread.low).min(spread.high)
}

// CPU only.

/// Mixes a value for each tap, from texels of `N` bytes.
#[inline(always)]
pub(super) fn mix<S: Simd, const N: usize>(
    simd: S,
    values: &[f32x8<S>],
    taps: &[FloatTap],
) -> f32x8<S> {
    // No scale need be finer than the least subnormal half asks for. That of floats stops where its
    // unit would no longer be a normal number.
    let mut spread = empty_spread(simd, f32::from_bits((127 - if N == 8 { 24 } else { 96 }) << 23));
    for (&value, tap) in values.iter().zip(taps) {
        spread = widen_spread(spread, value, tap);
    }
    let mut sum = Mixture { high: i32x8::splat(simd, 0), low: i32x8::splat(simd, 0) };
    for (&value, tap) in values.iter().zip(taps) {
        sum = add_to_mixture(sum, spread, value, tap);
    }
    finish_mixture(sum, spread)
}
