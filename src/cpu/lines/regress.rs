//! Fits a line's endpoints to its indices by least squares.

use fearless_simd::prelude::*;

use super::axis::Moments;
use super::line::{Line, masked};
use super::rules::Rules;
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Short, each};
use crate::cpu::pairs::{Plane, both, inner, pair, total};
use crate::cpu::short_float::{real, reciprocal, shorten, whole};

/// Regresses each channel on the indices' weights. The endpoints are in 32nds, and are not clamped.
/// If all weights are the same, both endpoints are the mean.
#[inline(always)]
pub(super) fn least_squares<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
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
