//! Shares the blocks of a call among threads.
//!
//! Each thread has a stretch of its own, so that it reads memory in order. One that ends early
//! takes runs from the far end of another's.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use super::Run;
use crate::Quality;
use crate::codec::Job;
use crate::cpu::exact::MAX_LANES;
use crate::recipe::Recipe;

/// A stretch for each thread. Its runs shorten towards its end, so that threads finish together.
pub(super) fn split<'a>(jobs: &'a mut [Job<'_>], recipe: &'a Recipe) -> Vec<VecDeque<Run<'a>>> {
    // A second pass wants its run still in the cache, and enough blocks to fill its lanes.
    let (shortest, longest) = match recipe.quality {
        Quality::Fast if recipe.weighs_evenly() => (256, 1 << 13),
        Quality::Fast | Quality::Balanced => (256, 2048),
        Quality::Best => (128, 1024),
    };
    let block_bytes = recipe.format.block_bytes();
    let blocks = jobs.iter().map(|job| job.blocks.len() / block_bytes).sum::<usize>();
    let worth = blocks / if recipe.quality == Quality::Fast { 1024 } else { shortest };
    let threads = if worth > 1 { worth.min(rayon::current_num_threads()) } else { 1 };
    let each = blocks.div_ceil(threads).next_multiple_of(MAX_LANES);

    let mut stretches: Vec<_> = (0..threads).map(|_| VecDeque::new()).collect();
    let mut done = 0;
    for job in jobs {
        let (mut first, mut rest) = (0, &mut *job.blocks);
        while !rest.is_empty() {
            let left = each - done % each;
            let wanted =
                if threads == 1 { longest } else { (left / 8).next_multiple_of(MAX_LANES) };
            let count = wanted.clamp(shortest, longest).min(left).min(rest.len() / block_bytes);
            let blocks;
            (blocks, rest) = rest.split_at_mut(count * block_bytes);
            stretches[done / each].push_back(Run { image: job.image, first, blocks, recipe });
            (first, done) = (first + count, done + count);
        }
    }
    stretches
}

/// Does every run on the current pool. The caller starts at once, and waits for no thread to wake:
/// at `fast` a whole image may take less time than that.
pub(super) fn work_through(stretches: Vec<VecDeque<Run<'_>>>, task: impl Fn(&mut Run<'_>) + Sync) {
    let stretches: Vec<_> = stretches.into_iter().map(Mutex::new).collect();
    let work = |own: usize| {
        for turn in 0..stretches.len() {
            let stretch = &stretches[(own + turn) % stretches.len()];
            let next = || {
                let mut runs = stretch.lock().unwrap_or_else(PoisonError::into_inner);
                if turn == 0 { runs.pop_front() } else { runs.pop_back() }
            };
            std::iter::from_fn(next).for_each(|mut run| task(&mut run));
        }
    };
    if stretches.len() == 1 {
        return work(0);
    }
    rayon::in_place_scope(|scope| {
        (1..stretches.len()).for_each(|own| scope.spawn(move |_| work(own)));
        work(0);
    });
}
