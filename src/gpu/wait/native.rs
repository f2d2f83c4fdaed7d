//! Runs the asynchronous calls to their end, on the caller's thread or for it.

use std::panic::resume_unwind;
use std::time::{Duration, Instant};

use super::chores::{Calling, Chores};
use super::exit::{InDriver, guard_this_thread};
use super::turns::Turns;
use super::waiter::Waiter;
use crate::error::Result;
use crate::gpu::context::{Gpu, WORKSPACES};
use crate::gpu::record::Recorder;
use crate::gpu::run::fault;
use crate::gpu::stream::{Streamed, Streamer};
use crate::gpu::verify::{Check, TexelPath};
use crate::gpu::work::{Recipe, TiledWork};

pub(crate) struct NativeGpu {
    pub gpu: Gpu,
    /// The hosts of the calls that block, and of those that never do.
    pub blocking: Waiter,
    pub polling: Waiter,
    /// A call that blocks holds one of these.
    turns: Turns,
}

impl NativeGpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let (gpu, opened) = (Gpu::new(device, queue), Instant::now());
        // OpenGL has a single context, and wgpu panics in a thread that waits too long for it:
        // <https://github.com/gfx-rs/wgpu/issues/5299>
        let turns = if gpu.device.is_gl() { 1 } else { WORKSPACES };
        Self {
            gpu,
            blocking: Waiter { opened, patience: Duration::from_secs(1) },
            polling: Waiter { opened, patience: Duration::ZERO },
            turns: Turns::new(turns),
        }
    }

    /// Compiles a recipe's pipelines and runs its known-answer test, unless it has passed already.
    pub fn prepare(&self, recipe: Recipe) -> Result<()> {
        if self.gpu.passed.has((recipe, TexelPath::Staged)) {
            return Ok(());
        }
        let streamer = Streamer { gpu: &self.gpu, host: &self.blocking, profiles: false };
        self.block_on(async {
            let _entered = InDriver::enter_for_long()?;
            streamer.prepare(recipe).await
        })
    }

    /// Does all of some work. The current rayon pool helps with the host's part.
    pub fn run(&self, work: &dyn TiledWork, check: Check) -> Result<Streamed> {
        self.stream(work, check, false)
    }

    /// The same one tile at a time, so that the host and the device are each timed alone.
    pub fn profile(&self, work: &dyn TiledWork) -> Result<Streamed> {
        self.stream(work, Check::Audit, true)
    }

    fn stream(&self, work: &dyn TiledWork, check: Check, profiles: bool) -> Result<Streamed> {
        self.prepare(work.recipe())?;
        let streamer = Streamer { gpu: &self.gpu, host: &self.blocking, profiles };
        let (chores, helpers) = (&Chores::default(), rayon::current_num_threads() - 1);
        // The scope waits only after the call has given up its turn.
        rayon::in_place_scope(|scope| {
            let crew = Calling { chores, helpers, call: &|| scope.spawn(|_| chores.help()) };
            self.block_on(streamer.run(work, check, &crew))
        })
    }

    /// Its futures are for [`block_on`](Self::block_on).
    pub fn recorder(&self) -> Recorder<'_> {
        Recorder { gpu: &self.gpu, host: &self.blocking }
    }

    /// Waits for a turn, and then for a call.
    ///
    /// The call must not wait in rayon. While it waited there, its thread could steal another call,
    /// which would then wait forever for the turn that this one holds.
    pub fn block_on<T: Send>(&self, call: impl Future<Output = Result<T>> + Send) -> Result<T> {
        guard_this_thread();
        let _turn = self.turns.take();
        let run = || pollster::block_on(call);
        if self.gpu.device.is_gl() { on_own_thread(run) } else { run() }
    }

    /// The adapter's name, API and driver.
    pub fn describe(&self) -> String {
        fault::describe(&self.gpu.device.info)
    }
}

/// Runs `work` on a new thread, and waits for that thread to end.
///
/// libglvnd frees its state for a thread when the thread ends, and for all threads when the process
/// does, and corrupts the heap if both happen at once. A dropped rayon pool's threads end in their
/// own time, so none of them may ever have called OpenGL:
/// <https://github.com/NVIDIA/libglvnd/blob/179d7278d7485ceea2d440807be9d677d32aedc4/src/EGL/libeglcurrent.c>
pub(super) fn on_own_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("dxtc-gpu".into()).spawn_scoped(scope, work);
        thread.map_err(fault::failed)?.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}
