//! The survey of one layout: its lines, and the candidates that it proposes.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, MAX_TERM, only};
use super::block::{Block, Ends, Values, join_color, plane_channels};
use super::codings::{Codings, find_codings};
use super::line::{Moments, find_ends, find_moments, find_scatter, fit_line, without_channel};
use super::losses::{WeightLosses, find_weight_losses};
use super::propose::propose;
use crate::cpu::lanes::{Float, Int, each, float, stage};
use crate::format::astc::effort::MAX_LEADERS;
use crate::format::astc::plan::Plan;

pub(super) struct Surveyed<S: Simd> {
    /// Each partition's endpoints, as RGBA8.
    pub ends: [[Int<S>; 2]; 4],
    pub weights: WeightLosses<S>,
    /// What `find_codings` chose within each class.
    pub modes: Int<S>,
    pub codings: Codings<S>,
    pub proposals: [Int<S>; MAX_LEADERS],
}

/// Fits a line to each partition, and returns the texels' distance from them.
#[inline(always)]
fn find_lines<S: Simd>(
    block: &Block<S>,
    has_alpha: bool,
    ends: &mut [Ends<S>; 4],
    counts: &mut Four<S>,
) -> Float<S> {
    let (mut rest, mut off) =
        (find_moments(block, None, has_alpha), float(block.dual.token(), 0.0));
    for part in 0..block.parts {
        let mut moments: Moments<S> = rest;
        if part + 1 < block.parts {
            moments = find_moments(block, Some(part), has_alpha);
            rest.subtract(&moments);
        }
        let mut scatter = find_scatter(&moments);
        if block.planes > 1 {
            scatter = without_channel(&scatter, &plane_channels::<S>(block.dual, 0));
        }
        let line = fit_line(&scatter, 1);
        ends[part] = find_ends(block, part, &moments, &line.axis);
        (counts[part], off) = (moments.count, off + line.off);
    }
    if block.planes > 1 {
        let is_dual = plane_channels::<S>(block.dual, 1);
        let mut bounds = [float(off.token(), 255.0), float(off.token(), 0.0)];
        for texel in block.texels() {
            let [r, g, b, a] = each!(c in 4 => only::<S>(is_dual[c], texel[c]));
            let value = r + g + (b + a);
            bounds = [bounds[0].min(value), bounds[1].max(value)];
        }
        ends[0] =
            each!(end in 2 => each!(c in 4 => is_dual[c].select(bounds[end], ends[0][end][c])));
    }
    off.min(MAX_TERM)
}

#[inline(always)]
pub(super) fn survey<S: Simd>(
    (block, buffers): (&Block<S>, &mut [Values<S>; 2]),
    (plan, kind, has_alpha): (&Plan, usize, bool),
    result: &mut Surveyed<S>,
) {
    let simd = block.dual.token();
    let (mut ends, mut counts) = ([[[float(simd, 0.0); 4]; 2]; 4], [float(simd, 0.0); 4]);
    let off = stage!(simd, find_lines(block, has_alpha, &mut ends, &mut counts));
    stage!(
        simd,
        find_weight_losses((block, plan.tables), (&ends, &counts), buffers, &mut result.weights)
    );
    let growth = plan.growth();
    for part in 0..block.parts {
        ends[part] =
            each!(end in 2 => each!(c in 4 => (ends[part][end][c] * growth[c]).ceil().min(255.0)));
        result.ends[part] = each!(end in 2 => join_color::<S>(&ends[part][end]));
    }
    // The endpoints are no longer scaled, so their errors count by the mean weight.
    let counts = each!(part in 4 => (counts[part] * plan.mean_weight()).ceil());
    stage!(
        simd,
        find_codings::<S>(&ends[..block.parts], &counts, &mut result.modes, &mut result.codings)
    );
    let (menu, losses) =
        ((plan.tables, &plan.menus[kind]), (off, &result.weights, &result.codings));
    match plan.effort.proposals {
        1 => [result.proposals[0]] = propose(menu, losses, &mut buffers[0]),
        _ => result.proposals = propose(menu, losses, &mut buffers[0]),
    }
}
