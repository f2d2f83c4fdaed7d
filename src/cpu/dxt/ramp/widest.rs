//! A bound for the optimal search: how far apart the endpoints can be and still beat the best pair
//! so far. docs/internals/alpha.md proves it.

use fearless_simd::prelude::*;

use super::indices::{Metric, RampEndpoints};
use crate::cpu::lanes::{Short, short, stage};
use crate::cpu::texels::Plane;

/// The value given to padding. It is so far from every real value that a couple with it adds
/// nothing to the bound.
const FAR: i16 = 1000;

/// Returns the greatest `high - low` that is worth trying in the eight-value mode, and in the
/// six-value mode. All errors here are doubled, that of `best` too, so that they are whole.
#[inline(always)]
pub(super) fn widest<S: Simd>(
    values: &Plane<S>,
    inside: Short<S>,
    best: &RampEndpoints<S>,
    metric: Metric,
) -> [Short<S>; 2] {
    let simd = inside.token();
    stage!(simd, {
        let sorted = sort_texels::<S>(values, inside);
        let mut widths = [best.high - best.low; 2];
        for (width, steps) in widths.iter_mut().zip([7, 5]) {
            // The lower bound never falls as the gap between palette values grows, so a binary
            // search finds the largest gap that could still win.
            let mut allowed = short(simd, 0);
            for bit in (0..6).rev() {
                let gap = allowed + (1 << bit);
                let open = least_error::<S>(&sorted, gap, steps == 5, metric).simd_lt(best.error);
                allowed = open.select(gap, allowed);
            }
            *width = width.max(allowed * steps + (steps - 1)).min(255);
        }
        widths
    })
}

/// Sorts the values with an odd-even transposition sort. Padding goes last.
#[inline(always)]
fn sort_texels<S: Simd>(values: &Plane<S>, inside: Short<S>) -> Plane<S> {
    let simd = inside.token();
    let mut sorted = *values;
    for (i, value) in sorted.iter_mut().enumerate() {
        *value = (inside >> i as u32 & 1).simd_eq(0).select(short(simd, FAR), *value);
    }
    for round in 0..16 {
        for [a, b] in sorted[round % 2..].as_chunks_mut().0 {
            (*a, *b) = (a.min(*b), a.max(*b));
        }
    }
    sorted
}

/// A lower bound on the error of every palette whose interpolated values are `gap` or more apart.
#[inline(always)]
fn least_error<S: Simd>(sorted: &Plane<S>, gap: Short<S>, six: bool, by: Metric) -> Short<S> {
    let zero = short(gap.token(), 0);
    let mut bound = zero;
    for stride in [1, 2, 4, 8] {
        let mut sum = zero;
        for couple in 0..8 {
            let first = couple + (couple & !(stride - 1));
            sum += couple_error::<S>([sorted[first], sorted[first + stride]], gap, six, by);
        }
        bound = bound.max(sum);
    }
    bound
}

/// A lower bound on the summed error of two texels with `a <= b`. Either they share a palette
/// value, or they take two values that are `gap` or more apart, or with `six` values one takes 0 or
/// 255.
#[inline(always)]
fn couple_error<S: Simd>([a, b]: [Short<S>; 2], gap: Short<S>, six: bool, by: Metric) -> Short<S> {
    let miss = (b - a).min(gap - (b - a)).max(0);
    // Two whole distances cannot share an odd miss equally.
    let (bottom, odd) = if let Metric::Unrounded { bottom } = by { (bottom, 0) } else { (0, 1) };
    let mut error = miss * miss + (miss & odd);
    if six {
        let to_end = (a - i16::from(bottom)).min(b ^ 255).min(127);
        error = error.min((to_end * to_end) << 1);
    }
    error
}
