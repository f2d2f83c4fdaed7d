//! How BC7 stores a line's endpoints, and interpolates between them.

use fearless_simd::prelude::*;

use crate::cpu::exact::{scale, shift_down};
use crate::cpu::lanes::{Int, Short, each, int, short};
use crate::cpu::lines::ends::Pins;
use crate::cpu::pairs::{Plane, both, first, second, swapped};
use crate::format::bc7::modes::Parity;

#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// The bits of each channel of an endpoint, with the parity bit.
    pub bits: u32,
    pub parity: Parity,
}

/// Rounds endpoints in 32nds to the nearest that the mode can store, and returns what those decode
/// to. Each parity bit is the one with the less weighted rounding error, unless alpha is pinned.
#[inline(always)]
pub(super) fn quantize<S: Simd, const N: usize>(
    rules: &Precision,
    pins: Option<&Pins<S>>,
    weights: &[Short<S>; N],
    ends: [Short<S>; N],
) -> [Short<S>; N] {
    let (simd, most) = (ends[0].token(), (1_i16 << rules.bits) - 1);
    let rate = (i32::from(most) * 32768 / 255).min(32767) as i16;
    // These are in 32nds of a stored step.
    let mut steps = each!(c in N => scale::<S>(ends[c].max(0).min(255 * 32), rate));
    if let Some(pins) = pins {
        steps[N - 1] = !(pins.ends[0] | pins.ends[1]) & steps[N - 1] | pins.ends[1] & (32 * most);
    }
    if rules.parity == Parity::None {
        return each!(c in N => expand::<S>((steps[c] + 16) >> 5, rules.bits));
    }
    // If the nearest even value is r away, the nearest odd one is 32 - r away. So the difference of
    // their squared errors is linear in r.
    let mut odd_gain = short(simd, 0);
    for c in 0..N {
        odd_gain += ((((steps[c] + 32) & 63) - 32).abs() - 16) * weights[c];
    }
    if rules.parity == Parity::Shared {
        odd_gain += swapped::<S>(odd_gain);
    }
    let mut odd: Short<S> = odd_gain.simd_gt(0).to_vector();
    if let Some(pins) = pins {
        odd = !pins.ends[0] & odd | pins.ends[1];
    }
    let (bias, parity) = (!odd & 32, odd & 1);
    each!(c in N => expand::<S>(((steps[c] + bias) >> 5).min(most) & !1 | parity, rules.bits))
}

/// Widens a stored value of at least 4 bits to 8, by repeating its top bits.
#[inline(always)]
pub(super) fn expand<S: Simd>(stored: Short<S>, bits: u32) -> Short<S> {
    shift_down::<S>(stored * ((1 << bits) + 1), 2 * bits - 8)
}

/// The weight of the second endpoint for each index, in 64ths.
#[inline(always)]
pub(super) fn index_weights<S: Simd>(indices: &Plane<S>, top: Int<S>) -> Plane<S> {
    let simd = top.token();
    let unit = top.simd_eq(7).select(int(simd, 32768 / 7), int(simd, 32768 / 15));
    let unit = both::<S>(top.simd_eq(3).select(int(simd, 32768 / 3), unit));
    each!(i in 8 => scale::<S>(indices[i] << 6, unit))
}

/// How far each texel of one channel is from what it decodes to.
#[inline(always)]
pub(super) fn misses<S: Simd>(values: &Plane<S>, ends: Short<S>, weights: &Plane<S>) -> Plane<S> {
    let start = first::<S>(ends);
    let step = (second::<S>(ends) - start) << 7;
    each!(i in 8 => values[i] - start - scale::<S>(step, weights[i] << 2))
}
