//! Lists the trials and then the finalists of a batch, and sorts them so that they fill the lanes.

use fearless_simd::prelude::*;

use super::arithmetic::{NO_KEY, is_within};
use super::batch::Batch;
use super::jobs::{Candidate, do_job, read_candidate};
use super::workspace::Workspace;
use crate::cpu::lanes::{Int, stage};
use crate::format::astc::candidate::{DUAL, LAYOUT_KINDS};
use crate::format::astc::effort::{FINISH_MARGIN, Fitting};
use crate::format::astc::ise::Range;
use crate::format::astc::plan::Plan;

#[inline(always)]
pub(super) fn fit_candidates<S: Simd>(
    plan: &Plan,
    batch: &mut Batch,
    space: &mut Workspace<S>,
    output: &mut [[u8; 16]],
) {
    if let Some(trial) = plan.effort.trial {
        let trials = list_trials(plan, batch);
        run_jobs((plan, trial), batch, trials, space, None);
    }
    batch.stored.clear();
    batch.stored.resize(batch.places.len(), (i32::MAX, 0));
    let finalists = list_finalists(plan, batch);
    run_jobs((plan, plan.effort.finish), batch, finalists, space, Some(output));
}

/// The other proposals lose their keys.
fn list_trials(plan: &Plan, batch: &mut Batch) -> Vec<Candidate> {
    let mut trials = Vec::with_capacity(4 * batch.places.len());
    for block in 0..batch.places.len() {
        let first = trials.len();
        for number in 0..plan.keys() {
            let key = &mut batch.keys[block * plan.keys() + number];
            if is_within(*key, batch.least[block], plan.effort.trial_margin) {
                trials.push(read_candidate(plan, batch, block, number, 0));
            } else {
                *key = NO_KEY;
            }
        }
        // A candidate with no rival is the finalist, whatever its error.
        if trials.len() == first + 1 {
            trials.pop();
        }
    }
    trials
}

/// Each block's least keys. Of equal ones, only the first counts.
fn list_finalists(plan: &Plan, batch: &Batch) -> Vec<Candidate> {
    let mut finalists = Vec::with_capacity(batch.places.len());
    for (block, keys) in batch.keys.chunks(plan.keys()).enumerate() {
        let (mut best, mut last) = (NO_KEY, -1);
        for rank in 0..plan.effort.finalists as u8 {
            let mut next = (NO_KEY, 0);
            for (number, &key) in keys.iter().enumerate() {
                next = std::hint::select_unpredictable(
                    (key > last) & (key < next.0),
                    (key, number),
                    next,
                );
            }
            (best, last) = (best.min(next.0), next.0);
            if is_within(last, best, FINISH_MARGIN) {
                finalists.push(read_candidate(plan, batch, block, next.1, rank));
            }
        }
    }
    finalists
}

#[inline(always)]
fn run_jobs<S: Simd>(
    how: (&Plan, Fitting),
    batch: &mut Batch,
    mut jobs: Vec<Candidate>,
    space: &mut Workspace<S>,
    mut output: Option<&mut [[u8; 16]]>,
) {
    sort(&mut jobs, how.0.tables.grids.len());
    let shape = |it: &Candidate| (it.grid, usize::from(it.kind) == DUAL);
    for same in jobs.chunk_by(|a, b| shape(a) == shape(b)) {
        for candidates in same.chunks(Int::<S>::LEN) {
            let simd = space.block.dual.token();
            let buffers = (&mut *space.block, &mut space.buffers, &mut space.fitted);
            stage!(simd, do_job(how, batch, candidates, buffers, output.as_deref_mut()));
        }
    }
}

/// A radix sort by grid, and then with dual planes first and the rest by their partitions. Within
/// that, lanes with the same endpoint mode skip the code of the others, and neighbours with the
/// same range let the packer's branches be predicted.
fn sort(jobs: &mut [Candidate], grids: usize) {
    let mut spare = jobs.to_vec();
    sort_by(jobs, &mut spare, 16 * Range::WEIGHT_COUNT, |it| {
        usize::from(it.modes & 15) * Range::WEIGHT_COUNT + usize::from(it.range.0)
    });
    sort_by(&spare, jobs, grids * LAYOUT_KINDS, |it| {
        usize::from(it.grid) * LAYOUT_KINDS + [1, 0, 2, 3, 4][usize::from(it.kind)]
    });
}

fn sort_by(
    from: &[Candidate],
    to: &mut [Candidate],
    buckets: usize,
    bucket: impl Fn(&Candidate) -> usize,
) {
    let mut starts = vec![0_u32; buckets + 1];
    from.iter().for_each(|it| starts[bucket(it) + 1] += 1);
    (1..buckets).for_each(|i| starts[i] += starts[i - 1]);
    for it in from {
        let start = &mut starts[bucket(it)];
        to[*start as usize] = *it;
        *start += 1;
    }
}
