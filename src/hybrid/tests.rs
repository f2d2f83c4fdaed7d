//! Runs the queue on simulated threads and devices, in simulated time.

use std::collections::VecDeque;
use std::ops::Range;

use super::queue::TileQueue;
use super::server::SLOTS;
use super::timeline::{Estimate, Timeline};
use crate::format::rdo::CHUNK_BLOCKS;
use crate::format::{EncodeParams, Format, Options};
use crate::gpu::plan::{Pace, Span};
use crate::gpu::work::{Items, Recipe};

/// The blocks a second of all threads together, about as for two at BC7 `best`.
const CPU_RATE: f64 = 1e6;
/// A thread's seconds to stage a block, and to check and drain it.
const STAGING: f64 = 5e-9;
const DRAINING: f64 = 13e-9;

#[derive(Clone, Copy, Debug)]
struct Machine {
    threads: usize,
    /// The device's speed over that of all threads together.
    ratio: f64,
    start_up: f64,
    latency: f64,
}

#[derive(Clone, Copy, Debug)]
struct Run<'a> {
    /// The calls, which follow one another.
    calls: usize,
    items: Items<'a>,
    /// The time for which even the smallest tile keeps the device busy.
    floor: f64,
}

impl Run<'_> {
    fn recipe(self) -> Recipe {
        let params = EncodeParams::new(&Options::new(Format::Dxt5));
        if self.floor > 0.0 { Recipe::Optimize(params) } else { Recipe::Encode(params) }
    }
}

struct Tile {
    call: usize,
    items: Range<usize>,
    estimate: Estimate,
    span: Span,
}

struct Outcome {
    seconds: f64,
    longest_submission: f64,
    /// The blocks of each tile that the device was given.
    tiles: Vec<usize>,
}

impl Machine {
    /// The blocks a second of all threads, and of the device.
    fn rates(self) -> (f64, f64) {
        (CPU_RATE, CPU_RATE * self.ratio)
    }

    /// One thread's seconds for a block.
    fn per_block(self) -> f64 {
        self.threads as f64 / CPU_RATE
    }

    /// The time if the threads never idled, and the device only before it starts and for one
    /// latency in each call.
    fn ideal(self, Run { calls, items, .. }: Run<'_>) -> f64 {
        let ((cpu, gpu), blocks) = (self.rates(), items.total() as f64);
        // The threads lose the time in which they serve the device.
        let gain = gpu * (1.0 - (STAGING + DRAINING) / self.per_block());
        (0..calls).fold(0.0, |now: f64, _| {
            let idle = (self.start_up - now).max(0.0) + self.latency;
            now + ((blocks + gain * idle) / (cpu + gain)).min(blocks / cpu)
        })
    }

    /// `cost` gives how hard the blocks are at each place in a call, from 0 to 1. Its mean is 1.
    fn simulate(self, run: Run<'_>, cost: fn(f64) -> f64) -> Outcome {
        let (Run { calls, items: all, floor }, filling) = (run, run.recipe().filling_blocks());
        let (mut pace, mut timeline) = (Pace::new(run.recipe()), Timeline::default());
        let (mut on_device, mut device_free) = (VecDeque::<Tile>::new(), 0.0_f64);
        let mut outcome = Outcome { seconds: 0.0, longest_submission: 0.0, tiles: Vec::new() };
        let work = |items: &Range<usize>| {
            let at = |i| {
                (items.start as f64 + items.len() as f64 * (f64::from(i) + 0.5) / 64.0)
                    / all.all().len() as f64
            };
            all.blocks(items) as f64 * (0..64).map(|i| cost(at(i))).sum::<f64>() / 64.0
        };
        // All threads share the host's work on a tile.
        let serve = |clocks: &mut Vec<f64>, seconds: f64| {
            let each = seconds / clocks.len() as f64;
            clocks.iter_mut().for_each(|clock| *clock += each);
        };
        for call in 0..calls {
            // The first guess at the CPU's speed is wrong by a factor of three.
            let (mut queue, mut returned) =
                (TileQueue::new(all, filling, 3.0 * self.per_block()), VecDeque::new());
            let (mut clocks, mut done) = (vec![outcome.seconds; self.threads], 0);
            queue.threads = self.threads;
            while let Some(thread) =
                (0..clocks.len()).min_by(|&a, &b| clocks[a].total_cmp(&clocks[b]))
            {
                let now = clocks[thread];
                while let Some(tile) = on_device.pop_front_if(|tile| tile.span.ended <= now) {
                    timeline.end(&mut pace, tile.estimate, tile.span);
                    returned.extend((tile.call == call).then_some(tile.items));
                }
                let has_slot = now >= self.start_up && on_device.len() + returned.len() < SLOTS;
                let offer = timeline.offer(&pace, now).filter(|_| has_slot);
                let offer = offer.map(|offer| offer.within(2 * filling));
                if let Some(items) = returned.pop_front() {
                    done += queue.receive(&items);
                    serve(&mut clocks, all.blocks(&items) as f64 * DRAINING);
                } else if let Some(items) = offer.and_then(|offer| queue.take_for_gpu(offer)) {
                    serve(&mut clocks, all.blocks(&items) as f64 * STAGING);
                    let seconds = floor.max(work(&items) / self.rates().1);
                    device_free = device_free.max(clocks[thread]) + seconds;
                    outcome.longest_submission = outcome.longest_submission.max(seconds);
                    outcome.tiles.push(all.blocks(&items));
                    let span = span(clocks[thread], device_free + self.latency);
                    let estimate = timeline.add(&pace, all.blocks(&items), now);
                    on_device.push_back(Tile { call, items, estimate, span });
                } else if let Some(items) = queue.take_for_cpu() {
                    queue.learn(&items, work(&items) * self.per_block());
                    (clocks[thread], done) =
                        (now + work(&items) * self.per_block(), done + all.blocks(&items));
                } else {
                    outcome.seconds = outcome.seconds.max(clocks.swap_remove(thread));
                }
            }
            assert_eq!(done, all.total(), "each block is counted once");
        }
        outcome
    }
}

fn span(submitted: f64, ended: f64) -> Span {
    Span { submitted, ended }
}

/// One vast image, and many of 4096×4096.
const RUNS: [Run<'static>; 2] = [
    Run { calls: 1, items: Items::Blocks(1 << 24), floor: 0.0 },
    Run { calls: 24, items: Items::Blocks(1 << 20), floor: 0.0 },
];

#[test]
fn every_device_from_a_tenth_to_fifty_times_the_cpu_ends_within_15_percent_of_the_ideal() {
    let even: fn(f64) -> f64 = |_| 1.0;
    let patchy: fn(f64) -> f64 =
        |at| if ((at * 14.0) as u32).is_multiple_of(2) { 0.25 } else { 1.75 };
    let mut misses = Vec::new();
    for ratio in [0.1, 0.3, 1.0, 3.0, 10.0, 50.0] {
        for (threads, start_up, latency) in
            [(2, 0.0, 1e-3), (4, 0.3, 3e-3), (1, 5.0, 1e-3), (16, 0.1, 3e-4)]
        {
            let machine = Machine { threads, ratio, start_up, latency };
            for (run, cost) in RUNS.into_iter().flat_map(|run| [(run, even), (run, patchy)]) {
                let Outcome { seconds, longest_submission, .. } = machine.simulate(run, cost);
                let over = seconds / machine.ideal(run);
                if !(0.98..=1.15).contains(&over) || longest_submission > 1.0 {
                    misses.push(format!(
                        "{over:.2}, {longest_submission:.2} s: {machine:?}, {} calls",
                        run.calls
                    ));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn a_fast_device_gets_most_of_its_blocks_in_tiles_that_fill_it() {
    let machine = Machine { threads: 16, ratio: 10.0, start_up: 0.0, latency: 1e-3 };
    let starts: Vec<_> = (0..=2048).map(|chunk| chunk * CHUNK_BLOCKS as usize).collect();
    let optimizing = Run { calls: 8, items: Items::Chunks(&starts), floor: 0.05 };
    for run in RUNS.into_iter().chain([optimizing]) {
        let Outcome { seconds, tiles, .. } = machine.simulate(run, |_| 1.0);
        let full = tiles.iter().filter(|&&blocks| blocks >= run.recipe().filling_blocks());
        assert!(full.sum::<usize>() > tiles.iter().sum::<usize>() * 3 / 4, "{tiles:?}");
        assert!(seconds < 1.3 * machine.ideal(run), "{seconds}, not {}", machine.ideal(run));
    }
}

#[test]
fn a_device_that_crawls_or_never_answers_costs_next_to_nothing() {
    for (ratio, latency) in [(1e-3, 1e-3), (1e-6, 1e-3), (50.0, 0.5), (1.0, 1e9)] {
        let machine = Machine { threads: 4, ratio, start_up: 0.0, latency };
        for run in RUNS {
            let alone =
                Machine { start_up: f64::INFINITY, ..machine }.simulate(run, |_| 1.0).seconds;
            let seconds = machine.simulate(run, |_| 1.0).seconds;
            assert!(seconds < 1.02 * alone, "{seconds} s, not {alone}: {machine:?}");
        }
    }
}

#[test]
fn tiles_shrink_until_a_slow_device_ends_each_in_a_fraction_of_a_second() {
    let machine = Machine { threads: 1, ratio: 0.02, start_up: 0.0, latency: 1e-3 };
    let outcome = machine.simulate(RUNS[0], |_| 1.0);
    assert!((0.05..0.5).contains(&outcome.longest_submission), "{}", outcome.longest_submission);
}

#[test]
fn tiles_that_are_reported_together_still_give_the_devices_speed() {
    let mut pace = Pace::new(RUNS[0].recipe());
    pace.learn(1000, span(0.0, 0.01), 0.0);
    // Eight tiles of 10 ms each all come back at the end of the last.
    for tile in 0..8 {
        pace.learn(1000, span(0.005, 0.09), if tile == 0 { 0.01 } else { 0.09 });
    }
    assert!((9e-6..11e-6).contains(&pace.per_block().unwrap()), "{pace:?}");
}

#[test]
fn work_that_was_slow_once_is_measured_again_while_other_work_uses_the_device() {
    let (mut slow, mut other, mut timeline) =
        (Pace::new(RUNS[0].recipe()), Pace::new(RUNS[0].recipe()), Timeline::default());
    let mut run_tile = |pace: &mut Pace, span: Span| {
        let estimate = timeline.add(pace, 1000, span.submitted);
        timeline.end(pace, estimate, span);
        timeline
    };
    run_tile(&mut slow, span(0.0, 0.1));
    let is_probe = [1.0, 2.0, 3.0].map(|now| {
        let timeline = run_tile(&mut other, span(now - 0.02, now - 0.01));
        [slow, other].map(|pace| timeline.offer(&pace, now).unwrap().per_block.is_none())
    });
    assert_eq!(is_probe, [[false, false], [false, false], [true, false]]);
}
