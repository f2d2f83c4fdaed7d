//! A thread that opens a device and makes every call into its driver, so that no caller ever waits
//! for it.
//!
//! A caller takes a slot, fills it and hands it over. When the tile has ended, it comes back
//! through the caller's channel. A caller that no longer wants it just drops that channel.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::Thread;

use super::open::Open;
use super::server::{EndedTile, GpuJob, Request, Server, Shared};
use super::timeline::Offer;
use crate::error::{Error, Result};
use crate::gpu::crew::Crew;
use crate::gpu::plan::TileBytes;
use crate::gpu::run::{Host, fault};
use crate::gpu::tile::StagedTile;
use crate::gpu::verify::Check;
use crate::gpu::wait::NativeGpu;
use crate::gpu::wait::exit::InDriver;
use crate::gpu::work::{Recipe, TiledWork};
use crate::sync::lock;

/// A slot that has cut a tile short grows to hold this many times as much.
const SLOT_GROWTH: usize = 4;

pub(super) struct GpuWorker {
    shared: Arc<Shared>,
    requests: Sender<Request>,
    thread: Option<Thread>,
}

impl GpuWorker {
    /// Starts the thread, which calls `open`.
    pub fn start(open: Open) -> Self {
        let shared = Arc::new(Shared { is_preparing: true.into(), ..Shared::default() });
        let (requests, inbox) = mpsc::channel();
        let (own, own_requests) = (shared.clone(), requests.clone());
        let builder = std::thread::Builder::new().name("dxtc-gpu".into());
        let thread = builder.spawn(move || live(open, own, &own_requests, inbox));
        let thread = thread.inspect_err(|error| _ = shared.gpu.set(Err(fault::failed(error))));
        Self { shared, requests, thread: thread.ok().map(|it| it.thread().clone()) }
    }

    /// The device or why there is none, or `None` while it is being opened.
    pub fn gpu(&self) -> Option<&Result<NativeGpu>> {
        self.shared.gpu.get()
    }

    pub fn failure(&self) -> Option<&Error> {
        self.shared.failure.get()
    }

    /// Asks for a recipe to be compiled and tested, if it has not been.
    pub fn prepare(&self, recipe: Recipe) {
        lock(&self.shared.state).recipes.entry(recipe).or_insert_with(|| {
            _ = self.requests.send(Request::Prepare(recipe));
            false
        });
    }

    /// Whether any recipe is ready.
    pub fn is_ready(&self) -> bool {
        lock(&self.shared.state).recipes.values().any(|&is_ready| is_ready)
    }

    /// If the device can take a tile now, this asks `choose` which items it should have. The
    /// offer's limit is the lower of its pace and what a slot holds. `largest` is the blocks of the
    /// work's largest item.
    pub fn new_job(
        &self,
        work: &dyn TiledWork,
        largest: usize,
        check: Check,
        reply: &Sender<EndedTile>,
        choose: impl FnOnce(Offer) -> Option<Range<usize>>,
    ) -> Option<Box<GpuJob>> {
        let (NativeGpu { gpu, blocking: clock, .. }, recipe) =
            (self.gpu()?.as_ref().ok()?, work.recipe());
        let state = &mut *lock(&self.shared.state);
        let is_ready = state.recipes.get(&recipe) == Some(&true);
        if !is_ready || self.failure().is_some() || self.shared.is_preparing.load(Relaxed) {
            return None;
        }
        let (pace, now) = (gpu.with_pace(recipe, |pace| *pace), clock.now());
        let (offer, limits) = (state.timeline.offer(&pace, now)?, &gpu.device.tile_limits);
        let fitting = limits.blocks_in(work, state.free.last()?.bytes());
        if largest > fitting {
            return None;
        }
        let items = choose(offer.within(fitting))?;
        let tile = StagedTile::new(gpu, state.free.pop()?, work, items, check);
        let wanted = match tile.blocks + largest > fitting {
            true => limits.blocks_in(work, limits.room).min(SLOT_GROWTH * fitting),
            false => tile.blocks,
        };
        let (wanted, reply) = (TileBytes::of(&work.needs(wanted)), reply.clone());
        let estimate = state.timeline.add(&pace, tile.blocks, now);
        Some(Box::new(GpuJob { tile, recipe, estimate, wanted, reply }))
    }

    /// Fills a tile and hands it over.
    pub fn submit<'w>(&self, job: Box<GpuJob>, work: &'w dyn TiledWork, crew: &dyn Crew<'w>) {
        // Only a lost device fails here, and submitting the tile then reports the cause.
        _ = job.tile.fill(work, crew);
        _ = self.requests.send(Request::Submit(job));
    }

    /// Checks and drains a tile. A failure ends all use of the device.
    pub fn finish<'w>(&self, ended: &EndedTile, work: &'w dyn TiledWork, crew: &dyn Crew<'w>) {
        if let (Some(tile), Some(Ok(native))) = (ended.tile(), self.gpu())
            && let Err(error) = tile.finish(work, crew)
        {
            self.shared.failure.get_or_init(|| fault::blame(&native.gpu.device.info, error));
        }
    }
}

/// The thread closes the device in its own time.
impl Drop for GpuWorker {
    fn drop(&mut self) {
        self.shared.is_stopping.store(true, Relaxed);
        _ = self.requests.send(Request::Stop);
        self.thread.iter().for_each(Thread::unpark);
    }
}

/// The whole life of the thread.
fn live(open: Open, shared: Arc<Shared>, requests: &Sender<Request>, inbox: Receiver<Request>) {
    let pause = |time| {
        std::thread::park_timeout(time);
        !shared.is_stopping.load(Relaxed)
    };
    if let Ok(gpu) = shared.gpu.get_or_init(|| open(&pause))
        && let Err(error) = Server::run(gpu, &shared, (requests, &inbox))
    {
        shared.failure.get_or_init(|| error);
    }
    shared.is_preparing.store(false, Relaxed);
    // The callers may still hand over slots, which only this thread may drop.
    for request in inbox.iter().take_while(|request| !matches!(request, Request::Stop)) {
        drop_in_driver(request);
    }
    drop_in_driver((inbox, shared));
}

/// Drops what holds a driver's objects, unless the process has begun to exit.
fn drop_in_driver<T>(value: T) {
    match InDriver::enter() {
        Ok(_entered) => drop(value),
        Err(_) => std::mem::forget(value),
    }
}
