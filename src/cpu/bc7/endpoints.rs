//! Fits a line's endpoints to its indices by least squares, and quantises them.

use fearless_simd::prelude::*;

use super::axis::Moments;
use super::line::{Line, masked};
use crate::cpu::exact::{scale, shift_down};
use crate::cpu::lanes::{Short, each, short};
use crate::cpu::pairs::{Plane, both, inner, pair, swapped, total};
use crate::cpu::short_float::{real, reciprocal, shorten, whole};
use crate::format::bc7::modes::Parity;

/// Regresses each channel on the indices' weights. The endpoints are in 32nds, and are not clamped.
/// If all weights are the same, both endpoints are the mean.
#[inline(always)]
pub(super) fn least_squares<S: Simd, const N: usize>(
    line: &Line<'_, S, N>,
    moments: &Moments<S, N>,
    weights: &Plane<S>,
) -> [Short<S>; N] {
    let (simd, count) = (line.top.token(), moments.count);
    let weights = masked::<S>(weights, line.fitted);
    let sum = real::<S>(total::<S>(&weights));
    let spread = real::<S>(inner::<S>(&weights, &weights)).mul_sub(count, sum * sum);
    let per_spread = reciprocal::<S>(spread.max(1.0)) * (64.0 * 32.0);
    let per_texel = reciprocal::<S>(count);
    // How far the two endpoints are from the mean, as Q15 fractions of the line.
    let reach =
        pair(simd, 0, 32767) - both::<S>(whole::<S>((sum * per_texel * 512.0).min(32767.0)));
    each!(c in N => {
        let products = real::<S>(inner::<S>(&weights, &line.values[c]));
        let slope = shorten::<S>(products.mul_sub(count, sum * moments.sums[c])) * per_spread;
        let slope = both::<S>(whole::<S>(slope.max(-16384.0).min(16384.0)));
        both::<S>(whole::<S>(moments.sums[c] * (per_texel * 32.0))) + scale::<S>(slope, reach)
    })
}

/// Rounds endpoints in 32nds to the nearest that the mode can store, and returns what those decode
/// to. Each parity bit is the one with the less weighted rounding error, unless alpha is pinned.
#[inline(always)]
pub(super) fn quantize<S: Simd, const N: usize>(
    line: &Line<'_, S, N>,
    ends: [Short<S>; N],
) -> [Short<S>; N] {
    let (simd, most) = (line.top.token(), (1_i16 << line.bits) - 1);
    let rate = (i32::from(most) * 32768 / 255).min(32767) as i16;
    // These are in 32nds of a stored step.
    let mut steps = each!(c in N => scale::<S>(ends[c].max(0).min(255 * 32), rate));
    if let Some(pins) = &line.pins {
        steps[N - 1] = !(pins.ends[0] | pins.ends[1]) & steps[N - 1] | pins.ends[1] & (32 * most);
    }
    if line.parity == Parity::None {
        return each!(c in N => expand::<S>((steps[c] + 16) >> 5, line.bits));
    }
    // If the nearest even value is r away, the nearest odd one is 32 - r away. So the difference of
    // their squared errors is linear in r.
    let mut odd_gain = short(simd, 0);
    for c in 0..N {
        odd_gain += ((((steps[c] + 32) & 63) - 32).abs() - 16) * line.weights[c];
    }
    if line.parity == Parity::Shared {
        odd_gain += swapped::<S>(odd_gain);
    }
    let mut odd: Short<S> = odd_gain.simd_gt(0).to_vector();
    if let Some(pins) = &line.pins {
        odd = !pins.ends[0] & odd | pins.ends[1];
    }
    let (bias, parity) = (!odd & 32, odd & 1);
    each!(c in N => expand::<S>(((steps[c] + bias) >> 5).min(most) & !1 | parity, line.bits))
}

/// Widens a stored value of at least 4 bits to 8, by repeating its top bits.
#[inline(always)]
pub(super) fn expand<S: Simd>(stored: Short<S>, bits: u32) -> Short<S> {
    shift_down::<S>(stored * ((1 << bits) + 1), 2 * bits - 8)
}
