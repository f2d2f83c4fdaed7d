//! Streams all of a call's work through the GPU, in tiles.

use std::collections::VecDeque;

use super::context::Gpu;
use super::crew::{Alone, Crew};
use super::plan::{Span, TILES_IN_FLIGHT, TileBytes, Tiler};
use super::run::{Host, Slot, fault};
use super::tile::StagedTile;
use super::verify::pattern::test_size;
use super::verify::{Check, TestCase, TexelPath};
use super::work::{Recipe, TiledWork};
use crate::error::Result;

#[derive(Clone, Copy)]
pub(crate) struct Streamer<'a> {
    pub gpu: &'a Gpu,
    pub host: &'a dyn Host,
    /// Whether tiles go one at a time, so that the host and the kernels can each be timed alone.
    pub profiles: bool,
}

/// What streaming some work took.
#[derive(Clone, Copy)]
pub(crate) struct Streamed {
    pub submissions: u64,
    /// The time in which the host staged, submitted, checked and drained tiles.
    pub host_seconds: f64,
    /// The time of the passes alone, if they were profiled and the device has timestamp queries.
    pub kernel_seconds: Option<f64>,
}

impl Streamer<'_> {
    /// Does all of some work.
    pub async fn run<'w>(
        self,
        work: &'w dyn TiledWork,
        check: Check,
        crew: &dyn Crew<'w>,
    ) -> Result<Streamed> {
        self.prepare(work.recipe()).await?;
        self.stream(work, check, crew).await
    }

    /// Compiles a recipe's pipelines and runs its known-answer test, unless it has passed already.
    pub async fn prepare(self, recipe: Recipe) -> Result<()> {
        let test = async {
            let mut case = TestCase::new(recipe, test_size(recipe));
            self.stream(&*case.work(), Check::KnownAnswer, &Alone).await.map(drop)
        };
        self.gpu.passed.require((recipe, TexelPath::Staged), test).await
    }

    async fn stream<'w>(
        self,
        work: &'w dyn TiledWork,
        check: Check,
        crew: &dyn Crew<'w>,
    ) -> Result<Streamed> {
        let (Self { gpu, host, profiles }, device, recipe) =
            (self, &self.gpu.device, work.recipe());
        let Some(mut tiler) = Tiler::new(work, &device.tile_limits) else {
            let error = fault::failed("its limits are too small for the shaders");
            return device.guard(|| Err(error)).await;
        };
        let (mut workspace, mut in_flight) = (gpu.take_workspace(), VecDeque::new());
        let mut done = Streamed { submissions: 0, host_seconds: 0.0, kernel_seconds: Some(0.0) };
        let mut previous_end = 0.0;
        loop {
            // Until the device's speed is known, further tiles would only be as small as the first.
            while in_flight.len() < if profiles { 1 } else { TILES_IN_FLIGHT }
                && let Some(items) = gpu.with_pace(recipe, |pace| {
                    (in_flight.is_empty() || !tiler.is_held_back(pace)).then(|| tiler.next(pace))?
                })
            {
                let began = host.now();
                let submit = || {
                    let bytes = TileBytes::of(&work.tile_needs(&items));
                    let slot = Slot::new(device, workspace.slots.pop(), bytes);
                    let mut tile = StagedTile::new(gpu, slot, work, items, check);
                    tile.is_timed = profiles;
                    tile.fill(work, crew)?;
                    Ok((host.now(), tile.submit(device, &mut workspace.buffers)?, tile))
                };
                in_flight.push_back(device.guard(submit).await?);
                done.submissions += 1;
                done.host_seconds += host.now() - began;
            }
            let Some((submitted, mut submission, tile)) = in_flight.pop_front() else { break };
            submission.end(device, host).await?;
            let ended = host.now();
            // A pipeline's first run may include work that the driver put off.
            if check != Check::KnownAnswer {
                let span = Span { submitted, ended };
                gpu.with_pace(recipe, |pace| pace.learn(tile.blocks, span, previous_end));
                previous_end = ended;
            }
            let seconds = done.kernel_seconds.zip(tile.kernel_seconds(device));
            done.kernel_seconds = seconds.map(|(before, own)| before + own);
            let slot = device.guard(|| tile.finish(work, crew).map(|()| tile.into_slot())).await?;
            workspace.slots.push(slot);
            done.host_seconds += host.now() - ended;
        }
        gpu.keep_workspace(workspace);
        Ok(done)
    }
}
