//! Chooses new levels for a line's endpoints, by projecting the texels onto it.

use fearless_simd::{i32x16, prelude::*};

use super::kind::Kind;
use super::line::Line;
use super::plane::{Plane, filled};
use super::target::Goal;
use crate::format::rdo::PartPlan;

/// For each plane of levels, how far along the line each texel is, as a fraction of `lengths`.
#[derive(Clone, Copy)]
pub(super) struct Projection<S: Simd> {
    pub places: [i32x16<S>; 2],
    pub lengths: [i32; 2],
}

/// The projections of several parts may be added, which averages them.
#[inline(always)]
pub(super) fn project_texels<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    line: &Line<S>,
) -> Projection<S> {
    let (mut places, mut lengths) = ([filled(target.pins.token(), 0.0); 2], [0; 2]);
    for c in 0..K::CHANNELS {
        let span = line.ends[1][c] - line.ends[0][c];
        let offsets = target.texels[c] - line.ends[0][c] as f32;
        for plane in 0..K::PLANES {
            let pull = if plane == line.plane_of::<K>(c) { span * plan.weights[c] } else { 0 };
            places[plane] = offsets.mul_add(pull as f32, places[plane]);
            lengths[plane] += span * pull;
        }
    }
    Projection { places: [places[0].to_int(), places[1].to_int()], lengths }
}

/// Gives each texel that is on the line the nearest level.
#[inline(always)]
pub(super) fn reindex<S: Simd, K: Kind>(line: &mut Line<S>, projection: &Projection<S>) {
    for plane in 0..K::PLANES {
        let (length, top) = (projection.lengths[plane], line.tops[plane] as f32);
        let shift = 16u32.saturating_sub(length.leading_zeros());
        let places: Plane<S> = (projection.places[plane].max(0).min(length) >> shift).to_float();
        let length = (length >> shift).max(1) as f32;
        let mut levels = (places.mul_add(2.0 * top, length) / (2.0 * length)).floor();
        if K::PART.is_whole() {
            // The first texel's level has no top bit.
            let mut most = [top; 16];
            most[0] = (line.tops[plane] / 2) as f32;
            levels = levels.min(Plane::load_array(levels.token(), most));
        }
        if K::HAS_HOLES {
            levels = line.levels[plane].simd_lt(0.0).select(line.levels[plane], levels);
        }
        line.levels[plane] = levels;
    }
}
