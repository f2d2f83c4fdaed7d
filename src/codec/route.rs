//! Decides which calls go to the GPU. It opens a device once that is worth the cost, and stops
//! using the device if it fails.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::format::{EncodeParams, Quality};
use crate::gpu::{Gpu, adapter};
use crate::texture::Surface;

/// The saving for work that the CPU finishes in about the time of an upload and a readback.
pub(super) const NO_SAVING: Duration = Duration::ZERO;
/// The fixed cost of an upload, a dispatch and a readback.
const ROUND_TRIP: Duration = Duration::from_millis(1);
/// The cost of loading a driver and compiling a pipeline. The device is opened once the CPU has
/// spent this long on work that a GPU could have done. As in the ski-rental problem, that wastes at
/// most this much time, whether the run turns out short or long.
const OPENING: Duration = Duration::from_millis(300);

/// Estimates the time that a GPU would save over the current rayon pool.
pub(super) fn saving(surfaces: &[Surface<'_>], params: &EncodeParams) -> Duration {
    let nanos_per_sub_block = match params.quality {
        Quality::Fast => return NO_SAVING,
        Quality::Balanced => 70,
        Quality::Best => 600,
    };
    let sub_blocks: u64 = surfaces.iter().map(|surface| surface.blocks.len() as u64 / 8).sum();
    Duration::from_nanos(sub_blocks * nanos_per_sub_block / rayon::current_num_threads() as u64)
}

/// What the clones of a codec share.
#[derive(Debug, Default)]
struct Shared {
    gpu: OnceLock<Gpu>,
    /// Opens the device. If this is set, the device is opened lazily, and gets only the calls that
    /// it speeds up.
    open: Option<fn() -> Result<Gpu>>,
    /// The microseconds that a GPU would have saved so far.
    missed: AtomicU64,
    failure: OnceLock<Error>,
}

/// A codec's access to a GPU. The default has no GPU.
#[derive(Debug, Default)]
pub(super) struct Route {
    shared: Arc<Shared>,
    pub falls_back: bool,
    /// The device is the caller's own, so the caller's resources can be on it.
    pub is_callers: bool,
    used_gpu: Arc<AtomicBool>,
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

    /// Runs `work` if the GPU should take it. Returns `false` if the CPU must do all of it instead.
    pub fn offer(&self, saving: Duration, work: impl FnOnce(&Gpu) -> Result<()>) -> Result<bool> {
        let Some(gpu) = self.choose(saving) else { return Ok(false) };
        match work(gpu) {
            Ok(()) => {
                self.note_gpu_use();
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
            // Only the call that crosses the threshold opens the device. Others go on with the CPU.
            let (saving, threshold) = (saving.as_micros() as u64, OPENING.as_micros() as u64);
            let missed = self.shared.missed.fetch_add(saving, Relaxed);
            if missed < threshold
                && missed + saving >= threshold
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

    pub fn note_gpu_use(&self) {
        self.used_gpu.store(true, Relaxed);
    }

    /// A copy that shares the record of whether the GPU was used.
    pub fn share(&self) -> Self {
        Self { shared: self.shared.clone(), used_gpu: self.used_gpu.clone(), ..*self }
    }

    pub fn failure(&self) -> Option<&Error> {
        self.shared.failure.get()
    }
}

/// A clone shares the device, but starts its own record of whether the GPU was used.
impl Clone for Route {
    fn clone(&self) -> Self {
        Self { shared: self.shared.clone(), used_gpu: Arc::default(), ..*self }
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
