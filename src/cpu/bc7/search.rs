//! Runs the passes of each round over a batch of blocks.

use fearless_simd::prelude::*;

use super::board::{Board, CANDIDATE_BITS, NO_KEY};
use super::elect::elect;
use super::jobs::do_jobs;
use super::mode::Task;
use super::split::split;
use super::survey::survey;
use crate::cpu::lanes::{Int, float, stage};
use crate::format::bc7::effort::Effort;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::modes::MODES;
use crate::format::bc7::rounds::{LEADERS, Round};

/// Encodes the board's blocks into their places in `output`.
#[inline(always)]
pub(super) fn search<S: Simd>(
    simd: S,
    board: &mut Board,
    rounds: &[Round],
    metric: Metric,
    output: &mut [[u8; 16]],
) {
    let len = board.texels.len();
    board.stored.clear();
    board.stored.resize(len, NO_KEY);
    board.leaders.resize(len, [NO_KEY; LEADERS]);
    let mut blocks: Vec<u32> = (0..len as u32).collect();
    for round in rounds {
        blocks.retain(|&block| board.stored[block as usize] >> CANDIDATE_BITS > 0);
        propose(simd, board, &blocks, round, &metric);
        if round.has_trials {
            do_all_jobs(simd, board, metric, Effort::TRIAL, None);
        }
        for (rank, &effort) in round.finishes.iter().enumerate() {
            elect(board, &blocks, rank, round.margin);
            do_all_jobs(simd, board, metric, effort, Some(output));
        }
    }
}

/// The survey, and the partition searches that it asks for.
#[inline(always)]
fn propose<S: Simd>(simd: S, board: &mut Board, blocks: &[u32], round: &Round, metric: &Metric) {
    let lanes = Int::<S>::LEN;
    for blocks in blocks.chunks(lanes) {
        stage!(simd, survey(simd, board, blocks, round, metric));
    }
    let mut splits = std::mem::take(&mut board.splits);
    let terms = &mut [[float(simd, 0.0); 9]; 16];
    for blocks in splits[0].chunks(lanes) {
        stage!(simd, split::<S, 3, 9, 0>(simd, board, blocks, (round, metric), terms));
    }
    for blocks in splits[2].chunks(lanes) {
        stage!(simd, split::<S, 3, 9, 2>(simd, board, blocks, (round, metric), terms));
    }
    let terms = &mut [[float(simd, 0.0); 14]; 16];
    for blocks in splits[1].chunks(lanes) {
        stage!(simd, split::<S, 4, 14, 1>(simd, board, blocks, (round, metric), terms));
    }
    splits.iter_mut().for_each(Vec::clear);
    board.splits = splits;
}

#[inline(never)]
fn do_all_jobs<S: Simd>(
    simd: S,
    board: &mut Board,
    metric: Metric,
    effort: Effort,
    mut output: Option<&mut [[u8; 16]]>,
) {
    for (number, &mode) in MODES.iter().enumerate() {
        let task = Task { mode, metric, effort };
        stage!(simd, do_jobs(simd, board, number, &task, output.as_deref_mut()));
    }
}
