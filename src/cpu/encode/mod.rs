//! Encodes images: shares runs of blocks among threads, and takes each run through two passes.
//!
//! The first fits every block. The second gathers those that a search may improve, so that no lane
//! idles on a flat block.

mod first;
mod second;
mod strip;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};

use crate::codec::Job;
use crate::recipe::Recipe;
use crate::{ImageView, Quality};

/// Blocks that follow each other in an image, and the place for their bytes.
struct Run<'a> {
    image: ImageView<'a>,
    first: usize,
    blocks: &'a mut [u8],
    recipe: &'a Recipe,
}

impl Run<'_> {
    /// The column and row of the run's block of this number.
    #[inline]
    fn place(&self, index: usize) -> (u32, u32) {
        let across = self.image.width().div_ceil(4) as usize;
        (((self.first + index) % across) as u32, ((self.first + index) / across) as u32)
    }
}

/// The blocks of a run that wait for the second pass: for each half, those that need its shorter
/// search and those that need its longer one.
type Queues = [[Vec<u16>; 2]; 2];

pub(crate) fn encode(jobs: &mut [Job<'_>], recipe: &Recipe) {
    encode_at(Level::new(), jobs, recipe);
}

fn encode_at(level: Level, jobs: &mut [Job<'_>], recipe: &Recipe) {
    // Long enough to fill the second pass's lanes, short enough to stay in cache and share well.
    // With no second pass, longer runs keep more of their reading in order.
    let blocks =
        jobs.iter().map(|job| job.blocks.len()).sum::<usize>() / recipe.format.block_bytes();
    let run_blocks = match recipe.quality {
        Quality::Fast if recipe.weighs_evenly() => {
            (blocks / 32).clamp(1024, 16384).next_power_of_two()
        }
        Quality::Fast | Quality::Balanced => 2048,
        Quality::Best => 1024,
    };
    let mut runs = Vec::new();
    for job in jobs {
        let chunks = job.blocks.chunks_mut(run_blocks * recipe.format.block_bytes());
        let firsts = (0..).step_by(run_blocks);
        runs.extend(firsts.zip(chunks).map(|(first, blocks)| Run {
            image: job.image,
            first,
            blocks,
            recipe,
        }));
    }
    let task = |run: &mut Run<'_>| {
        let queues = dispatch!(level, simd => first::fit_all(simd, run));
        if queues.as_flattened().iter().any(|queue| !queue.is_empty()) {
            dispatch!(level, simd => second::refine_all(simd, run, &queues));
        }
    };
    share(runs, task);
}

/// Works through the runs on the current pool. The caller starts at once, and waits for no thread
/// to wake: at `fast` a whole image may take less time than that.
fn share(runs: Vec<Run<'_>>, task: impl Fn(&mut Run<'_>) + Sync) {
    let threads = if runs.len() > 1 { runs.len().min(rayon::current_num_threads()) } else { 1 };
    let runs = Mutex::new(runs.into_iter());
    let next = || runs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || std::iter::from_fn(next).for_each(|mut run| task(&mut run));
    if threads == 1 {
        return work();
    }
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| work()));
        work();
    });
}
