//! Decides which calls go to the GPU, opens it when that pays, and gives it up when it fails.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::Job;
use crate::gpu::{Gpu, adapter};
use crate::recipe::Recipe;
use crate::{Error, Quality, Result};

/// The SIMD code does such work about as fast as its texels could be sent to a GPU and back.
pub(super) const NO_SAVING: Duration = Duration::ZERO;
/// What an upload, a dispatch and a readback cost, however little they carry.
const ROUND_TRIP: Duration = Duration::from_millis(1);
/// What loading a driver and compiling a pipeline cost. Waiting until the CPU has spent this long
/// loses at most this much, whether the run turns out short or long.
const OPENING: Duration = Duration::from_millis(300);

/// Roughly the time on the current rayon pool that a GPU would save.
pub(super) fn saving(jobs: &[Job<'_>], recipe: &Recipe) -> Duration {
    let nanos_per_half = match recipe.quality {
        Quality::Fast => return NO_SAVING,
        Quality::Balanced => 70,
        Quality::Best => 600,
    };
    let halves: u64 = jobs.iter().map(|job| job.blocks.len() as u64 / 8).sum();
    Duration::from_nanos(halves * nanos_per_half / rayon::current_num_threads() as u64)
}

/// What the clones of a codec share.
#[derive(Debug, Default)]
struct Shared {
    gpu: OnceLock<Gpu>,
    /// Set where the GPU is opened late, and is given only the calls that it speeds up.
    open: Option<fn() -> Result<Gpu>>,
    /// The microseconds that a GPU would have saved so far.
    missed: AtomicU64,
    failure: OnceLock<Error>,
}

/// The way to a codec's GPU. The default leads to none.
#[derive(Debug, Default)]
pub(super) struct Route {
    shared: Arc<Shared>,
    pub falls_back: bool,
    /// The device is the caller's own, so the caller's resources can be on it.
    pub is_callers: bool,
    used_gpu: AtomicBool,
}

impl Route {
    pub fn auto() -> Self {
        Self::lazy(|| adapter::open(adapter::Accept::Hardware))
    }

    fn lazy(open: fn() -> Result<Gpu>) -> Self {
        let shared = Arc::new(Shared { open: Some(open), ..Shared::default() });
        Self { shared, falls_back: true, ..Self::default() }
    }

    pub fn to(gpu: Gpu) -> Self {
        Self {
            shared: Arc::new(Shared { gpu: gpu.into(), ..Shared::default() }),
            ..Self::default()
        }
    }

    /// Runs `work` if the GPU is to do it. `false` leaves all of it to the CPU.
    pub fn offer(&self, saving: Duration, work: impl FnOnce(&Gpu) -> Result<()>) -> Result<bool> {
        let Some(gpu) = self.choose(saving) else { return Ok(false) };
        match work(gpu) {
            Ok(()) => {
                self.used_gpu.store(true, Relaxed);
                Ok(true)
            }
            Err(error) if self.falls_back => {
                self.shared.failure.get_or_init(|| error);
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }

    fn choose(&self, saving: Duration) -> Option<&Gpu> {
        if self.falls_back && self.failure().is_some() {
            return None;
        }
        if let Some(open) = self.shared.open {
            if saving < ROUND_TRIP {
                return None;
            }
            // One call crosses the line and opens the device, while the others go on without it.
            let (saving, line) = (saving.as_micros() as u64, OPENING.as_micros() as u64);
            let missed = self.shared.missed.fetch_add(saving, Relaxed);
            if missed < line
                && missed + saving >= line
                && let Ok(gpu) = open()
            {
                self.shared.gpu.get_or_init(|| gpu);
            }
        }
        self.gpu()
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        self.shared.gpu.get()
    }

    pub fn used_gpu(&self) -> bool {
        self.used_gpu.load(Relaxed)
    }

    pub fn failure(&self) -> Option<&Error> {
        self.shared.failure.get()
    }
}

impl Clone for Route {
    fn clone(&self) -> Self {
        Self { shared: self.shared.clone(), used_gpu: false.into(), ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_sought_once_and_only_when_it_would_pay() {
        static TRIES: AtomicU64 = AtomicU64::new(0);
        let route = Route::lazy(|| {
            TRIES.fetch_add(1, Relaxed);
            Err(Error::NoAdapter { reason: String::new() })
        });
        let tries_after = |calls, saving| {
            for _ in 0..calls {
                assert!(!route.clone().offer(saving, |_| Ok(())).unwrap());
            }
            TRIES.load(Relaxed)
        };
        assert_eq!(tries_after(10_000, ROUND_TRIP / 2), 0);
        assert_eq!(tries_after(2, OPENING / 3), 0);
        assert_eq!(tries_after(1, OPENING / 3), 1);
        assert_eq!(tries_after(5, OPENING), 1);
        assert!(route.failure().is_none(), "having no GPU is no failure");
    }
}
