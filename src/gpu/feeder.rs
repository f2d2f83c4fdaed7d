//! A thread that opens a device and makes every call into its driver, so that no caller ever waits
//! for it.
//!
//! A caller borrows a slot, fills it and hands it over. When the tile has ended, it comes back
//! through the caller's channel. A caller that no longer wants it just drops that channel.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;

use super::check::Check;
use super::device::Gpu;
use super::fault;
use super::flight::{Flight, Staged};
use super::pace::{Offer, Timeline};
use super::parting;
use super::work::{Recipe, TiledWork};
use super::workspace::Slot;
use crate::error::{Error, Result};
use crate::sync::lock;

/// Enough to keep a fast GPU busy while other tiles are filled, on their way, or drained.
pub(crate) const SLOTS: usize = 8;
/// How long the thread waits for a tile before it looks for new ones.
const GLANCE: Duration = Duration::from_micros(500);

/// Opens a device. It is given a function that pauses, and that returns `false` as soon as the
/// device is no longer wanted.
pub(crate) type Open = fn(&dyn Fn(Duration) -> bool) -> Result<Gpu>;

pub(crate) struct Feeder {
    shared: Arc<Shared>,
    orders: Sender<Order>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    /// The device, or why there is none.
    gpu: OnceLock<Result<Gpu>>,
    failure: OnceLock<Error>,
    /// Whether the thread is opening the device or compiling, which can take many seconds.
    is_preparing: AtomicBool,
    is_stopping: AtomicBool,
    desk: Mutex<Desk>,
}

#[derive(Default)]
struct Desk {
    /// The recipes that have been asked for, and whether each has passed its known-answer test.
    recipes: HashMap<Recipe, bool>,
    free: Vec<Slot>,
    timeline: Timeline,
}

enum Order {
    Prepare(Recipe),
    Launch(Box<Loan>),
    Free(Box<Staged>),
    Stop,
}

/// A tile that is the GPU's to do.
pub(crate) struct Loan {
    tile: Staged,
    recipe: Recipe,
    blocks: usize,
    /// The time that it is expected to take.
    expected: f64,
    reply: Sender<Returned>,
}

/// A tile that has ended. Dropping it frees its slot.
pub(crate) struct Returned {
    tile: Option<Box<Staged>>,
    orders: Sender<Order>,
}

impl Feeder {
    /// Starts the thread, which calls `open`.
    pub fn start(open: Open) -> Self {
        let shared = Arc::new(Shared { is_preparing: true.into(), ..Shared::default() });
        let (orders, inbox) = mpsc::channel();
        let (own, own_orders) = (shared.clone(), orders.clone());
        let thread = std::thread::Builder::new().name("dxtc-gpu".into()).spawn(move || {
            let pause = |time| {
                std::thread::park_timeout(time);
                !own.is_stopping.load(Relaxed)
            };
            if let Ok(gpu) = own.gpu.get_or_init(|| open(&pause))
                && let Err(error) = serve(gpu, &own, &inbox, &own_orders)
            {
                own.failure.get_or_init(|| error);
            }
            own.is_preparing.store(false, Relaxed);
            // The callers may still hand over slots, which only this thread may drop.
            inbox.iter().take_while(|order| !matches!(order, Order::Stop)).for_each(drop);
        });
        let thread = thread.inspect_err(|error| _ = shared.gpu.set(Err(fault::failed(error)))).ok();
        Self { shared, orders, thread }
    }

    /// The device or why there is none, or `None` while it is being opened.
    pub fn gpu(&self) -> Option<&Result<Gpu>> {
        self.shared.gpu.get()
    }

    pub fn failure(&self) -> Option<&Error> {
        self.shared.failure.get()
    }

    /// Asks for a recipe to be compiled and tested, if it has not been.
    pub fn prepare(&self, recipe: Recipe) {
        lock(&self.shared.desk).recipes.entry(recipe).or_insert_with(|| {
            _ = self.orders.send(Order::Prepare(recipe));
            false
        });
    }

    /// Whether any recipe is ready.
    pub fn is_ready(&self) -> bool {
        lock(&self.shared.desk).recipes.values().any(|&is_ready| is_ready)
    }

    /// If the device can take a tile now, this asks `choose` which items it should have. The
    /// offer's limit is the lower of its pace and what a slot holds.
    pub fn borrow(
        &self,
        work: &dyn TiledWork,
        (check, reply): (Check, &Sender<Returned>),
        choose: impl FnOnce(Offer) -> Option<Range<usize>>,
    ) -> Option<Box<Loan>> {
        let (gpu, recipe) = (self.gpu()?.as_ref().ok()?, work.recipe());
        let desk = &mut *lock(&self.shared.desk);
        let is_ready = desk.recipes.get(&recipe) == Some(&true) && !desk.free.is_empty();
        if !is_ready || self.failure().is_some() || self.shared.is_preparing.load(Relaxed) {
            return None;
        }
        let (pace, now) = (gpu.with_pace(recipe, |pace| *pace), gpu.now());
        let offer = desk.timeline.offer(&pace, now)?;
        let fitting = gpu.most_items(work, slot_sizes(gpu)) * work.item_blocks();
        let items = choose(offer.within(work.item_blocks(), fitting))?;
        let blocks = items.len() * work.item_blocks();
        let tile = gpu.stage(desk.free.pop()?, work, items, check);
        let expected = desk.timeline.lend(&pace, blocks, now);
        Some(Box::new(Loan { tile, recipe, blocks, expected, reply: reply.clone() }))
    }

    /// Fills a tile and hands it over.
    pub fn send(&self, mut loan: Box<Loan>, work: &dyn TiledWork) {
        // Only a lost device fails here, and launching the tile then reports the cause.
        _ = loan.tile.fill(work);
        _ = self.orders.send(Order::Launch(loan));
    }

    /// Checks and drains a tile. A failure ends all use of the device.
    pub fn land(&self, returned: &Returned, work: &dyn TiledWork) {
        if let (Some(tile), Some(Ok(gpu))) = (&returned.tile, self.gpu())
            && let Err(error) = tile.land(work)
        {
            self.shared.failure.get_or_init(|| fault::blame(&gpu.info, error));
        }
    }
}

impl Returned {
    pub fn items(&self) -> Range<usize> {
        self.tile.as_ref().map_or(0..0, |tile| tile.items.clone())
    }
}

impl Drop for Returned {
    fn drop(&mut self) {
        if let Some(tile) = self.tile.take() {
            _ = self.orders.send(Order::Free(tile));
        }
    }
}

/// The thread closes the device in its own time.
impl Drop for Feeder {
    fn drop(&mut self) {
        self.shared.is_stopping.store(true, Relaxed);
        _ = self.orders.send(Order::Stop);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            parting::leave(thread);
        }
    }
}

impl std::fmt::Debug for Feeder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Feeder").field("gpu", &self.gpu()).finish_non_exhaustive()
    }
}

/// The bytes of a slot's input and output. Only encodes are shared, and they shrink their input.
fn slot_sizes(gpu: &Gpu) -> [u64; 2] {
    [gpu.room() / 2, gpu.room() / 4].map(|size| size & !15)
}

/// Carries out orders until the device fails or it is told to stop.
fn serve(
    gpu: &Gpu,
    shared: &Shared,
    inbox: &Receiver<Order>,
    orders: &Sender<Order>,
) -> Result<()> {
    let slots =
        fault::guard(&gpu.device, || Ok([(); SLOTS].map(|()| gpu.slot(None, slot_sizes(gpu)))))?;
    lock(&shared.desk).free.extend(slots);
    shared.is_preparing.store(false, Relaxed);
    let mut in_flight: VecDeque<(Box<Loan>, Flight, f64)> = VecDeque::new();
    let mut to_prepare = VecDeque::new();
    while shared.failure.get().is_none() && !shared.is_stopping.load(Relaxed) {
        let is_idle = in_flight.is_empty() && to_prepare.is_empty();
        let order =
            if is_idle { inbox.recv().map_err(TryRecvError::from) } else { inbox.try_recv() };
        match order {
            Ok(Order::Prepare(recipe)) => {
                // No more tiles are lent, and those in flight end first, so that their times are
                // true.
                shared.is_preparing.store(true, Relaxed);
                to_prepare.push_back(recipe);
            }
            Ok(Order::Launch(mut loan)) => {
                let flight = fault::guard(&gpu.device, || gpu.launch(&mut loan.tile))?;
                in_flight.push_back((loan, flight, gpu.now()));
            }
            Ok(Order::Free(tile)) => {
                let slot = fault::guard(&gpu.device, || Ok(tile.into_slot()))?;
                lock(&shared.desk).free.push(slot);
            }
            Ok(Order::Stop) | Err(TryRecvError::Disconnected) => {
                _ = orders.send(Order::Stop);
                break;
            }
            Err(TryRecvError::Empty) => {
                if let Some((_, flight, _)) = in_flight.front_mut() {
                    if fault::guard(&gpu.device, || gpu.has_ended(flight, GLANCE))?
                        && let Some((loan, _, submitted)) = in_flight.pop_front()
                    {
                        give_back(gpu, shared, *loan, submitted, orders);
                    }
                } else if let Some(recipe) = to_prepare.pop_front() {
                    gpu.prove(recipe)?;
                    lock(&shared.desk).recipes.insert(recipe, true);
                    shared.is_preparing.store(!to_prepare.is_empty(), Relaxed);
                }
            }
        }
    }
    Ok(())
}

fn give_back(gpu: &Gpu, shared: &Shared, loan: Loan, submitted: f64, orders: &Sender<Order>) {
    let (mut desk, times) = (lock(&shared.desk), [submitted, gpu.now()]);
    gpu.with_pace(loan.recipe, |pace| desk.timeline.end(pace, (loan.blocks, loan.expected), times));
    drop(desk);
    _ = loan.reply.send(Returned { tile: Some(Box::new(loan.tile)), orders: orders.clone() });
}
