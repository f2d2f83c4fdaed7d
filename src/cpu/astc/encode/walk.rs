//! Walks a run of blocks, and searches them a batch at a time.

use fearless_simd::prelude::*;

use super::batch::Batch;
use super::candidates::fit_candidates;
use super::gather::gather;
use super::layouts::survey_layouts;
use super::workspace::Workspace;
use crate::cpu::lanes::stage;
use crate::cpu::runs::Run;
use crate::format::astc::effort::SMALL_TEXELS;
use crate::format::astc::plan::Plan;

#[inline(always)]
pub(super) fn encode_blocks<S: Simd>(simd: S, run: &mut Run<'_>) {
    let (plan, texels) = (Plan::new(run.params), run.params.format.footprint().texels());
    let total = run.blocks.len() / 16;
    // Enough blocks to fill the lanes of each weight grid, and few enough to stay in the cache.
    let mut batch = Batch::new(total.min(if texels <= SMALL_TEXELS { 1024 } else { 2048 }), texels);
    let mut space = stage!(simd, Workspace::new(simd, texels));
    let mut next = 0;
    while next < total {
        next = stage!(simd, gather(run, next, &mut batch));
        stage!(simd, survey_layouts(&plan, &mut batch, &mut space));
        stage!(simd, fit_candidates(&plan, &mut batch, &mut space, run.blocks.as_chunks_mut().0));
    }
}
