//! How UASTC stores a line's endpoints, and interpolates between them.

use fearless_simd::prelude::*;

use crate::cpu::exact::{multiply_high, scale};
use crate::cpu::lanes::{Short, each, short};
use crate::cpu::lines::ends::Pins;
use crate::cpu::pairs::{Plane, first, second};
use crate::format::uastc::levels::Steps;
use crate::format::uastc::modes::Mode;

/// 255 in 32nds.
const FULL: i16 = 255 * 32;
/// If a line has a texel of alpha 0 or 255, an endpoint that is this near takes that alpha.
const NEAR_END: i16 = 5 * 32;

#[derive(Clone, Copy)]
pub(in crate::cpu) struct Precision {
    pub steps: Steps,
    pub weight_factor: i16,
    /// Whether the first three channels of an endpoint must be equal.
    pub is_grey: bool,
    /// Whether the mode becomes BC7's mode 6 when its block is opaque.
    pub shares_parity: bool,
    pub is_srgb: bool,
}

#[inline(always)]
pub(in crate::cpu) fn find_precision(mode: &Mode, is_srgb: bool) -> Precision {
    Precision {
        steps: Steps::of(mode),
        weight_factor: mode.weight_factor() as i16,
        is_grey: mode.channels == 2,
        shares_parity: mode.channels < 4 && mode.subsets == 1 && mode.weight_bits > 2,
        is_srgb,
    }
}

/// The level that is nearest to a value in 32nds.
#[inline(always)]
pub(super) fn round_level<S: Simd>(steps: &Steps, value: Short<S>) -> Short<S> {
    let folded = value.min(short(value.token(), FULL) - value).max(0);
    let number = scale::<S>(folded + steps.lag, steps.rate).min(steps.last);
    (number * steps.slope + steps.offset) >> 8 ^ value.simd_gt(FULL / 2).to_vector() & 255
}

/// All ones where an endpoint needs two odd channels. BC7's mode 6 has one lowest bit for all four,
/// and a transcoder takes that of most colours. An even one would make an opaque block's alpha 254.
#[inline(always)]
pub(super) fn needs_odd<S: Simd, const N: usize>(simd: S, pins: Option<&Pins<S>>) -> Short<S> {
    match pins {
        _ if N == 3 => short(simd, -1),
        Some(pins) => first::<S>(pins.ends[1]),
        None => short(simd, 0),
    }
}

/// Rounds two of the three colours to odd levels, and leaves out the one for which that costs most.
/// Of 192 levels, the odd ones of the lower half are 4 apart.
#[inline(always)]
fn round_to_odd<S: Simd, const N: usize>(
    rules: &Precision,
    weights: &[Short<S>; N],
    values: &[Short<S>; N],
    nearest: &[Short<S>; N],
) -> [Short<S>; 3] {
    let sparse_below = if rules.steps.last < 127 { 128 * 32 } else { 0 };
    let odd = each!(c in 3 => {
        let value = values[c % N];
        value.simd_lt(sparse_below).select((value + 32) >> 7 << 2, value >> 5) | 1
    });
    if rules.is_grey {
        return odd;
    }
    let costs = each!(c in 3 => {
        let value = values[c % N];
        (((odd[c] << 5) - value).abs() - ((nearest[c % N] << 5) - value).abs()) * weights[c % N] * 4 + c as i16
    });
    let most = costs[0].max(costs[1]).max(costs[2]);
    each!(c in 3 => costs[c].simd_eq(most).select(nearest[c % N], odd[c]))
}

/// Rounds endpoints in 32nds to those that the mode can store, and returns what they decode to.
#[inline(always)]
pub(in crate::cpu) fn quantize<S: Simd, const N: usize>(
    rules: &Precision,
    pins: Option<&Pins<S>>,
    weights: &[Short<S>; N],
    ends: [Short<S>; N],
) -> [Short<S>; N] {
    let simd = ends[0].token();
    let mut values = each!(c in N => ends[c].max(0).min(FULL));
    if N >= 3 && rules.is_grey {
        let grey = scale::<S>(values[0] + values[1 % N] + values[2 % N], 10923);
        values[..3].fill(grey);
    }
    if let Some(pins) = pins {
        let alpha = values[N - 1];
        let clear = pins.ends[0] & alpha.simd_lt(NEAR_END).to_vector();
        let opaque = pins.ends[1] & alpha.simd_gt(FULL - NEAR_END).to_vector();
        values[N - 1] = !(clear | opaque) & alpha | opaque & FULL;
    }
    let mut levels = each!(c in N => round_level::<S>(&rules.steps, values[c]));
    if N >= 3 && rules.shares_parity {
        let (odd, is_needed) =
            (round_to_odd::<S, N>(rules, weights, &values, &levels), needs_odd::<S, N>(simd, pins));
        for c in 0..3 {
            levels[c] = levels[c] & !is_needed | odd[c] & is_needed;
        }
    }
    levels
}

/// The weight of the second endpoint for each index, in 64ths.
#[inline(always)]
pub(super) fn index_weights<S: Simd>(rules: &Precision, indices: &Plane<S>) -> Plane<S> {
    each!(i in 8 => {
        let scaled = indices[i] * rules.weight_factor;
        (scaled >> 4) + (scaled >> 9)
    })
}

/// How far each texel of one channel is from what it decodes to. It leaves out a small term of the
/// linear decoder's rounding, so that one value in 500 is taken to be a level lower than it is.
#[inline(always)]
pub(super) fn misses<S: Simd>(
    rules: &Precision,
    values: &Plane<S>,
    ends: Short<S>,
    weights: &Plane<S>,
) -> Plane<S> {
    let (half, gain) = if rules.is_srgb { (64, 512) } else { (0, 514) };
    let (start, step) =
        ((first::<S>(ends) << 7) + half, (second::<S>(ends) - first::<S>(ends)) << 1);
    let gain = short(ends.token(), gain);
    each!(i in 8 => values[i] - multiply_high::<S>(start + step * weights[i], gain))
}
