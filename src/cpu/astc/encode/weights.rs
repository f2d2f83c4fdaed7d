//! Fits one plane of a weight grid to the ideal weights, by Gauss–Seidel sweeps.
//!
//! Each step moves one weight to where the squared error of the texels that it reaches is least.
//! Once the weights are quantised, the later ones thus make up for the rounding of the earlier.

use fearless_simd::prelude::*;

use super::arithmetic::{over, times, within};
use super::block::{Ends, Values};
use super::ideal::WHOLE;
use crate::cpu::lanes::{Float, each, float, stage};
use crate::cpu::short_float::{reciprocal, shorten};
use crate::format::astc::effort::INSETS;
use crate::format::astc::grid::Grid;

/// The fields of `WeightSteps`, and the number of the last level of the lower half.
pub(super) struct Steps<S: Simd> {
    pub step: Float<S>,
    pub rate: Float<S>,
    pub lead: Float<S>,
    pub last: Float<S>,
    pub count: Float<S>,
}

pub(super) struct Plane<'a, S: Simd> {
    pub grid: &'a Grid,
    pub steps: &'a Steps<S>,
    pub weights: &'a mut Values<S>,
    /// The ideal weights, which a sweep turns into what is left of them.
    pub ideals: &'a mut Values<S>,
    /// With partitions, how much each texel's weight matters, by the length of its line.
    pub importance: Option<&'a Values<S>>,
}

/// The nearest level to a weight of at most 32, in 16ths.
#[inline(always)]
fn lower_level<S: Simd>(value: Float<S>, steps: &Steps<S>) -> Float<S> {
    (value.mul_add(steps.rate, steps.lead).floor().max(0.0).min(steps.last) * steps.step).floor()
}

#[inline(always)]
fn quantize_weight<S: Simd>(value: Float<S>, steps: &Steps<S>) -> Float<S> {
    let level = lower_level(value.min(-value + WHOLE).max(0.0), steps);
    value.simd_gt(0.5 * WHOLE).select(-level + 64.0, level)
}

/// A texel's weight, in 16ths.
#[inline(always)]
fn infill<S: Simd>(weights: &Values<S>, width: u8, &(first, shares): &(u8, [f32; 4])) -> Float<S> {
    let at = |offset: u8| usize::from(first.wrapping_add(offset));
    let upper = weights[at(1)].mul_add(shares[1], weights[at(0)] * shares[0]);
    weights[at(width + 1)].mul_add(shares[3], weights[at(width)].mul_add(shares[2], upper))
}

/// Turns ideal weights into what the grid leaves of them, or back.
#[inline(always)]
fn add_infill<S: Simd>(plane: &mut Plane<'_, S>, sign: f32) {
    for (ideal, taps) in plane.ideals.iter_mut().zip(&plane.grid.infill) {
        *ideal = infill::<S>(plane.weights, plane.grid.size.0 as u8, taps).mul_add(sign, *ideal);
    }
}

/// The weights are kept within `bounds` if there are any, and otherwise quantised.
///
/// A weight has shares of at most 576 in all, what is left of a texel's ideal is within 1,664, and
/// its importance at most 16. So the sums are exact.
#[inline(always)]
fn sweep<S: Simd>(plane: &mut Plane<'_, S>, bounds: Option<[Float<S>; 2]>) {
    let simd = plane.weights[0].token();
    stage!(
        simd,
        for weight in &plane.grid.weights {
            let (mut pull, mut stiffness) = (float(simd, 0.0), float(simd, 0.0));
            for &(texel, share) in &weight.reach {
                let mut own = float(simd, share);
                if let Some(importance) = plane.importance {
                    own *= importance[usize::from(texel)];
                }
                pull = own.mul_add(plane.ideals[usize::from(texel)], pull);
                stiffness = own.mul_add(share, stiffness);
            }
            let old = plane.weights[usize::from(weight.number)];
            let wanted = old.mul_add(16.0, over::<S>(pull * 16.0, stiffness).round_ties_even());
            let new = match bounds {
                Some([low, high]) => (wanted * (1.0 / 16.0)).round_ties_even().max(low).min(high),
                None => quantize_weight(wanted, plane.steps),
            };
            plane.weights[usize::from(weight.number)] = new;
            for &(texel, share) in &weight.reach {
                let left = &mut plane.ideals[usize::from(texel)];
                *left = (old - new).mul_add(share, *left);
            }
        }
    );
}

/// Chooses where the first and the last level go, among some insets from the least and the greatest
/// weight. It returns the first, and 1,024 over their distance. `values` are in 16ths.
#[inline(always)]
fn choose_span<S: Simd>(
    values: &[Float<S>],
    steps: &Steps<S>,
    insets: u32,
) -> (Float<S>, Float<S>) {
    let (mut low, mut high) = (values[0], values[0]);
    for &value in values {
        (low, high) = (low.min(value), high.max(value));
    }
    let eighth = shorten::<S>(over::<S>((high - low) * 0.125, steps.count + 1.0));
    let (mut least, mut chosen) = (float(low.token(), f32::MAX), (low, high));
    for [from_low, from_high] in &INSETS[..insets as usize] {
        let first = low + (eighth * f32::from(*from_low)).floor();
        let length = (high - (eighth * f32::from(*from_high)).floor() - first).max(16.0);
        let (rate, mut error) = (reciprocal::<S>(length) * WHOLE, float(low.token(), 0.0));
        for &value in &values[..if insets > 1 { values.len() } else { 0 }] {
            // The levels are symmetric, so the distance from the nearer end is enough.
            let place = ((value - first) * rate).floor();
            let near = place.min(-place + WHOLE).max(-500.0);
            let miss = lower_level(near, steps).mul_add(-16.0, near);
            error = miss.mul_add(miss, error);
        }
        let error = times::<S>(error, length * length);
        let is_better = error.simd_lt(least);
        chosen = (is_better.select(first, chosen.0), is_better.select(rate, chosen.1));
        least = least.min(error);
    }
    chosen
}

/// How far the weights may pass 0 and 64, up to 8, before a line leaves the cube of colours. A
/// coarse grid follows a peak better if it can overshoot.
#[inline(always)]
pub(super) fn weight_bounds<S: Simd>(ends: &[Ends<S>], channels: [S::mask32s; 4]) -> [Float<S>; 2] {
    let mut room = [float(ends[0][0][0].token(), 8.0); 2];
    for [low, high] in ends {
        for c in 0..4 {
            let span = high[c] - low[c];
            let counts = channels[c] & span.abs().simd_gt(4.0);
            let rate = reciprocal::<S>(span.abs().max(1.0)) * 64.0;
            let is_rising = span.simd_gt(0.0);
            let gaps = [
                is_rising.select(low[c], -low[c] + 255.0),
                is_rising.select(-high[c] + 255.0, high[c]),
            ];
            room = each!(i in 2 => counts.select(room[i].min((gaps[i] * rate).floor()), room[i]));
        }
    }
    [-room[0], room[1] + 64.0]
}

/// Makes the first weights, which are not yet quantised, and stretches the ideals to suit them.
#[inline(always)]
pub(super) fn start_weights<S: Simd>(
    plane: &mut Plane<'_, S>,
    bounds: [Float<S>; 2],
    relaxations: u32,
    insets: u32,
) {
    let (count, texels) = (plane.grid.weights.len(), plane.grid.infill.len());
    let simd = plane.weights[0].token();
    stage!(simd, {
        if !plane.grid.is_full {
            for weight in &plane.grid.weights {
                let ideal = within::<S>(plane.ideals[usize::from(weight.texel)], 0.0, WHOLE);
                plane.weights[usize::from(weight.number)] =
                    (ideal * (1.0 / 16.0)).round_ties_even();
            }
        }
        if !plane.grid.is_full && relaxations > 0 {
            add_infill(plane, -1.0);
            for _ in 0..relaxations {
                sweep(plane, Some(bounds));
            }
            add_infill(plane, 1.0);
        }
        for (weight, &ideal) in plane.weights[..count].iter_mut().zip(&*plane.ideals) {
            *weight =
                if plane.grid.is_full { within::<S>(ideal, 0.0, WHOLE) } else { *weight * 16.0 };
        }
        let (first, rate) = choose_span::<S>(&plane.weights[..count], plane.steps, insets);
        for weight in &mut plane.weights[..if plane.grid.is_full { 0 } else { count }] {
            *weight =
                within::<S>(((*weight - first) * rate * (1.0 / 16.0)).round_ties_even(), 0.0, 64.0);
        }
        for ideal in &mut plane.ideals[..texels] {
            *ideal =
                within::<S>(((*ideal - first) * rate).round_ties_even(), -0.5 * WHOLE, 1.5 * WHOLE);
        }
    });
}

/// Quantises the weights, and gives each texel the weight that a decoder would.
#[inline(always)]
pub(super) fn settle_weights<S: Simd>(plane: &mut Plane<'_, S>, texel_weights: &mut Values<S>) {
    let simd = plane.weights[0].token();
    stage!(
        simd,
        if plane.grid.is_full {
            for texel in 0..plane.grid.infill.len() {
                plane.weights[texel & 255] =
                    quantize_weight(plane.ideals[texel & 255], plane.steps);
                texel_weights[texel & 255] = plane.weights[texel & 255];
            }
        } else {
            add_infill(plane, -1.0);
            sweep(plane, None);
            for (weight, taps) in texel_weights.iter_mut().zip(&plane.grid.infill) {
                *weight = infill::<S>(plane.weights, plane.grid.size.0 as u8, taps)
                    .mul_add(1.0 / 16.0, 0.5)
                    .floor();
            }
        }
    );
}
