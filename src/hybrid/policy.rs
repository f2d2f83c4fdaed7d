//! Decides when a GPU that helps the CPU is opened, and which calls it joins.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::open::{self, Open};
use super::share::{self, GpuShare};
use super::worker::GpuWorker;
use crate::error::Error;
use crate::format::{Family, Quality};
use crate::gpu::verify::Check;
use crate::gpu::wait::NativeGpu;
use crate::gpu::wait::exit::guard_this_thread;
use crate::gpu::work::{Recipe, TiledWork};
use crate::sync::lock;

/// About the seconds that loading a driver and compiling a pipeline take. A run that is known to be
/// longer opens the device at once. Otherwise it is opened when the calls so far add up to this,
/// which is the usual answer to the ski-rental problem: <https://doi.org/10.1007/BF01762111>
const OPENING: f64 = 0.3;
/// The device idles while it compiles, so a pipeline must have this many seconds of work first.
const COMPILING: f64 = 0.03;
/// A call of fewer blocks of 4×4 ends before a tile could come back.
const FEWEST_BLOCKS: usize = 1024;

/// About the seconds that a thread takes to stage a block for the GPU and to check its result. The
/// check decodes the block, which takes far longer in ASTC.
fn staging(recipe: Recipe) -> f64 {
    match recipe {
        Recipe::Encode(params) | Recipe::Optimize(params) if params.format.is_astc() => {
            100e-9 + 2e-9 * recipe.footprint().texels() as f64
        }
        _ => 20e-9,
    }
}

/// An estimate of one thread's seconds for a block. It is 0 for work that is never shared.
fn per_block(recipe: Recipe) -> f64 {
    let (params, [dxt, bc7]) = match recipe {
        Recipe::Encode(params) | Recipe::Chain(params, _) => {
            (params, [[6e-9, 40e-9, 500e-9], [120e-9, 450e-9, 2400e-9]])
        }
        Recipe::Optimize(params) if params.format.is_astc() => {
            return 1000e-9 + 40e-9 * recipe.footprint().texels() as f64;
        }
        Recipe::Optimize(params) => (params, [[300e-9, 400e-9, 550e-9], [500e-9, 700e-9, 900e-9]]),
        Recipe::Decode(_) | Recipe::Blend => return 0.0,
    };
    let [fast, balanced, best] = match params.format.info().family {
        Family::Dxt(layout) => dxt.map(|it| it * layout.sub_blocks().len() as f64),
        Family::Bc6h => [55e-9, 250e-9, 1800e-9],
        Family::Bc7 => bc7,
        Family::Uastc if matches!(recipe, Recipe::Optimize(_)) => bc7,
        Family::Uastc => [180e-9, 700e-9, 2400e-9],
        // These are for one texel.
        Family::Astc => {
            [20e-9, 100e-9, 400e-9].map(|it| it * params.format.footprint().texels() as f64)
        }
    };
    match params.quality {
        Quality::Fast => fast,
        Quality::Balanced => balanced,
        Quality::Best => best,
    }
}

/// A GPU that helps the CPU.
pub(crate) struct Hybrid {
    open: Open,
    /// Whether the GPU is opened and joins in whether or not that is expected to pay.
    is_eager: bool,
    worker: OnceLock<GpuWorker>,
    /// The seconds that the pool is estimated to need for each recipe's calls so far.
    asked: Mutex<HashMap<Recipe, f64>>,
    /// The milliseconds of the longest run, announced or so far.
    longest: AtomicU64,
}

impl Hybrid {
    /// Opens a hardware GPU, and shares calls with it, where that pays.
    pub fn when_it_pays() -> Self {
        Self::new(open::hardware, false)
    }

    /// Shares every encode with any adapter.
    pub fn eager() -> Self {
        Self::new(open::hardware_or_software, true)
    }

    fn new(open: Open, is_eager: bool) -> Self {
        guard_this_thread();
        Self { open, is_eager, worker: OnceLock::new(), asked: Mutex::default(), longest: 0.into() }
    }

    /// Estimates the thread pool's seconds for some blocks. It is `None` if a GPU could save
    /// nothing because staging takes as long as encoding, as in the DXT family at `fast`.
    fn seconds(&self, recipe: Recipe, blocks: u64) -> Option<f64> {
        let seconds = blocks as f64 * per_block(recipe) / rayon::current_num_threads() as f64;
        (self.is_eager || per_block(recipe) > staging(recipe)).then_some(seconds)
    }

    /// Opens the GPU early if a coming run will repay it. Each item is a texture's recipe and its
    /// number of blocks.
    pub fn expect(&self, run: impl Iterator<Item = (Recipe, u64)>) {
        self.consider(run.filter_map(|(recipe, blocks)| self.seconds(recipe, blocks)).sum());
    }

    fn consider(&self, seconds: f64) {
        self.longest.fetch_max((seconds * 1e3) as u64, Relaxed);
        if self.is_eager || seconds >= OPENING {
            self.worker.get_or_init(|| GpuWorker::start(self.open));
        }
    }

    /// Whether a GPU is open or opening, and would join long calls of this recipe.
    pub fn wants(&self, recipe: Recipe) -> bool {
        self.usable().is_some() && self.seconds(recipe, 0).is_some()
    }

    /// The worker, if it has been started, and has neither failed nor found no device.
    fn usable(&self) -> Option<&GpuWorker> {
        self.worker.get().filter(|it| it.failure().is_none() && !matches!(it.gpu(), Some(Err(_))))
    }

    /// Counts a call, and returns the worker if the GPU may join it.
    fn join(&self, recipe: Recipe, blocks: usize) -> Option<&GpuWorker> {
        guard_this_thread();
        let fewest = recipe.footprint().blocks_like(FEWEST_BLOCKS);
        let seconds = self.seconds(recipe, blocks as u64).filter(|_| blocks >= fewest)?;
        let (own, all) = {
            let mut asked = lock(&self.asked);
            *asked.entry(recipe).or_default() += seconds;
            (asked[&recipe], asked.values().sum())
        };
        self.consider(all);
        self.usable().filter(|_| self.is_eager || own >= COMPILING).inspect(|it| it.prepare(recipe))
    }

    /// Counts work that the CPU does alone, but that an open GPU could have joined.
    pub fn count(&self, recipe: Recipe, blocks: usize) {
        self.join(recipe, blocks);
    }

    /// Does the work that `make` sets up, if the GPU may join a call of this many blocks.
    pub fn run<W: TiledWork>(
        &self,
        recipe: Recipe,
        blocks: usize,
        check: Check,
        make: impl FnOnce() -> W,
    ) -> Option<GpuShare> {
        let worker = self.join(recipe, blocks)?;
        Some(share::run(&make(), worker, check, per_block(recipe)))
    }

    pub fn gpu(&self) -> Option<&NativeGpu> {
        self.worker.get()?.gpu()?.as_ref().ok()
    }

    pub fn failure(&self) -> Option<&Error> {
        self.worker.get()?.failure()
    }

    /// Says why the GPU has done as much or as little as it has.
    pub fn reason(&self, gpu_blocks: u64) -> String {
        let Some(worker) = self.worker.get() else {
            return match self.longest.load(Relaxed) {
                0 => "no GPU was opened: the work was small or simple, which the CPU does sooner"
                    .into(),
                millis => {
                    format!("no GPU was opened: about {millis} ms of work would not repay that")
                }
            };
        };
        match worker.gpu() {
            None => "the GPU was still being opened".into(),
            Some(Err(error)) if self.is_eager => error.to_string(),
            Some(Err(error)) => format!("`auto` takes only hardware, and found {error}"),
            Some(Ok(gpu)) if gpu_blocks > 0 => {
                format!("the work was shared with {}", gpu.describe())
            }
            Some(Ok(gpu)) if worker.is_ready() => {
                format!(
                    "the CPU finished each texture before any tile came back from {}",
                    gpu.describe()
                )
            }
            Some(Ok(gpu)) => format!("no shader was compiled in time on {}", gpu.describe()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::error::Result;
    use crate::format::{EncodeParams, Format, Options};

    fn absent(_: &dyn Fn(Duration) -> bool) -> Result<NativeGpu> {
        Err(Error::NoAdapter { reason: String::new() })
    }

    /// A recipe, and as many blocks as take this share of the opening time.
    fn work(quality: Quality, share: f64) -> (Recipe, u64) {
        let recipe =
            Recipe::Encode(EncodeParams::new(&Options::new(Format::Dxt5).quality(quality)));
        (recipe, (share * OPENING * rayon::current_num_threads() as f64 / per_block(recipe)) as u64)
    }

    #[test]
    fn calls_open_a_device_once_they_add_up() {
        let hybrid = Hybrid::new(absent, false);
        let is_open_after = |(recipe, blocks): (Recipe, u64)| {
            hybrid.join(recipe, blocks as usize);
            hybrid.worker.get().is_some()
        };
        assert!(!is_open_after(work(Quality::Fast, 100.0)));
        assert!(!is_open_after(work(Quality::Balanced, 0.4)));
        assert!(!is_open_after(work(Quality::Best, 0.4)));
        assert!(is_open_after(work(Quality::Balanced, 0.4)));
    }

    #[test]
    fn bc7_is_worth_a_device_even_at_fast() {
        let params = EncodeParams::new(&Options::new(Format::Bc7).quality(Quality::Fast));
        let hybrid = Hybrid::new(absent, false);
        hybrid.expect([(Recipe::Encode(params), work(Quality::Balanced, 1.0).1)].into_iter());
        assert!(hybrid.worker.get().is_some());
    }

    #[test]
    fn a_long_run_of_small_textures_opens_a_device_at_its_start() {
        for (textures, opens) in [(900, false), (1100, true)] {
            let hybrid = Hybrid::new(absent, false);
            hybrid.expect(std::iter::repeat_n(work(Quality::Balanced, 0.001), textures));
            assert_eq!(hybrid.worker.get().is_some(), opens);
        }
    }

    #[test]
    fn nothing_waits_for_a_device_that_never_opens() {
        static RELEASED: std::sync::OnceLock<()> = std::sync::OnceLock::new();
        fn never(pause: &dyn Fn(Duration) -> bool) -> Result<NativeGpu> {
            RELEASED.wait();
            absent(pause)
        }
        let (hybrid, (recipe, blocks)) = (Hybrid::new(never, true), work(Quality::Best, 0.1));
        assert!(hybrid.join(recipe, blocks as usize).is_some());
        assert_eq!(hybrid.reason(0), "the GPU was still being opened");
        assert!(hybrid.failure().is_none());
        drop(hybrid);
        RELEASED.set(()).unwrap();
    }
}
