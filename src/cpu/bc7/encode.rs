//! Walks a run of blocks, and searches them a batch at a time.

use fearless_simd::prelude::*;

use super::scratch::Scratch;
use super::search::search;
use super::solid::encode_solid;
use crate::cpu::runs::Run;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::rounds::ROUNDS;

#[inline(always)]
pub(super) fn encode_blocks<S: Simd>(simd: S, run: &mut Run<'_>) {
    let metric = Metric::new(run.params.channel_weights, run.params.weight_by_alpha);
    let rounds = &ROUNDS[..=run.params.quality as usize];
    let mut scratch = Scratch::default();
    while scratch.batch.refill(simd, run, encode_solid) {
        search(simd, &mut scratch, rounds, metric, run.blocks.as_chunks_mut().0);
    }
}
