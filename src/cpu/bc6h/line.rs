//! Fits a line to a subset: along its principal axis first, and then by least squares.

use fearless_simd::prelude::*;

use super::indices::{Ends, choose_indices, measure_error, to_fractions};
use super::load::{TOP_LEVEL, Texels, to_pair};
use super::subset::Subset;
use crate::cpu::exact::{divide, dot, peak, scale};
use crate::cpu::lanes::{Float, Int, each, float, int, rgb};
use crate::cpu::pairs::{Plane, greatest, inner, least, total, upper};
use crate::cpu::short_float::{normalizer, real, reciprocal, shorten};
use crate::format::bc6h::effort::STARTS;

#[derive(Clone, Copy)]
pub(super) struct Line<S: Simd> {
    pub ends: Ends<S>,
    /// The mean and the variance of the texels' fractions, which say what moving an end costs.
    pub mean: Float<S>,
    pub variance: Float<S>,
}

/// Keeps an endpoint among the format's levels, and within the bound that `Ends` has.
#[inline(always)]
fn confine<S: Simd>(texels: &Texels<S>, end: [Float<S>; 3]) -> [Float<S>; 3] {
    let bottom = if texels.is_signed { -TOP_LEVEL } else { 0.0 };
    rgb!(c => {
        let low = ((-texels.center[c] + bottom) * texels.gain).floor().max(-2047.0);
        let high = ((-texels.center[c] + TOP_LEVEL) * texels.gain).ceil().min(2047.0);
        end[c].max(low).min(high)
    })
}

/// The extent of the subset along its principal axis, which is found by one power iteration from
/// the covariances of the channel that varies most.
#[inline(always)]
fn span_axis<S: Simd, const N: usize>(texels: &Texels<S>, subset: &Subset<S, N>) -> Ends<S> {
    let mean = rgb!(c => divide::<S>(subset.sums[c] * 2.0 + subset.count, subset.count * 2.0));
    let offsets = rgb!(c => {
        let mean = to_pair::<S>(mean[c]);
        each!(i in 8 => subset.only(i, texels.planes[c][i] - mean))
    });
    let squares = rgb!(c => real::<S>(inner::<S>(&offsets[c], &offsets[c])));
    let products = rgb!(c => real::<S>(inner::<S>(&offsets[c], &offsets[(c + 1) % 3])));
    let gain = normalizer::<S>(peak::<S, _>(squares), 9);
    let [rr, gg, bb] = rgb!(c => (squares[c] * gain).trunc());
    let [rg, gb, br] = rgb!(c => (products[c] * gain).trunc());
    let rows = [[rr, rg, br], [rg, gg, gb], [br, gb, bb]];
    let (is_red, is_green) = (rr.simd_ge(gg.max(bb)), gg.simd_ge(bb));
    let row = rgb!(c => is_red.select(rows[0][c], is_green.select(rows[1][c], rows[2][c])));
    let axis = rgb!(c => dot::<S, _>(rows[c], rgb!(k => row[k] * texels.weights[k])));
    let gain = normalizer::<S>(peak::<S, _>(axis), 7);
    let axis = rgb!(c => (axis[c] * gain).round_ties_even());
    let weighted = rgb!(c => axis[c] * texels.weights[c]);

    let steps = rgb!(c => to_pair::<S>(weighted[c] * 8.0));
    let along = each!(i in 8 => {
        let [r, g, b] = rgb!(c => scale::<S>(offsets[c][i], steps[c]));
        r + g + b
    });
    let extent = [least::<S>(&along), greatest::<S>(&along)];
    let per_length = reciprocal::<S>(dot::<S, _>(axis, weighted).max(1.0) * (1.0 / 4096.0));
    each!(end in 2 => {
        let reach = shorten::<S>(shorten::<S>(real::<S>(upper::<S>(extent[end]))) * per_length);
        rgb!(c => (mean[c] + (axis[c] * reach).round_ties_even()).max(-2047.0).min(2047.0))
    })
}

/// Fits the endpoints to the texels' fractions by least squares. They are swapped if need be, so
/// that the anchor, texel 0, lies in the first half of the line.
#[inline(always)]
pub(super) fn refit<S: Simd, const N: usize>(
    texels: &Texels<S>,
    subset: &Subset<S, N>,
    fractions: &Plane<S>,
) -> Line<S> {
    let (count, sum) = (subset.count, real::<S>(total::<S>(fractions)));
    let spread = count * real::<S>(inner::<S>(fractions, fractions)) - sum * sum;
    let per_spread = reciprocal::<S>(spread.max(1.0)) * 64.0;
    let span = rgb!(c => {
        let together = count * real::<S>(inner::<S>(fractions, &texels.planes[c])) - sum * subset.sums[c];
        (shorten::<S>(together) * per_spread).round_ties_even().max(-4094.0).min(4094.0)
    });
    let first =
        rgb!(c => divide::<S>(subset.sums[c] * 64.0 - span[c] * sum + count * 32.0, count * 64.0));
    let ends = [confine(texels, first), confine(texels, rgb!(c => first[c] + span[c]))];
    let mean = divide::<S>(sum * 2.0 + count, count * 2.0);
    let flips = (fractions[0].bitcast::<Int<S>>() & 0xffff).simd_gt(32);
    Line {
        ends: each!(end in 2 => rgb!(c => flips.select(ends[1 - end][c], ends[end][c]))),
        mean: flips.select(-mean + 64.0, mean),
        variance: divide::<S>(spread, count * count),
    }
}

/// Refits the line from each of the first `starts`, and returns the best result.
#[inline(always)]
pub(super) fn fit_line<S: Simd, const N: usize>(
    texels: &Texels<S>,
    subset: &Subset<S, N>,
    starts: usize,
) -> Line<S> {
    let axis = span_axis(texels, subset);
    let (simd, zero) = (texels.gain.token(), float(texels.gain.token(), 0.0));
    let mut best = Line { ends: axis, mean: zero, variance: zero };
    let mut least_error = int(simd, i32::MAX);
    // About one step of the palette.
    let step = if N == 1 { 1.0 / 16.0 } else { 9.0 / 64.0 };
    for (number, outsets) in STARTS[..starts].iter().enumerate() {
        let mut ends = axis;
        if number > 0 {
            ends = each!(end in 2 => rgb!(c => {
                let outset = ((axis[end][c] - axis[1 - end][c]) * (outsets[end] * step)).trunc();
                (axis[end][c] + outset).max(-2047.0).min(2047.0)
            }));
        }
        let line =
            refit(texels, subset, &to_fractions::<S, N>(&choose_indices(texels, subset, &ends)));
        if starts == 1 {
            return line;
        }
        let fractions = to_fractions::<S, N>(&choose_indices(texels, subset, &line.ends));
        let error = measure_error(texels, subset, &line.ends, &fractions);
        let wins = error.simd_lt(least_error);
        best = Line {
            ends: each!(end in 2 => rgb!(c => wins.select(line.ends[end][c], best.ends[end][c]))),
            mean: wins.select(line.mean, best.mean),
            variance: wins.select(line.variance, best.variance),
        };
        least_error = least_error.min(error);
    }
    best
}
