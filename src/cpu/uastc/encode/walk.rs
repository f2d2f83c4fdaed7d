//! Walks a run of blocks, and takes each batch of them through the stages.

use fearless_simd::prelude::*;

use super::jobs::fit_shortlists;
use super::keys::{Plan, Scratch};
use super::split::split;
use super::survey::survey;
use crate::cpu::lanes::{Int, float, stage};
use crate::cpu::runs::Run;
use crate::cpu::uastc::hints::{add_hints, encode_solid};
use crate::format::bc7::metric::Metric;
use crate::format::uastc::search::SEARCHES;

#[inline(always)]
pub(super) fn encode_blocks<S: Simd>(simd: S, run: &mut Run<'_>) {
    let params = run.params;
    let plan = &Plan {
        search: &SEARCHES[params.quality as usize],
        metric: Metric::new(params.channel_weights, params.weight_by_alpha),
        is_srgb: params.is_srgb,
    };
    let mut scratch = Scratch::default();
    while scratch.batch.refill(simd, run, encode_solid) {
        let output = run.blocks.as_chunks_mut().0;
        propose(simd, &mut scratch, plan);
        stage!(simd, fit_shortlists(simd, &mut scratch, plan, output));
        add_hints(simd, (&scratch.batch.texels, &scratch.batch.places), &plan.search.hints, output);
    }
}

/// The survey, and the partition searches that it asks for.
#[inline(always)]
fn propose<S: Simd>(simd: S, scratch: &mut Scratch, plan: &Plan) {
    let lanes = Int::<S>::LEN;
    scratch.shortlists.clear();
    scratch.traits.clear();
    for first in (0..scratch.batch.texels.len()).step_by(lanes) {
        stage!(simd, survey(simd, scratch, first, plan));
    }
    let mut splits = std::mem::take(&mut scratch.splits);
    let terms = &mut [[float(simd, 0.0); 9]; 16];
    for blocks in splits[0].chunks(lanes) {
        stage!(simd, split::<S, 3, 9, 2>(simd, scratch, blocks, plan, terms));
    }
    for blocks in splits[2].chunks(lanes) {
        stage!(simd, split::<S, 3, 9, 3>(simd, scratch, blocks, plan, terms));
    }
    let terms = &mut [[float(simd, 0.0); 14]; 16];
    for blocks in splits[1].chunks(lanes) {
        stage!(simd, split::<S, 4, 14, 2>(simd, scratch, blocks, plan, terms));
    }
    splits.iter_mut().for_each(Vec::clear);
    scratch.splits = splits;
}
