//! Runs the passes of each round over a batch of blocks.

use fearless_simd::prelude::*;

use super::elect::elect;
use super::jobs::do_jobs;
use super::mode::Task;
use super::scratch::{CANDIDATE_BITS, NO_KEY, Scratch};
use super::split::split;
use super::survey::survey;
use crate::cpu::lanes::{Int, float, stage};
use crate::format::bc7::effort::Effort;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::modes::MODES;
use crate::format::bc7::rounds::{LEADERS, Round};

/// Encodes the scratch buffer's blocks into their places in `output`.
#[inline(always)]
pub(super) fn search<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    rounds: &[Round],
    metric: Metric,
    output: &mut [[u8; 16]],
) {
    let len = scratch.batch.texels.len();
    scratch.stored.clear();
    scratch.stored.resize(len, NO_KEY);
    scratch.leaders.resize(len, [NO_KEY; LEADERS]);
    let mut blocks: Vec<u32> = (0..len as u32).collect();
    for round in rounds {
        blocks.retain(|&block| scratch.stored[block as usize] >> CANDIDATE_BITS > 0);
        propose(simd, scratch, &blocks, round, &metric);
        if round.has_trials {
            do_all_jobs(simd, scratch, metric, Effort::TRIAL, None);
        }
        for (rank, &effort) in round.finishes.iter().enumerate() {
            elect(scratch, &blocks, rank, round.margin);
            do_all_jobs(simd, scratch, metric, effort, Some(output));
        }
    }
}

/// The survey, and the partition searches that it asks for.
#[inline(always)]
fn propose<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    blocks: &[u32],
    round: &Round,
    metric: &Metric,
) {
    let lanes = Int::<S>::LEN;
    for blocks in blocks.chunks(lanes) {
        stage!(simd, survey(simd, scratch, blocks, round, metric));
    }
    let mut splits = std::mem::take(&mut scratch.splits);
    let terms = &mut [[float(simd, 0.0); 9]; 16];
    for blocks in splits[0].chunks(lanes) {
        stage!(simd, split::<S, 3, 9, 0>(simd, scratch, blocks, (round, metric), terms));
    }
    for blocks in splits[2].chunks(lanes) {
        stage!(simd, split::<S, 3, 9, 2>(simd, scratch, blocks, (round, metric), terms));
    }
    let terms = &mut [[float(simd, 0.0); 14]; 16];
    for blocks in splits[1].chunks(lanes) {
        stage!(simd, split::<S, 4, 14, 1>(simd, scratch, blocks, (round, metric), terms));
    }
    splits.iter_mut().for_each(Vec::clear);
    scratch.splits = splits;
}

#[inline(never)]
fn do_all_jobs<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    metric: Metric,
    effort: Effort,
    mut output: Option<&mut [[u8; 16]]>,
) {
    for (number, &mode) in MODES.iter().enumerate() {
        let task = Task { mode, metric, effort };
        stage!(simd, do_jobs(simd, scratch, number, &task, output.as_deref_mut()));
    }
}
