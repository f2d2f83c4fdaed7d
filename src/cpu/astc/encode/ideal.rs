//! Ideal weights: where each texel lies between its endpoints, in 16ths of a weight.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, inner, only, times, within};
use super::block::{Block, Ends, Values, plane_channels};
use crate::cpu::lanes::{Float, each, float, stage};
use crate::cpu::short_float::{reciprocal, shorten};

/// The ideal weight of the second endpoint.
pub(super) const WHOLE: f32 = 1024.0;

/// Projects each texel on its line in one plane, and returns the lines' squared lengths. A weight
/// may lie up to half a line beyond either end. `bias` is that of the plan.
#[inline(always)]
pub(super) fn find_ideals<S: Simd>(
    block: &Block<S>,
    plane: usize,
    ends: &[Ends<S>; 4],
    (metric, bias): (&Four<S>, f32),
    ideals: &mut Values<S>,
) -> Four<S> {
    let simd = block.dual.token();
    stage!(simd, {
        let channels = plane_channels::<S>(block.dual, plane);
        let mut lengths = [float(simd, 0.0); 4];
        for part in 0..block.parts {
            let [low, high] = &ends[part];
            let span = each!(c in 4 => only::<S>(channels[c], high[c] - low[c]));
            let axis = each!(c in 4 => span[c] * metric[c]);
            lengths[part] = inner::<S>(&axis, &span);
            let rate = reciprocal::<S>(lengths[part].max(1.0)) * WHOLE;
            let darkness = each!(c in 4 => float(simd, 255.0) - low[c] - high[c]);
            let start = inner::<S>(low, &axis)
                - times::<S>(inner::<S>(&darkness, &axis), float(simd, 0.5 * bias)).floor();
            for ((texel, label), ideal) in
                block.texels().iter().zip(&block.labels).zip(&mut *ideals)
            {
                let place =
                    (shorten::<S>(inner::<S>(texel, &axis) - start) * rate).round_ties_even();
                let place = within::<S>(place, -0.5 * WHOLE, 1.5 * WHOLE);
                *ideal = if part == 0 {
                    place
                } else {
                    *ideal + only::<S>(label.simd_eq(part as i32), place - *ideal)
                };
            }
        }
        lengths
    })
}

// CPU only.

#[inline(always)]
pub(super) fn longest<S: Simd>([a, b, c, d]: &Four<S>) -> Float<S> {
    a.max(*b).max(c.max(*d))
}

/// Gives each texel the value of its partition.
#[inline(always)]
pub(super) fn spread<S: Simd>(block: &Block<S>, values: &Four<S>, to: &mut Values<S>) {
    for (label, to) in block.labels[..block.count].iter().zip(to) {
        let mut own = values[0];
        for part in 1..block.parts {
            own = label.simd_eq(part as i32).select(values[part], own);
        }
        *to = own;
    }
}
