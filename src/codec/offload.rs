//! A codec's way to a GPU: none, one that does all the work, or one that helps the CPU.

use std::sync::{Arc, OnceLock};

use super::report::Tally;
use crate::error::{Error, Result};
use crate::gpu::crew::Alone;
use crate::gpu::stream::{Streamed, Streamer};
use crate::gpu::verify::Check;
use crate::gpu::wait::NativeGpu;
use crate::gpu::work::{Recipe, TiledWork};
#[cfg(feature = "gpu")]
use crate::hybrid::Hybrid;

#[derive(Clone, Default)]
pub(super) struct Offload {
    sole: Option<Arc<SoleGpu>>,
    #[cfg(feature = "gpu")]
    pub hybrid: Option<Arc<Hybrid>>,
    pub falls_back: bool,
    pub check: Check,
}

/// A device that does all the work.
struct SoleGpu {
    native: NativeGpu,
    /// Whether it is the caller's own, so that the caller's resources can be on it.
    is_callers: bool,
    /// The error that ended its use.
    failure: OnceLock<Error>,
}

impl Offload {
    pub fn use_alone(&mut self, native: NativeGpu, is_callers: bool) {
        self.sole = Some(Arc::new(SoleGpu { native, is_callers, failure: OnceLock::new() }));
    }

    /// The device, if it is to do all the work.
    pub fn sole_gpu(&self) -> Option<&NativeGpu> {
        let sole = self.sole.as_ref().filter(|it| !self.falls_back || it.failure.get().is_none());
        sole.map(|sole| &sole.native)
    }

    /// The device that was given to `Codec::from_device`.
    pub fn callers_gpu(&self) -> Result<&NativeGpu> {
        let sole = self.sole.as_ref().filter(|sole| sole.is_callers);
        sole.map(|sole| &sole.native).ok_or_else(|| Error::GpuResource {
            what: "device",
            reason: "the codec was not made on yours: use Codec::from_device".into(),
        })
    }

    /// Whether a GPU would be given a part of a long call of this recipe.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub fn wants(&self, recipe: Recipe) -> bool {
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.hybrid {
            return hybrid.wants(recipe);
        }
        self.sole_gpu().is_some()
    }

    /// Does the work that `make` sets up, which is `blocks` blocks of a recipe, if a GPU is to have
    /// a part in it. Otherwise it returns `None`, and the CPU must do all of it.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub fn run<W: TiledWork>(
        &self,
        recipe: Recipe,
        blocks: usize,
        make: impl FnOnce() -> W,
    ) -> Result<Option<Tally>> {
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.hybrid {
            let share = hybrid.run(recipe, blocks, self.check, make);
            return Ok(share.map(|share| Tally::call(blocks, share.fraction, share.submissions)));
        }
        let Some(native) = self.trusted_gpu()? else { return Ok(None) };
        self.settle(blocks, native.run(&make(), self.check))
    }

    /// Like [`run`](Self::run) on a device that does all the work, but it never blocks.
    pub async fn run_async(&self, blocks: usize, work: impl TiledWork) -> Result<Option<Tally>> {
        let Some(native) = self.trusted_gpu()? else { return Ok(None) };
        let streamer = Streamer { gpu: &native.gpu, host: &native.polling, profiles: false };
        self.settle(blocks, streamer.run(&work, self.check, &Alone).await)
    }

    /// A driver that has given wrong results is never trusted again, nor is one waited for again.
    fn trusted_gpu(&self) -> Result<Option<&NativeGpu>> {
        let Some(native) = self.sole_gpu() else { return Ok(None) };
        self.failure().filter(|_| !self.falls_back).and_then(lasting).map_or(Ok(Some(native)), Err)
    }

    fn settle(&self, blocks: usize, streamed: Result<Streamed>) -> Result<Option<Tally>> {
        match (streamed, &self.sole) {
            (Err(error), Some(sole)) if self.falls_back => {
                sole.failure.get_or_init(|| error);
                Ok(None)
            }
            (Err(error), Some(sole)) => {
                lasting(&error).map(|copy| sole.failure.set(copy));
                Err(error)
            }
            (streamed, _) => Ok(Some(Tally::call(blocks, 1.0, streamed?.submissions))),
        }
    }

    pub fn gpu(&self) -> Option<&NativeGpu> {
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.hybrid {
            return hybrid.gpu();
        }
        self.sole.as_ref().map(|sole| &sole.native)
    }

    pub fn failure(&self) -> Option<&Error> {
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.hybrid {
            return hybrid.failure();
        }
        self.sole.as_ref()?.failure.get()
    }

    /// Says why the GPU has done as much or as little as it has.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub fn reason(&self, gpu_blocks: u64) -> String {
        if let Some(failure) = self.failure() {
            return failure.to_string();
        }
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.hybrid {
            return hybrid.reason(gpu_blocks);
        }
        match self.gpu() {
            Some(native) => format!("the backend is `gpu`, on {}", native.describe()),
            None => "the backend is `cpu`".into(),
        }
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
