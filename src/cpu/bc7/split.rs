//! The partition search, which proposes each mode's best partitions.

use fearless_simd::prelude::*;

use super::scratch::{CANDIDATE, CANDIDATE_BITS, Scratch, make_key, stored_keys};
use crate::cpu::lanes::{each, float};
use crate::cpu::lines::lists::{append, into_lanes};
use crate::cpu::lines::load::load_planes;
use crate::cpu::lines::metric::opaque_error;
use crate::cpu::lines::partitions::{
    Ranking, Sums, normalize_texels, score_partitions, scored_error,
};
use crate::cpu::short_float::whole;
use crate::format::bc7::costs::COSTS;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::rounds::{Round, SPLITS};
use crate::format::bc7::tour::TOURS;

/// Does one of [`SPLITS`], which has `N` channels. `M` is the length of their [`Sums`], and `terms`
/// is room for those of each texel.
#[inline(always)]
pub(super) fn split<S: Simd, const N: usize, const M: usize, const SPLIT: usize>(
    simd: S,
    scratch: &mut Scratch,
    entries: &[u32],
    (round, metric): (&Round, &Metric),
    terms: &mut [Sums<S, M>; 16],
) {
    const { assert!(N == SPLITS[SPLIT].channels) };
    let blocks = into_lanes(simd, entries);
    let planes = load_planes::<S>(&scratch.batch.texels, blocks, None);
    let (texels, unit) = normalize_texels::<S, N>(&planes, metric);
    let modes = SPLITS[SPLIT].modes;
    let ranking = Ranking::<S> {
        tour: &TOURS[SPLITS[SPLIT].subsets - 2][..round.partitions],
        counts: modes.map(|mode| round.proposals[mode]),
        fine_below: SPLITS[SPLIT].fine_below(),
        distance: COSTS.subset_distance,
        indices: each!(i in 2 => float(simd, COSTS.subset_indices[i] as f32)),
    };
    let scores = if const { SPLITS[SPLIT].subsets == 2 } {
        score_partitions::<S, N, M, 2>(&texels, &ranking, terms)
    } else {
        score_partitions::<S, N, M, 3>(&texels, &ranking, terms)
    };
    let own = (stored_keys::<S>(scratch, blocks) & CANDIDATE).cast_signed();
    for (mode, scores) in modes.into_iter().zip(&scores) {
        for &score in &scores[..round.proposals[mode]] {
            let score = whole::<S>(score);
            let candidate = score & 63 | (mode as i32) << 6;
            if round.has_trials {
                let job = blocks << CANDIDATE_BITS | candidate;
                append::<S>(&mut scratch.jobs[mode], job, !own.simd_eq(candidate), entries.len());
                continue;
            }
            let mut error =
                scored_error::<S>(score, unit) + COSTS.subset_endpoints[N - 3] * metric.total(N);
            if N == 3 {
                error += opaque_error::<S>(&planes[3], None, metric);
            }
            let keys = make_key::<S>(error, candidate);
            for (lane, &block) in entries.iter().enumerate() {
                let leader = &mut scratch.leaders[block as usize][0];
                *leader = keys[lane].min(*leader);
            }
        }
    }
}
