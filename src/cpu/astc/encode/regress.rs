//! Least squares: the endpoints that best fit a partition's texels, given their weights.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, coarse, only, within};
use super::block::{Block, Ends, Values, plane_channels};
use crate::cpu::exact::divide;
use crate::cpu::lanes::{Float, each, float};
use crate::cpu::short_float::{reciprocal, shorten, whole};

pub(super) struct Regression<S: Simd> {
    /// In 16ths of a level. They may lie outside 0 to 255.
    pub ends: Ends<S>,
    /// Missing the ends by `x` and `y` adds `a x² + 2 b x y + c y²` 256ths to a texel's error.
    pub a: Four<S>,
    pub b: Four<S>,
    pub c: Four<S>,
}

/// What makes up for the decoder's rounding. A flat channel has none, and black and white stay.
#[inline(always)]
fn rounding_bias<S: Simd>(end: Float<S>, span: Float<S>, bias: f32) -> Float<S> {
    let to_grey = -end + 2040.0;
    let is_biased = span.abs().simd_ge(16.0) & to_grey.abs().simd_lt(2032.0);
    only::<S>(is_biased, (to_grey * bias).round_ties_even())
}

/// Where alpha has an edge, an end within three levels of 0 or 255 goes there. That costs almost no
/// error, and keeps cut-outs clear and solid.
#[inline(always)]
fn snap_alpha<S: Simd>(end: Float<S>, span: Float<S>) -> Float<S> {
    let is_near = (end - 2040.0).abs().simd_gt(2040.0 - 48.0) & span.abs().simd_gt(128.0);
    is_near.select(end.simd_lt(2040.0).select(end.min(0.0), end.max(4080.0)), end)
}

#[inline(always)]
pub(super) fn regress<S: Simd>(
    block: &Block<S>,
    part: usize,
    weights: &[Values<S>; 2],
    bias: f32,
) -> Regression<S> {
    let simd = block.dual.token();
    let zeros = [float(simd, 0.0); 4];
    let mut fit = Regression::<S> { ends: [zeros; 2], a: zeros, b: zeros, c: zeros };
    for plane in 0..block.planes {
        let ([count, total, squares], sums, products) = if block.parts > 1 {
            sum_texels::<S, true>(block, part, &weights[plane])
        } else {
            sum_texels::<S, false>(block, part, &weights[plane])
        };
        let count = count.max(1.0);
        let (n, w) = (whole::<S>(count), whole::<S>(total));
        let rate = reciprocal::<S>(coarse::<S>(whole::<S>(squares) * n - w * w).max(1.0)) * 1024.0;
        let middle = divide::<S>(total * 16.0, count);
        let c = divide::<S>(squares, count * 16.0);
        let b = ((middle * 0.25).floor() - c).max(0.0);
        let a = (b.mul_add(-2.0, 256.0) - c).max(0.0);
        let channels = plane_channels::<S>(block.dual, plane);
        for (k, is_own) in channels.into_iter().enumerate() {
            let covariance = coarse::<S>(whole::<S>(products[k]) * n - whole::<S>(sums[k]) * w);
            let span =
                within::<S>((shorten::<S>(covariance) * rate).round_ties_even(), -8191.0, 8191.0);
            let low = divide::<S>(sums[k] * 16.0, count)
                - (span * middle * (1.0 / 1024.0)).round_ties_even();
            for (end, value) in [low, low + span].into_iter().enumerate() {
                let mut value = value + rounding_bias::<S>(value, span, bias);
                if k == 3 {
                    value = snap_alpha::<S>(value, span);
                }
                fit.ends[end][k] += only::<S>(is_own, value);
            }
            fit.a[k] += only::<S>(is_own, a);
            fit.b[k] += only::<S>(is_own, b);
            fit.c[k] += only::<S>(is_own, c);
        }
    }
    fit
}

// CPU only.

/// The count, the sums of the weights and of their squares; the sums of the texels; and the sums of
/// the texels times their weights.
#[inline(always)]
fn sum_texels<S: Simd, const MASKED: bool>(
    block: &Block<S>,
    part: usize,
    weights: &Values<S>,
) -> ([Float<S>; 3], Four<S>, Four<S>) {
    let simd = block.dual.token();
    let (zero, one) = (float(simd, 0.0), float(simd, 1.0));
    let mut count = if MASKED { zero } else { float(simd, block.count as f32) };
    let (mut total, mut squares, mut sums, mut products) = (zero, zero, [zero; 4], [zero; 4]);
    for ((texel, label), &weight) in block.texels().iter().zip(&block.labels).zip(weights) {
        let mut weight = weight;
        if MASKED {
            let own = only::<S>(label.simd_eq(part as i32), one);
            (count, weight) = (count + own, weight * own);
            sums = each!(c in 4 => own.mul_add(texel[c], sums[c]));
        } else {
            sums = each!(c in 4 => sums[c] + texel[c]);
        }
        (total, squares) = (total + weight, weight.mul_add(weight, squares));
        products = each!(c in 4 => weight.mul_add(texel[c], products[c]));
    }
    ([count, total, squares], sums, products)
}
