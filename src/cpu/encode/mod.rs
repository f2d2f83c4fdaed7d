//! Encodes images: shares runs of blocks among threads, and takes each run through two passes.
//!
//! The first fits every block. The second gathers those that a search may improve, so that no lane
//! idles on a flat block.

mod first;
mod second;
mod share;
mod strip;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

use crate::ImageView;
use crate::codec::Job;
use crate::recipe::Recipe;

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
    let task = |run: &mut Run<'_>| {
        let queues = dispatch!(level, simd => first::fit_all(simd, run));
        if queues.as_flattened().iter().any(|queue| !queue.is_empty()) {
            dispatch!(level, simd => second::refine_all(simd, run, &queues));
        }
    };
    share::work_through(share::split(jobs, recipe), task);
}
