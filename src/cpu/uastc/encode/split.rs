//! The partition search, which enters each mode's best patterns in the shortlist.

use fearless_simd::prelude::*;

use super::keys::{Plan, Scratch, enter, make_key};
use crate::cpu::lanes::{Int, each, int};
use crate::cpu::lines::lists::into_lanes;
use crate::cpu::lines::load::load_planes;
use crate::cpu::lines::partitions::{
    Ranking, Sums, normalize_texels, score_partitions, scored_error,
};
use crate::cpu::short_float::{real, whole};
use crate::format::uastc::costs::COSTS;
use crate::format::uastc::patterns::TOURS;

/// Searches the patterns of `SUBSETS` subsets for blocks with `N` channels. `M` is the length of
/// their [`Sums`], and `terms` is room for those of each texel.
#[inline(always)]
pub(super) fn split<S: Simd, const N: usize, const M: usize, const SUBSETS: usize>(
    simd: S,
    scratch: &mut Scratch,
    entries: &[u32],
    plan: &Plan,
    terms: &mut [Sums<S, M>; 16],
) {
    let (Plan { search, metric, .. }, blocks) = (plan, into_lanes(simd, entries));
    let planes = load_planes::<S>(&scratch.batch.texels, blocks, None);
    let (texels, unit) = normalize_texels::<S, N>(&planes, metric);
    let traits = Int::<S>::from_fn(simd, |lane| scratch.traits[blocks[lane] as usize]);
    let ranking = Ranking::<S> {
        tour: &TOURS[SUBSETS - 2][..search.searched(N, SUBSETS)],
        counts: [if (N, SUBSETS) == (3, 2) { search.proposals } else { 0 }, search.proposals],
        fine_below: 30,
        distance: COSTS.subset_distance,
        indices: each!(i in 2 => real::<S>(((traits & 31) * COSTS.subset_weights[i]) >> 4)),
    };
    let [fine, coarse] = score_partitions::<S, N, M, SUBSETS>(&texels, &ranking, terms);
    // Each mode has its scores, and the number of its first pattern. Mode 4 stands for mode 7 too.
    let modes: &[_] = match (N, SUBSETS) {
        (3, 2) => &[(2, &fine, 0), (4, &coarse, 0)],
        (3, _) => &[(3, &coarse, 49)],
        _ => &[(9, &coarse, 0), (16, &coarse, 0)],
    };
    for &(mode, scores, first) in modes {
        let mut rounding = int(simd, COSTS.endpoints[mode] * metric.total(N));
        if mode == 16 {
            rounding += traits >> 5;
        }
        for &score in &scores[..search.proposals] {
            let score = whole::<S>(score);
            let pattern = (score & 63) - first;
            let candidate =
                pattern.simd_lt(30).select(pattern + (mode << 5) as i32, pattern + ((7 << 5) - 30));
            let keys = make_key::<S>(scored_error::<S>(score, unit) + rounding, candidate);
            for (lane, &block) in entries.iter().enumerate() {
                enter(&mut scratch.shortlists[block as usize][..search.shortlist], keys[lane]);
            }
        }
    }
}
