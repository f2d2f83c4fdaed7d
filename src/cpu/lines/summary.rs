//! What a block's covariance says of the error of a line through it, before any is fitted.
//!
//! The squared distance of points from their principal axis is the sum of all eigenvalues of their
//! scatter matrix but the largest. Where that is small, it is close to the sum of the matrix's 2×2
//! principal minors, divided by its trace.

use fearless_simd::prelude::*;

use super::axis::{Moments, find_moments};
use crate::cpu::exact::divide;
use crate::cpu::lanes::{Float, Int, each, float};
use crate::cpu::pairs::{Plane, greatest, least, upper};
use crate::cpu::short_float::{normalizer, real, reciprocal, shorten};
use crate::format::bc7::metric::Metric;

/// What the predictions know of a block.
pub(in crate::cpu) struct Summary<S: Simd> {
    pub moments: Moments<S, 4>,
    pub lows: [Int<S>; 4],
    pub highs: [Int<S>; 4],
}

/// The terms of a predicted error. An array has an element for each channel, and a fifth for all.
pub(in crate::cpu) struct Spread<S: Simd> {
    /// The squared distance from a line through the other three channels, and through all four.
    pub distances: [Float<S>; 5],
    /// The sum of `(x - min) * (max - x)`, with which the rounding of the indices grows.
    pub interiors: [Float<S>; 5],
    /// The squared distance from the mean, in all channels.
    pub variance: Float<S>,
    /// The channel's weight, or 0 if it is exact.
    pub rounded: [Float<S>; 5],
    /// Whether the channel is all 0 or all 255, and so has exact endpoints in every mode.
    pub is_exact: [S::mask32s; 4],
    /// The error that a 1024th of a unit of distance or interior stands for.
    pub unit: Float<S>,
}

#[inline(always)]
pub(in crate::cpu) fn summarize<S: Simd>(planes: &[Plane<S>; 4]) -> Summary<S> {
    Summary {
        moments: find_moments::<S, 4>(planes, None),
        lows: each!(c in 4 => upper::<S>(least::<S>(&planes[c]))),
        highs: each!(c in 4 => upper::<S>(greatest::<S>(&planes[c]))),
    }
}

#[inline(always)]
pub(in crate::cpu) fn find_spread<S: Simd>(summary: &Summary<S>, metric: &Metric) -> Spread<S> {
    let Summary { moments: Moments { sums, scatter, .. }, lows, highs } = summary;
    let (simd, roots) = (sums[0].token(), metric.roots.map(f32::from));
    let weighted = each!(a in 4 => each!(b in 4 => {
        shorten::<S>(scatter[a][b]) * (roots[a] * roots[b] / 256.0)
    }));
    let [r, g, b, a] = each!(c in 4 => weighted[c][c].ceil());
    // The matrix is scaled to a trace below 2¹², so that its minors are exact.
    let scale = normalizer::<S>(r + g + b + a, 12);
    let matrix = each!(a in 4 => each!(b in 4 => (weighted[a][b] * scale).trunc()));
    let minors = each!(a in 4 => each!(b in 4 => {
        matrix[a][a].mul_sub(matrix[b][b], matrix[a][b] * matrix[a][b]).max(0.0)
    }));
    let minors =
        each!(c in 4 => minors[c][(c + 1) % 4] + minors[c][(c + 2) % 4] + minors[c][(c + 3) % 4]);
    let interiors = each!(c in 4 => {
        let (low, high) = (real::<S>(lows[c] << 4), real::<S>(highs[c] << 4));
        let interior = shorten::<S>((sums[c] - low).mul_sub(high - sums[c], scatter[c][c]));
        (interior * (roots[c] * roots[c] / 256.0) * scale).trunc()
    });
    let is_exact = each!(c in 4 => highs[c].simd_eq(0) | lows[c].simd_eq(255));
    let rounded = each!(c in 4 => {
        is_exact[c].select(float(simd, 0.0), float(simd, metric.weights[c].into()))
    });
    let variances = with_total::<S>(each!(c in 4 => matrix[c][c]));
    let all_minors = with_total::<S>(minors)[4] * 0.5;
    let mut distances = [divide::<S>(all_minors, variances[4].max(1.0)); 5];
    for c in 0..4 {
        distances[c] = divide::<S>(all_minors - minors[c], (variances[4] - variances[c]).max(1.0));
    }
    let (interiors, rounded) = (with_total::<S>(interiors), with_total::<S>(rounded));
    let (variance, unit) = (variances[4], reciprocal::<S>(scale * 1024.0));
    Spread { distances, interiors, variance, rounded, is_exact, unit }
}

// CPU only.

#[inline(always)]
fn with_total<S: Simd>([r, g, b, a]: [Float<S>; 4]) -> [Float<S>; 5] {
    [r, g, b, a, r + g + b + a]
}
