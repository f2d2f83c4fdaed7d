//! Gives each texel the palette entry that is nearest along a line, and measures the error.

use fearless_simd::prelude::*;

use super::load::{Texels, to_pair};
use super::subset::Subset;
use crate::cpu::exact::{dot, peak, scale};
use crate::cpu::lanes::{Float, Int, each, int, rgb};
use crate::cpu::pairs::{Plane, inner};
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
    let last = f32::from(Subset::<S, N>::LAST);
    let span = rgb!(c => ends[1][c] - ends[0][c]);
    let weighted = rgb!(c => span[c] * texels.weights[c]);
    let gain = normalizer::<S>(peak::<S, _>(weighted), 9);
    let axis = rgb!(c => (weighted[c] * gain).round_ties_even());
    // Positions are in 32nds of an index, and the steps in 4,096ths of those. A line too short
    // for that is taken to be longer.
    let per_length = reciprocal::<S>(dot::<S, _>(axis, span).max(1.0));
    let factor = shorten::<S>(per_length * (last * 32.0 * 4096.0)).min(63.5);
    let steps = rgb!(c => shorten::<S>((axis[c] * factor).round_ties_even()));
    let middle = rgb!(c => ((ends[0][c] + ends[1][c]) * 0.5).floor());
    let [r, g, b] = rgb!(c => (steps[c] * middle[c] * (1.0 / 4096.0)).round_ties_even());
    let start = to_pair::<S>((-(r + g + b) + 16.0 * (last + 1.0)).max(-32767.0).min(32767.0));
    let steps = rgb!(c => to_pair::<S>(steps[c]));
    each!(i in 8 => {
        let [r, g, b] = rgb!(c => scale::<S>(texels.octupled[c][i], steps[c]));
        subset.only(i, ((r + g + b).saturating_add(start) >> 5).max(0).min(Subset::<S, N>::LAST))
    })
}

/// How far along its line the format puts each index, in 64ths.
#[inline(always)]
pub(super) fn to_fractions<S: Simd, const N: usize>(indices: &Plane<S>) -> Plane<S> {
    let last = Subset::<S, N>::LAST as usize;
    let table = S::u8s::from_fn(indices[0].token(), |i| ((i % 16 * 64 + last / 2) / last) as u8);
    each!(i in 8 => table.swizzle_dyn_within_blocks(indices[i].bitcast::<S::u8s>()).bitcast())
}

/// The subset's weighted squared error.
#[inline(always)]
pub(super) fn measure_error<S: Simd, const N: usize>(
    texels: &Texels<S>,
    subset: &Subset<S, N>,
    ends: &Ends<S>,
    fractions: &Plane<S>,
) -> Int<S> {
    let mut error = int(texels.gain.token(), 0);
    for c in 0..3 {
        let (first, span) =
            (to_pair::<S>(ends[0][c]), to_pair::<S>((ends[1][c] - ends[0][c]) * 2.0));
        let misses = each!(i in 8 => {
            subset.only(i, scale::<S>(fractions[i] << 8, span) + first - texels.planes[c][i])
        });
        // The shader's sum is exact up to this cap.
        error += inner::<S>(&misses, &misses).min(0xff_ffff) * whole::<S>(texels.weights[c]);
    }
    error
}
