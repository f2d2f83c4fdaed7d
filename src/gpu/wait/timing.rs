//! Times one pipeline on a device, with enough work to fill it.

use std::time::Instant;

use super::native::NativeGpu;
use crate::error::Result;
use crate::gpu::record::run_recorded;
use crate::gpu::verify::pattern::plain_input;
use crate::gpu::verify::{Check, TestCase, TexelPath};
use crate::gpu::work::Recipe;

/// Images are this wide, and grow downwards.
const WIDTH: u32 = 2048;
/// The tallest image has 32 million texels, which is many tiles that each fill a card.
const TALLEST: u32 = 16_384;
/// One CPU thread has to make all of a recorded chain too.
const TALLEST_RECORDED: u32 = 4096;

/// Millions of texels a second.
#[derive(Clone, Copy)]
pub(crate) struct Speeds {
    /// Of a whole call.
    pub call: f64,
    /// Of the passes alone, by the device's clock.
    pub kernels: Option<f64>,
    /// Of the host's part of a call, on the current rayon pool.
    pub host: Option<f64>,
    /// Of one CPU thread that does the work itself.
    pub cpu: f64,
}

fn rate(height: u32, seconds: f64) -> f64 {
    f64::from(WIDTH) * f64::from(height) / seconds / 1e6
}

/// Quadruples an image's height until the device takes long enough over it, or it is `tallest`.
fn grow<T>(
    (long_enough, tallest): (f64, u32),
    mut run: impl FnMut(u32) -> Result<(f64, T)>,
) -> Result<(u32, f64, T)> {
    let mut height = 16;
    loop {
        let (seconds, value) = run(height)?;
        if seconds >= long_enough || height == tallest {
            return Ok((height, seconds, value));
        }
        height *= 4;
    }
}

pub(super) fn time_staged(native: &NativeGpu, recipe: Recipe) -> Result<Speeds> {
    let case = |height| TestCase::of(recipe, (WIDTH, height), plain_input(recipe, (WIDTH, height)));
    let time = |case: &mut TestCase| {
        let (work, start) = (case.work(), Instant::now());
        native.run(&*work, Check::Audit).map(|_| start.elapsed().as_secs_f64())
    };
    // Even one chunk of rate-distortion optimisation takes a card a long time.
    let long_enough = if matches!(recipe, Recipe::Optimize(_)) { 0.4 } else { 0.04 };
    let (height, first, mut largest) = grow((long_enough, TALLEST), |height| {
        let mut case = case(height);
        Ok((time(&mut case)?, case))
    })?;
    // The first run also made the buffers.
    let seconds = if first < 0.4 { time(&mut largest)? } else { first };
    let work = &*largest.work();
    let profile = native.profile(work)?;

    let (items, mut output) = (work.items(), Vec::new());
    let piece = items.take_first(&mut items.all(), recipe.footprint().blocks_like(1 << 14));
    // The first run faults the memory in.
    work.do_on_cpu(&piece, &mut output);
    let start = Instant::now();
    work.on_cpu(&piece, &mut output);
    let share = items.blocks(&piece) as f64 / items.total() as f64;
    Ok(Speeds {
        call: rate(height, seconds),
        kernels: profile.kernel_seconds.filter(|&it| it > 0.0).map(|it| rate(height, it)),
        host: Some(rate(height, profile.host_seconds)),
        cpu: share * rate(height, start.elapsed().as_secs_f64()),
    })
}

pub(super) fn time_recorded(native: &NativeGpu, recipe: Recipe, path: TexelPath) -> Result<Speeds> {
    let (height, seconds, on_cpu) = grow((0.04, TALLEST_RECORDED), |height| {
        let (size, host) = ((WIDTH, height), &native.blocking);
        let input = plain_input(recipe, size);
        let [on_cpu, on_device] =
            native.block_on(run_recorded(&native.gpu, host, (recipe, path), size, &input))?;
        Ok((on_device, on_cpu))
    })?;
    Ok(Speeds { call: rate(height, seconds), kernels: None, host: None, cpu: rate(height, on_cpu) })
}
