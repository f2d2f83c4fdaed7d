//! Gives each texel the palette entry that is nearest along a line, and measures the error.

use fearless_simd::prelude::*;

use super::load::{Plane, Texels};
use super::subset::Subset;
use crate::cpu::exact::{dot, peak};
use crate::cpu::lanes::{Float, Int, each, float, int, rgb};
use crate::cpu::short_float::{normalizer, reciprocal, shorten, whole};

/// A line's two endpoints, as integers in the space of the planes. They are within 2,600 of 0.
pub(super) type Ends<S> = [[Float<S>; 3]; 2];

/// Projects the texels onto a line. Those outside the subset get index 0.
#[inline(always)]
pub(super) fn choose_indices<S: Simd, const N: usize>(
    texels: &Texels<S>,
    subset: &Subset<S, N>,
    ends: &Ends<S>,
) -> Plane<S> {
    let last = Subset::<S, N>::LAST;
    let span = rgb!(c => ends[1][c] - ends[0][c]);
    let weighted = rgb!(c => span[c] * texels.weights[c]);
    let gain = normalizer::<S>(peak::<S, _>(weighted), 9);
    let axis = rgb!(c => (weighted[c] * gain).round_ties_even());
    // The steps are integers of 10 bits times one power of two, so that their sums are exact.
    let factor: Int<S> =
        shorten::<S>(reciprocal::<S>(dot::<S, _>(axis, span).max(1.0)) * last).bitcast();
    let mantissa: Float<S> = (factor & 0x7f_ffff | 0x3f80_0000).bitcast();
    let power: Float<S> = (factor & 0x7f80_0000).bitcast();
    let steps = rgb!(c => (axis[c] * mantissa).round_ties_even() * power);
    let middle = rgb!(c => ((ends[0][c] + ends[1][c]) * 0.5).floor());
    let start = -dot::<S, _>(steps, middle) + 0.5 * last;
    let [r, g, b] = &texels.planes;
    each!(i in 16 => {
        let along = b[i].mul_add(steps[2], g[i].mul_add(steps[1], r[i].mul_add(steps[0], start)));
        subset.only(i, along.round_ties_even().max(0.0).min(last))
    })
}

/// How far along its line the format puts each index, in 64ths.
#[inline(always)]
pub(super) fn to_fractions<S: Simd, const N: usize>(indices: &Plane<S>) -> Plane<S> {
    let step = if N == 1 { 273.0 / 64.0 } else { 585.0 / 64.0 };
    each!(i in 16 => (indices[i] * step).round_ties_even())
}

/// The subset's weighted squared error.
#[inline(always)]
pub(super) fn measure_error<S: Simd, const N: usize>(
    texels: &Texels<S>,
    subset: &Subset<S, N>,
    ends: &Ends<S>,
    fractions: &Plane<S>,
) -> Int<S> {
    let simd = texels.gain.token();
    let slope = rgb!(c => (ends[1][c] - ends[0][c]) * (1.0 / 64.0));
    let mut squares = [float(simd, 0.0); 3];
    for i in 0..16 {
        squares = rgb!(c => {
            let decoded = fractions[i].mul_add(slope[c], ends[0][c]).round_ties_even();
            let miss = subset.only(i, decoded - texels.planes[c][i]);
            miss.mul_add(miss, squares[c])
        });
    }
    // A sum is only rounded once it has passed the cap.
    let mut error = int(simd, 0);
    for c in 0..3 {
        error += whole::<S>(squares[c].min(16_777_215.0)) * whole::<S>(texels.weights[c]);
    }
    error
}
