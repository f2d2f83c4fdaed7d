//! A codec's way to a GPU: none, one that does all the work, or one that helps the CPU.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::helper::{Helper, per_block};
use super::report::GpuShare;
use super::share;
use crate::error::{Error, Result};
use crate::gpu::work::{Recipe, TiledWork};
use crate::gpu::{Check, Gpu};

/// What the clones of a codec share.
#[derive(Debug, Default)]
pub(super) enum Device {
    #[default]
    None,
    /// A device that does all the work, and the error that ended its use.
    Sole(Box<Gpu>, OnceLock<Error>),
    Helper(Helper),
}

#[derive(Debug, Default)]
pub(super) struct Route {
    pub device: Arc<Device>,
    pub falls_back: bool,
    /// The device is the caller's own, so the caller's resources can be on it.
    pub is_callers: bool,
    pub check: Check,
    used_gpu: Arc<AtomicBool>,
}

impl Route {
    pub fn sole(gpu: Gpu) -> Self {
        Self { device: Arc::new(Device::Sole(Box::new(gpu), OnceLock::new())), ..Self::default() }
    }

    pub fn helped(helper: Helper) -> Self {
        Self { device: Arc::new(Device::Helper(helper)), falls_back: true, ..Self::default() }
    }

    /// The device, if it is to do all the work.
    pub fn sole_gpu(&self) -> Option<&Gpu> {
        match &*self.device {
            Device::Sole(gpu, failure) if !(self.falls_back && failure.get().is_some()) => {
                Some(gpu)
            }
            _ => None,
        }
    }

    pub fn helper(&self) -> Option<&Helper> {
        if let Device::Helper(helper) = &*self.device { Some(helper) } else { None }
    }

    /// Does the work that `make` sets up, if a GPU is to do all of it. Otherwise it returns `None`,
    /// and the CPU must do all of it.
    pub fn run_sole<W: TiledWork>(&self, make: impl FnOnce() -> W) -> Result<Option<GpuShare>> {
        let (Some(gpu), Device::Sole(_, failure)) = (self.sole_gpu(), &*self.device) else {
            return Ok(None);
        };
        // A driver that has given wrong results is never trusted again, nor is one waited for
        // again.
        if let Some(error) = failure.get().and_then(lasting) {
            return Err(error);
        }
        match gpu.run(&make(), self.check) {
            Ok(submissions) => {
                self.note_gpu_use();
                Ok(Some(GpuShare { fraction: 1.0, submissions }))
            }
            Err(error) if self.falls_back => {
                failure.get_or_init(|| error);
                Ok(None)
            }
            Err(error) => {
                lasting(&error).map(|copy| failure.set(copy));
                Err(error)
            }
        }
    }

    /// Like [`run_sole`](Self::run_sole) for an encode of this many blocks, which a helper may
    /// join.
    pub fn encode<W: TiledWork>(
        &self,
        (recipe, blocks): (Recipe, usize),
        make: impl FnOnce() -> W,
    ) -> Result<Option<GpuShare>> {
        let Some(helper) = self.helper() else { return self.run_sole(make) };
        let Some(feeder) = helper.join(recipe, blocks) else { return Ok(None) };
        let share = share::run(&make(), Some((feeder, self.check)), per_block(recipe));
        if share.fraction > 0.0 {
            self.note_gpu_use();
        }
        Ok(Some(share))
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        match &*self.device {
            Device::None => None,
            Device::Sole(gpu, _) => Some(gpu),
            Device::Helper(helper) => helper.gpu(),
        }
    }

    pub fn failure(&self) -> Option<&Error> {
        match &*self.device {
            Device::None => None,
            Device::Sole(_, failure) => failure.get(),
            Device::Helper(helper) => helper.failure(),
        }
    }

    /// Says why the GPU has done as much or as little as it has.
    pub fn reason(&self, gpu_blocks: u64) -> String {
        match (&*self.device, self.failure()) {
            (_, Some(failure)) => failure.to_string(),
            (Device::None, _) => "the backend is `cpu`".into(),
            (Device::Sole(gpu, _), _) => format!("the backend is `gpu`, on {}", gpu.describe()),
            (Device::Helper(helper), _) => helper.reason(gpu_blocks),
        }
    }

    pub fn used_gpu(&self) -> bool {
        self.used_gpu.load(Relaxed)
    }

    pub fn note_gpu_use(&self) {
        self.used_gpu.store(true, Relaxed);
    }

    /// A copy that shares the record of whether the GPU was used.
    pub fn share(&self) -> Self {
        Self { device: self.device.clone(), used_gpu: self.used_gpu.clone(), ..*self }
    }
}

/// A clone shares the device, but starts its own record of whether the GPU was used.
impl Clone for Route {
    fn clone(&self) -> Self {
        Self { device: self.device.clone(), used_gpu: Arc::default(), ..*self }
    }
}

/// A copy of an error after which a device must not be used again.
fn lasting(error: &Error) -> Option<Error> {
    match error {
        Error::GpuMismatch { adapter, reason } => {
            Some(Error::GpuMismatch { adapter: adapter.clone(), reason: reason.clone() })
        }
        Error::GpuTimeout { adapter, waited } => {
            Some(Error::GpuTimeout { adapter: adapter.clone(), waited: *waited })
        }
        _ => None,
    }
}
