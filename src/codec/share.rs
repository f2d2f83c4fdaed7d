//! Runs one call on the current rayon pool and a GPU together. No thread ever waits for the GPU.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

use super::queue::{Queue, Sizes};
use super::report::GpuShare;
use crate::gpu::Check;
use crate::gpu::feeder::{Feeder, Loan, Returned};
use crate::gpu::work::TiledWork;
use crate::sync::lock;

/// The fewest blocks that are worth waking a thread for.
const BLOCKS_PER_THREAD: usize = 256;

struct State {
    queue: Queue,
    returned: Receiver<Returned>,
    /// The items and the tiles that the GPU has done.
    from_gpu: (usize, u64),
}

enum Turn<'a> {
    Land(&'a Feeder, Returned),
    Send(&'a Feeder, Box<Loan>),
    Encode(Range<usize>),
}

/// Does all of some work. `per_block` is a first guess at one thread's seconds for a block.
pub(super) fn run(work: &dyn TiledWork, gpu: Option<(&Feeder, Check)>, per_block: f64) -> GpuShare {
    let sizes = Sizes {
        items: work.items(),
        item_blocks: work.item_blocks(),
        segment: work.segment(),
        cached_items: work.cached_items(),
    };
    let (reply, returned) = mpsc::channel();
    let state =
        Mutex::new(State { queue: Queue::new(sizes, per_block), returned, from_gpu: (0, 0) });
    let take_turns = || {
        let (mut output, mut last) = (Vec::new(), None);
        lock(&state).queue.threads += 1;
        loop {
            let Some(turn) = lock(&state).next(work, gpu, &reply, last.take()) else { return };
            match turn {
                Turn::Land(feeder, tile) => feeder.land(&tile, work),
                Turn::Send(feeder, loan) => feeder.send(loan, work),
                Turn::Encode(items) => {
                    let start = Instant::now();
                    output.resize(work.tile_needs(&items).output, 0);
                    work.on_cpu(&items, &mut output);
                    work.drain(&items, &output);
                    last = Some((items.len(), start.elapsed().as_secs_f64()));
                }
            }
        }
    };
    let threads = (sizes.items * sizes.item_blocks / BLOCKS_PER_THREAD).min(sizes.items);
    rayon::in_place_scope(|scope| {
        (1..threads.min(rayon::current_num_threads())).for_each(|_| scope.spawn(|_| take_turns()));
        take_turns();
    });
    let (items, submissions) = lock(&state).from_gpu;
    // A tile that failed its check is still to do, and those that passed can no longer be trusted.
    if submissions > 0 && gpu.is_some_and(|(feeder, _)| feeder.failure().is_some()) {
        return run(work, None, per_block);
    }
    GpuShare { fraction: items as f64 / sizes.items as f64, submissions }
}

impl State {
    /// What a thread does next. `last` is the items and the seconds of the tile that it has just
    /// encoded.
    fn next<'a>(
        &mut self,
        work: &dyn TiledWork,
        gpu: Option<(&'a Feeder, Check)>,
        reply: &Sender<Returned>,
        last: Option<(usize, f64)>,
    ) -> Option<Turn<'a>> {
        if let Some((items, seconds)) = last {
            self.queue.learn(items, seconds);
        }
        let Some((feeder, check)) = gpu else { return self.queue.take().map(Turn::Encode) };
        if let Some(tile) = self.returned.try_iter().next() {
            // Even a tile that the threads have taken back is checked, so that a broken driver is
            // reported.
            self.from_gpu.0 += self.queue.receive(&tile.items());
            self.from_gpu.1 += 1;
            return Some(Turn::Land(feeder, tile));
        }
        match feeder.borrow(work, (check, reply), |offer| self.queue.lend(offer)) {
            Some(loan) => Some(Turn::Send(feeder, loan)),
            None => self.queue.take().map(Turn::Encode),
        }
    }
}
