//! Shares the blocks of a call among threads, by work stealing.
//!
//! The blocks are split into one contiguous range per thread, so that each thread reads memory in
//! order. Each range is cut into runs. A thread that finishes early steals runs from the far end of
//! another thread's range.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::lanes::MAX_LANES;
use crate::format::EncodeParams;
use crate::sync::lock;
use crate::texture::{ImageView, Surface};

/// Consecutive blocks of one image, and the buffer for their bytes.
pub(super) struct Run<'a> {
    pub image: ImageView<'a>,
    /// The number of the run's first block. An image has at most 2²⁸.
    first: u32,
    pub blocks: &'a mut [u8],
    pub params: &'a EncodeParams,
}

impl<'a> Run<'a> {
    pub fn new(
        image: ImageView<'a>,
        first: usize,
        blocks: &'a mut [u8],
        params: &'a EncodeParams,
    ) -> Self {
        Self { image, first: first as u32, blocks, params }
    }

    /// Splits the run into runs of at most `longest` blocks.
    pub fn into_runs(self, longest: usize) -> impl Iterator<Item = Self> {
        let Self { image, first, blocks, params } = self;
        let runs = blocks.chunks_mut(longest * params.format.block_bytes());
        (first as usize..)
            .step_by(longest)
            .zip(runs)
            .map(move |(first, blocks)| Self::new(image, first, blocks, params))
    }

    /// The column and row of the run's block with this number.
    #[inline]
    pub fn place(&self, number: usize) -> (u32, u32) {
        self.params.format.footprint().grid(self.image.size()).place(self.first + number as u32)
    }
}

/// How finely an encoder wants its work divided, in blocks.
pub(super) struct RunSizes {
    pub shortest: usize,
    pub longest: usize,
    /// The fewest blocks that are worth waking a thread for.
    pub per_thread: usize,
}

/// Splits the blocks into one contiguous range per thread. The runs get shorter towards the end of
/// a range, so that the threads finish together.
pub(super) fn split<'a>(
    surfaces: &'a mut [Surface<'_>],
    params: &'a EncodeParams,
    RunSizes { shortest, longest, per_thread }: RunSizes,
) -> Vec<VecDeque<Run<'a>>> {
    let block_bytes = params.format.block_bytes();
    let blocks = surfaces.iter().map(|surface| surface.blocks.len() / block_bytes).sum::<usize>();
    let worth = blocks / per_thread;
    let threads = if worth > 1 { worth.min(rayon::current_num_threads()) } else { 1 };
    let each = blocks.div_ceil(threads).next_multiple_of(MAX_LANES);

    let mut ranges: Vec<_> = (0..threads).map(|_| VecDeque::new()).collect();
    let mut done = 0;
    for surface in surfaces {
        let (mut first, mut rest) = (0, &mut *surface.blocks);
        while !rest.is_empty() {
            let left = each - done % each;
            let wanted =
                if threads == 1 { longest } else { (left / 8).next_multiple_of(MAX_LANES) };
            let count = wanted.clamp(shortest, longest).min(left).min(rest.len() / block_bytes);
            let blocks;
            (blocks, rest) = rest.split_at_mut(count * block_bytes);
            ranges[done / each].push_back(Run::new(surface.image, first, blocks, params));
            (first, done) = (first + count, done + count);
        }
    }
    ranges
}

/// Does every run on the current rayon pool. The calling thread starts at once, without waiting
/// for others to wake, because at `fast` a whole image can take less time than a wake-up.
pub(super) fn work_through(ranges: Vec<VecDeque<Run<'_>>>, task: impl Fn(&mut Run<'_>) + Sync) {
    let ranges: Vec<_> = ranges.into_iter().map(Mutex::new).collect();
    let work = |own: usize| {
        for turn in 0..ranges.len() {
            let range = &ranges[(own + turn) % ranges.len()];
            let next = || {
                let mut runs = lock(range);
                if turn == 0 { runs.pop_front() } else { runs.pop_back() }
            };
            std::iter::from_fn(next).for_each(|mut run| task(&mut run));
        }
    };
    if ranges.len() == 1 {
        return work(0);
    }
    rayon::in_place_scope(|scope| {
        (1..ranges.len()).for_each(|own| scope.spawn(move |_| work(own)));
        work(0);
    });
}
