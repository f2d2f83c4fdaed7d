//! The first pass of a round: predicts the error of modes 4 to 6 from each block's covariance, and
//! lists the blocks whose partitions are worth a search.

use fearless_simd::prelude::*;

use super::scratch::{CANDIDATE, CANDIDATE_BITS, NO_KEY, Scratch, make_key, stored_keys};
use crate::cpu::lanes::{Int, float, int};
use crate::cpu::lines::lists::{append, into_lanes};
use crate::cpu::lines::load::load_planes;
use crate::cpu::lines::summary::{Spread, Summary, find_spread, summarize};
use crate::cpu::short_float::whole;
use crate::format::bc7::costs::COSTS;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::rounds::{LEADERS, Round};

/// Mode 4's eight candidates, mode 5's four, and mode 6.
const CANDIDATES: [i32; 13] = [256, 257, 258, 259, 260, 261, 262, 263, 320, 321, 322, 323, 384];

/// The predicted error of each of [`CANDIDATES`].
#[inline(always)]
fn predict<S: Simd>(summary: &Summary<S>, metric: &Metric) -> [Int<S>; 13] {
    let Spread { distances, interiors, rounded, is_exact, unit, .. } = find_spread(summary, metric);
    let (simd, all_interiors, all_rounded) = (unit.token(), interiors[4], rounded[4]);
    let mut errors = [int(simd, 0); 13];
    for rotation in 0..4 {
        let c = (rotation + 3) % 4;
        let distance = distances[c] * COSTS.distance[0] as f32;
        // A tuple holds the line's index bits less 2, the separate channel's less 2, and the mode.
        for (kind, (line, channel, mode)) in
            [(0, 1, 4), (1, 0, 4), (0, 0, 5)].into_iter().enumerate()
        {
            let fitting = distance
                + (all_interiors - interiors[c]) * COSTS.line_indices[line] as f32
                + interiors[c] * COSTS.channel_indices[channel] as f32;
            let rounding = (all_rounded - rounded[c]) * COSTS.line_endpoints[mode - 4] as f32
                + rounded[c] * COSTS.channel_endpoints[mode - 4] as f32;
            errors[4 * kind + rotation] = whole::<S>(fitting * unit) + whole::<S>(rounding);
        }
    }
    let fitting =
        distances[4] * COSTS.distance[1] as f32 + all_interiors * COSTS.line_indices[2] as f32;
    let [free, pinned] = [COSTS.line_endpoints[2], COSTS.pinned_endpoints].map(|cost| cost as f32);
    let rounding = all_rounded * is_exact[3].select(float(simd, pinned), float(simd, free));
    errors[12] = whole::<S>(fitting * unit) + whole::<S>(rounding);
    errors
}

#[inline(always)]
pub(super) fn survey<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    entries: &[u32],
    round: &Round,
    metric: &Metric,
) {
    let (blocks, count) = (into_lanes(simd, entries), entries.len());
    let summary = summarize::<S>(&load_planes::<S>(&scratch.batch.texels, blocks, None));
    let mut errors = predict(&summary, metric);
    let (low, high) = (summary.lows[3], summary.highs[3]);
    // The error that a partition has to beat.
    let mut bar = errors[0];
    for &error in &errors[1..] {
        bar = bar.min(error);
    }
    if metric.by_alpha {
        // Without a rotation, colour is fitted apart from alpha and can ignore faint texels. The
        // predicted errors include those texels, so a quarter is taken off.
        for at in [0, 4, 8] {
            errors[at] =
                (low << 2).simd_lt(high).select(errors[at] - (errors[at] >> 2), errors[at]);
        }
    }

    let mut leader = S::u32s::splat(simd, NO_KEY);
    if round.has_trials {
        leader = stored_keys::<S>(scratch, blocks);
        let stored = (leader >> CANDIDATE_BITS).cast_signed();
        bar = if metric.by_alpha { stored.max(bar) } else { stored };
        let (limit, own) = ((bar * round.reach) >> 4, (leader & CANDIDATE).cast_signed());
        for (error, candidate) in errors.into_iter().zip(CANDIDATES) {
            let (list, job) =
                (&mut scratch.jobs[candidate as usize >> 6], blocks << CANDIDATE_BITS);
            append::<S>(
                list,
                job | candidate,
                error.simd_lt(limit) & !own.simd_eq(candidate),
                count,
            );
        }
    } else {
        for (error, candidate) in errors.into_iter().zip(CANDIDATES) {
            leader = leader.min(make_key::<S>(error, int(simd, candidate)));
        }
    }
    for (lane, &block) in entries.iter().enumerate() {
        scratch.leaders[block as usize] = [NO_KEY; LEADERS];
        scratch.leaders[block as usize][0] = leader[lane];
    }

    // Modes 0 to 3 decode alpha to 255, so they must not have a texel of alpha 0.
    let missing = int(simd, 16 * 255) - whole::<S>(summary.moments.sums[3]);
    let opaque_error = (missing * missing + whole::<S>(summary.moments.scatter[3][3])) >> 4;
    let opaque_error = opaque_error * i32::from(metric.weights[3]);
    let is_nearly_opaque = low.simd_gt(0) & (opaque_error << 1).simd_lt(bar);
    let has_alpha = if round.has_trials { low.simd_lt(255) } else { !is_nearly_opaque };
    let suits = [is_nearly_opaque, has_alpha, is_nearly_opaque];
    for (i, list) in scratch.splits.iter_mut().enumerate() {
        if let Some(floor) = round.split_above[i] {
            append::<S>(list, blocks, suits[i] & bar.simd_gt(metric.weigh(floor)), count);
        }
    }
}
