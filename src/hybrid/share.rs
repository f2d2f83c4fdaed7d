//! Runs one call on the current rayon pool and a GPU together. No thread ever waits for the GPU.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use super::fallback::redo_on_cpu;
use super::queue::TileQueue;
use super::server::{EndedTile, GpuJob};
use super::worker::GpuWorker;
use crate::gpu::verify::Check;
use crate::gpu::wait::chores::Chores;
use crate::gpu::work::TiledWork;
use crate::sync::lock;

/// The fewest blocks of 4×4 that are worth waking a thread for.
const BLOCKS_PER_THREAD: usize = 256;

/// What the GPU did of a call.
#[derive(Clone, Copy, Default)]
pub(crate) struct GpuShare {
    /// From 0 to 1.
    pub fraction: f64,
    pub submissions: u64,
}

struct CallState<'a> {
    queue: TileQueue<'a>,
    ended: Receiver<EndedTile>,
    gpu_blocks: usize,
    submissions: u64,
}

/// What a thread does next.
enum Turn {
    Finish(EndedTile),
    Submit(Box<GpuJob>),
    Encode(Range<usize>),
}

/// Does all of some work. `per_block` is a first guess at one thread's seconds for a block.
pub(super) fn run(
    work: &dyn TiledWork,
    worker: &GpuWorker,
    check: Check,
    per_block: f64,
) -> GpuShare {
    let (items, chores, (reply, ended)) = (work.items(), Chores::default(), mpsc::channel());
    let queue = TileQueue::new(items, work.recipe().filling_blocks(), per_block);
    let state = Mutex::new(CallState { queue, ended, gpu_blocks: 0, submissions: 0 });
    let largest = items.largest();
    let next_turn = |last: Option<(Range<usize>, f64)>| {
        chores.help();
        let state = &mut *lock(&state);
        if let Some((items, seconds)) = last {
            state.queue.learn(&items, seconds);
        }
        if let Ok(tile) = state.ended.try_recv() {
            // Even a tile that the threads have taken back is checked, so that a broken driver is
            // reported.
            state.gpu_blocks += tile.tile().map_or(0, |it| state.queue.receive(&it.items));
            state.submissions += 1;
            return Some(Turn::Finish(tile));
        }
        let job =
            worker.new_job(work, largest, check, &reply, |offer| state.queue.take_for_gpu(offer));
        job.map(Turn::Submit).or_else(|| state.queue.take_for_cpu().map(Turn::Encode))
    };
    let take_turns = || {
        let (mut buffer, mut last) = (Vec::new(), None);
        lock(&state).queue.threads += 1;
        while let Some(turn) = next_turn(last.take()) {
            match turn {
                Turn::Finish(tile) => worker.finish(&tile, work, &chores),
                Turn::Submit(job) => worker.submit(job, work, &chores),
                Turn::Encode(items) => {
                    let start = Instant::now();
                    work.do_on_cpu(&items, &mut buffer);
                    last = Some((items, start.elapsed().as_secs_f64()));
                }
            }
        }
    };
    let each = work.recipe().footprint().blocks_like(BLOCKS_PER_THREAD);
    let threads = (items.total() / each).min(items.all().len());
    rayon::in_place_scope(|scope| {
        (1..threads.min(rayon::current_num_threads())).for_each(|_| scope.spawn(|_| take_turns()));
        take_turns();
    });
    let CallState { gpu_blocks, submissions, .. } = *lock(&state);
    // A tile that failed its check is still to do, and those that passed can no longer be trusted.
    if submissions > 0 && worker.failure().is_some() {
        redo_on_cpu(work);
        return GpuShare::default();
    }
    GpuShare { fraction: gpu_blocks as f64 / items.total() as f64, submissions }
}
