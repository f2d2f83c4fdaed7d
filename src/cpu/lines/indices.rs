//! Chooses each texel's index by projecting it onto the line, and measures the exact error.

use fearless_simd::prelude::*;

use super::line::{Line, masked};
use super::rules::Rules;
use crate::cpu::exact::{multiply_high, scale};
use crate::cpu::lanes::{Int, Short, each, int};
use crate::cpu::pairs::{Plane, both, first, inner, second, upper};
use crate::cpu::short_float::{normalizer, real, reciprocal, whole};

/// The dot product of each texel with an axis whose magnitudes sum to at most 64.
#[inline(always)]
pub(super) fn project_line<S: Simd, const N: usize>(
    values: &[Plane<S>; N],
    axis: [Short<S>; N],
) -> Plane<S> {
    each!(i in 8 => {
        let mut sum = values[0][i] * axis[0];
        for c in 1..N {
            sum += values[c][i] * axis[c];
        }
        sum
    })
}

/// Clamps positions to a range, and maps that to the indices, in 256ths. The range starts at
/// `start`, and its length is from 0 to 16,383.
#[inline(always)]
pub(super) fn locate<S: Simd>(
    positions: &Plane<S>,
    start: Short<S>,
    length: Short<S>,
    top: Int<S>,
) -> Plane<S> {
    let span = real::<S>(upper::<S>(length)).max(1.0);
    // The rate keeps 9 bits, so that its product with a position is exact in the shader.
    let rate = ((real::<S>(top) * reciprocal::<S>(span)).bitcast::<Int<S>>() + 0x4000) & !0x7fff;
    // The positions are widened to 15 bits, and the rate is divided by the same power of two.
    let widen = normalizer::<S>(span, 15);
    let rate = rate - widen.bitcast::<Int<S>>() + ((127 + 24) << 23);
    let (widen, rate) = (both::<S>(whole::<S>(widen)), both::<S>(whole::<S>(rate.bitcast())));
    each!(i in 8 => multiply_high::<S>((positions[i] - start).max(0).min(length) * widen, rate))
}

/// Moves the pinned texels to their endpoints.
#[inline(always)]
pub(super) fn apply_pins<S: Simd, const N: usize, R: Rules>(
    line: &Line<'_, S, N, R>,
    indices: &Plane<S>,
) -> Plane<S> {
    let (Some(pins), true) = (&line.pins, R::HOLDS_PINS) else { return *indices };
    let (top, alpha) = (both::<S>(line.top), &line.values[N - 1]);
    each!(i in 8 => {
        let clear: Short<S> = alpha[i].simd_eq(pins.values[0]).to_vector();
        !clear & indices[i] | alpha[i].simd_eq(pins.values[1]).to_vector() & top
    })
}

/// The indices whose points on the line between two endpoints are nearest to the texels.
#[inline(always)]
pub(super) fn nearest_indices<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    ends: &[Short<S>; N],
) -> Plane<S> {
    let steps = each!(c in N => second::<S>(ends[c]) - first::<S>(ends[c]));
    let weighted = each!(c in N => steps[c] * line.weights[c]);
    let mut size = weighted[0].abs();
    for c in 1..N {
        size += weighted[c].abs();
    }
    // The axis is scaled so that its magnitudes sum to between 31 and 62. Rounding adds at most 2.
    let widen = both::<S>(whole::<S>(normalizer::<S>(real::<S>(upper::<S>(size)), 14)));
    let axis = each!(c in N => scale::<S>(weighted[c] * widen, 124));
    let mut range = ends[0] * axis[0];
    for c in 1..N {
        range += ends[c] * axis[c];
    }
    let start = first::<S>(range);
    let positions = project_line::<S, N>(line.values, axis);
    let places = locate::<S>(&positions, start, second::<S>(range) - start, line.top);
    apply_pins(line, &each!(i in 8 => scale::<S>(places[i], 128)))
}

/// The squared error of one channel, without its weight.
#[inline(always)]
pub(in crate::cpu) fn channel_error<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    channel: usize,
    ends: Short<S>,
    weights: &Plane<S>,
) -> Int<S> {
    let misses =
        masked::<S>(&line.rules.misses::<S>(&line.values[channel], ends, weights), line.counted);
    match line.importance {
        None => inner::<S>(&misses, &misses),
        Some(importance) => {
            let importance = importance[usize::from(channel < N - 1)];
            inner::<S>(&misses, &each!(i in 8 => misses[i] * importance[i])) >> 7
        }
    }
}

/// The weighted squared error of a line.
#[inline(always)]
pub(super) fn line_error<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    ends: &[Short<S>; N],
    weights: &Plane<S>,
) -> Int<S> {
    let mut error = int(line.top.token(), 0);
    for c in 0..N {
        error += channel_error(line, c, ends[c], weights) * upper::<S>(line.weights[c]);
    }
    error
}
