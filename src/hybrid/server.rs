//! What the GPU worker thread does: it submits tiles, waits for them, and compiles between them.

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, TryRecvError};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use pollster::block_on;

use super::timeline::{Estimate, Timeline};
use crate::error::{Error, Result};
use crate::gpu::plan::{Span, TileBytes};
use crate::gpu::run::{DeviceBuffers, Host, Slot, Submission};
use crate::gpu::tile::StagedTile;
use crate::gpu::wait::exit::{InDriver, is_exiting};
use crate::gpu::wait::{NativeGpu, Waiter};
use crate::gpu::work::Recipe;
use crate::sync::lock;

/// Enough to keep a fast GPU busy while other tiles are filled, on their way, or drained.
pub(super) const SLOTS: usize = 6;
/// A slot starts at this size, and grows each time that it has cut a tile short.
const FIRST_SLOT: TileBytes = TileBytes { upload: 2 << 20, readback: 1 << 20 };
/// How long the thread waits for a tile before it looks for new ones.
const POLL_INTERVAL: Duration = Duration::from_micros(500);

/// What the thread shares with the callers.
#[derive(Default)]
pub(super) struct Shared {
    /// The device, or why there is none.
    pub gpu: OnceLock<Result<NativeGpu>>,
    pub failure: OnceLock<Error>,
    /// Whether the thread is opening the device or compiling, which can take many seconds.
    pub is_preparing: AtomicBool,
    pub is_stopping: AtomicBool,
    pub state: Mutex<SchedulerState>,
}

#[derive(Default)]
pub(super) struct SchedulerState {
    /// The recipes that have been asked for, and whether each has passed its known-answer test.
    pub recipes: HashMap<Recipe, bool>,
    /// The largest is last, so that only as many grow as are in use at once.
    pub free: Vec<Slot>,
    pub timeline: Timeline,
}

pub(super) enum Request {
    Prepare(Recipe),
    Submit(Box<GpuJob>),
    Free(Box<GpuJob>),
    Stop,
}

/// A tile that is the GPU's to do.
pub(super) struct GpuJob {
    pub tile: StagedTile,
    pub recipe: Recipe,
    pub estimate: Estimate,
    /// The size that its slot should have for the next tile.
    pub wanted: TileBytes,
    pub reply: Sender<EndedTile>,
}

/// A tile that has ended. Dropping it frees its slot.
pub(super) struct EndedTile {
    job: Option<Box<GpuJob>>,
    requests: Sender<Request>,
}

impl EndedTile {
    pub fn tile(&self) -> Option<&StagedTile> {
        self.job.as_ref().map(|job| &job.tile)
    }
}

impl Drop for EndedTile {
    fn drop(&mut self) {
        if let Some(job) = self.job.take() {
            _ = self.requests.send(Request::Free(job));
        }
    }
}

pub(super) struct Server<'a> {
    native: &'a NativeGpu,
    shared: &'a Shared,
    requests: &'a Sender<Request>,
    buffers: DeviceBuffers,
    /// Each with the time of its submission.
    in_flight: VecDeque<(Box<GpuJob>, Submission, f64)>,
    to_prepare: VecDeque<Recipe>,
    /// It is held whenever the thread is not idle.
    in_driver: Option<InDriver>,
}

impl<'a> Server<'a> {
    /// Serves requests until the device fails, it is told to stop, or the process exits.
    pub fn run(
        native: &'a NativeGpu,
        shared: &'a Shared,
        (requests, inbox): (&'a Sender<Request>, &Receiver<Request>),
    ) -> Result<()> {
        let (buffers, in_flight, to_prepare) = Default::default();
        let in_driver = Some(InDriver::enter()?);
        let mut server =
            Self { native, shared, requests, buffers, in_flight, to_prepare, in_driver };
        let result = server.serve(inbox);
        if let Some((_, submission, since)) = server.in_flight.back_mut() {
            // The driver's own threads must not be at work when the process exits.
            _ = native.blocking.has_ended(&native.gpu.device, submission, *since);
        }
        if server.in_driver.is_none() {
            std::mem::forget(server);
        }
        result
    }

    fn serve(&mut self, inbox: &Receiver<Request>) -> Result<()> {
        let (shared, device) = (self.shared, &self.native.gpu.device);
        let new_slots = || Ok([(); SLOTS].map(|()| Slot::new(device, None, FIRST_SLOT)));
        let slots = block_on(device.guard(new_slots))?;
        lock(&shared.state).free.extend(slots);
        shared.is_preparing.store(false, Relaxed);
        while shared.failure.get().is_none() && !shared.is_stopping.load(Relaxed) && !is_exiting() {
            let request = if self.in_flight.is_empty() && self.to_prepare.is_empty() {
                self.in_driver = None;
                let request = inbox.recv();
                let Ok(entered) = InDriver::enter() else {
                    std::mem::forget(request);
                    _ = self.requests.send(Request::Stop);
                    return Ok(());
                };
                self.in_driver = Some(entered);
                request.map_err(TryRecvError::from)
            } else {
                inbox.try_recv()
            };
            match request {
                Ok(Request::Prepare(recipe)) => {
                    // No more jobs are made, and those in flight end first, so their times are true.
                    shared.is_preparing.store(true, Relaxed);
                    self.to_prepare.push_back(recipe);
                }
                Ok(Request::Submit(job)) => {
                    let submit = || job.tile.submit(device, &mut self.buffers);
                    let submission = block_on(device.guard(submit))?;
                    self.in_flight.push_back((job, submission, self.native.blocking.now()));
                }
                Ok(Request::Free(job)) => {
                    let free = || Ok(Slot::new(device, Some(job.tile.into_slot()), job.wanted));
                    let (slot, state) = (block_on(device.guard(free))?, &mut *lock(&shared.state));
                    let place = state.free.partition_point(|it| it.bytes() <= slot.bytes());
                    state.free.insert(place, slot);
                }
                Ok(Request::Stop) | Err(TryRecvError::Disconnected) => {
                    _ = self.requests.send(Request::Stop);
                    break;
                }
                Err(TryRecvError::Empty) if self.in_flight.is_empty() => self.prepare_next()?,
                Err(TryRecvError::Empty) => self.poll()?,
            }
        }
        Ok(())
    }

    fn prepare_next(&mut self) -> Result<()> {
        if let Some(recipe) = self.to_prepare.pop_front() {
            self.native.prepare(recipe)?;
            lock(&self.shared.state).recipes.insert(recipe, true);
            self.shared.is_preparing.store(!self.to_prepare.is_empty(), Relaxed);
        }
        Ok(())
    }

    /// Waits a moment for the oldest tile, and hands it back if it has ended.
    fn poll(&mut self) -> Result<()> {
        let (gpu, device) = (&self.native.gpu, &self.native.gpu.device);
        let waiter = Waiter { patience: POLL_INTERVAL, ..self.native.blocking };
        if let Some((_, submission, since)) = self.in_flight.front_mut()
            && block_on(device.guard(|| waiter.has_ended(device, submission, *since)))?
            && let Some((job, _, submitted)) = self.in_flight.pop_front()
        {
            let span = Span { submitted, ended: waiter.now() };
            let mut state = lock(&self.shared.state);
            gpu.with_pace(job.recipe, |pace| state.timeline.end(pace, job.estimate, span));
            drop(state);
            let reply = job.reply.clone();
            _ = reply.send(EndedTile { job: Some(job), requests: self.requests.clone() });
        }
        Ok(())
    }
}
