//! The ways to make a [`Codec`], and to ask where its work ran.

#[cfg(feature = "gpu")]
use super::route::Route;
#[cfg(feature = "gpu")]
use crate::gpu::{Gpu, adapter};
use crate::names::named;
use crate::{Codec, Error, Result};

/// Where a [`Codec`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// As [`Codec::new`].
    #[default]
    Auto,
    /// As [`Codec::gpu`].
    Gpu,
    /// As [`Codec::cpu`].
    Cpu,
}

named!(Backend, "backend", {
    Auto => "auto",
    Gpu => "gpu",
    Cpu => "cpu",
});

/// A GPU adapter that can run the shaders.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdapterInfo {
    /// Its name, any part of which selects it in `WGPU_ADAPTER_NAME`.
    pub name: String,
    /// The graphics API, as `WGPU_BACKEND` names it: `vulkan`, `metal`, `dx12` or `gl`.
    pub api: &'static str,
    /// `discrete`, `integrated`, `virtual`, `software` or `other`.
    pub kind: &'static str,
    /// The driver's name and version.
    pub driver: String,
}

impl AdapterInfo {
    /// Whether it runs shaders on the CPU. [`Codec::new`] passes over such adapters.
    pub fn is_software(&self) -> bool {
        self.kind == "software"
    }
}

impl Codec {
    /// A hardware GPU where it pays, else the CPU.
    ///
    /// A device is opened only once the codec has been given enough searching to repay that. If
    /// the GPU fails, that call and all later ones run on the CPU, and [`Codec::gpu_failure`]
    /// says why.
    pub fn new() -> Self {
        Self {
            #[cfg(feature = "gpu")]
            route: Route::auto(),
        }
    }

    /// SIMD on the current rayon pool.
    pub fn cpu() -> Self {
        Self {
            #[cfg(feature = "gpu")]
            route: Route::default(),
        }
    }

    /// The first of [`Codec::adapters`] that opens, even a software one, for all work.
    ///
    /// # Errors
    /// [`Error::NoAdapter`] if there is none, or the `gpu` feature is off.
    pub fn gpu() -> Result<Self> {
        #[cfg(feature = "gpu")]
        return Ok(Self { route: Route::to(adapter::open(adapter::Accept::Any)?) });
        #[cfg(not(feature = "gpu"))]
        Err(Error::NoAdapter { reason: "dxtc was built without its `gpu` feature".into() })
    }

    /// The codec for a backend that is chosen at run time.
    ///
    /// # Errors
    /// As [`Codec::gpu`], for [`Backend::Gpu`] alone.
    pub fn with_backend(backend: Backend) -> Result<Self> {
        match backend {
            Backend::Auto => Ok(Self::new()),
            Backend::Gpu => Self::gpu(),
            Backend::Cpu => Ok(Self::cpu()),
        }
    }

    /// The caller's own device and its queue, for all work.
    ///
    /// The device needs compute shaders and no optional feature. Its error handler and its
    /// callback for a lost device are left as they are.
    #[cfg(feature = "gpu")]
    pub fn from_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let mut route = Route::to(Gpu::new(device.clone(), queue.clone()));
        route.is_callers = true;
        Self { route }
    }

    /// The device that was given to [`Codec::from_device`].
    #[cfg(feature = "gpu")]
    pub(crate) fn callers_gpu(&self) -> Result<&Gpu> {
        self.route.gpu().filter(|_| self.route.is_callers).ok_or_else(|| Error::GpuResource {
            what: "device",
            reason: "the codec was not made on yours: use Codec::from_device".into(),
        })
    }

    /// Makes a GPU codec go on with the CPU when its device fails, as [`Codec::new`] does.
    #[cfg(feature = "gpu")]
    #[must_use]
    pub fn with_cpu_fallback(mut self) -> Self {
        self.route.falls_back = true;
        self
    }

    /// The adapters that can run the shaders, best first. `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`
    /// narrow the list.
    pub fn adapters() -> Vec<AdapterInfo> {
        #[cfg(feature = "gpu")]
        return adapter::list();
        #[cfg(not(feature = "gpu"))]
        Vec::new()
    }

    /// The adapter of the codec's device, if it has opened one.
    pub fn adapter(&self) -> Option<AdapterInfo> {
        #[cfg(feature = "gpu")]
        return self.route.gpu().map(|gpu| adapter::describe(&gpu.info));
        #[cfg(not(feature = "gpu"))]
        None
    }

    /// [`Backend::Gpu`] if a call on this value has run on the GPU, else [`Backend::Cpu`].
    ///
    /// A clone starts with a clean record, so clone the codec to learn where one task ran.
    pub fn backend_used(&self) -> Backend {
        #[cfg(feature = "gpu")]
        if self.route.used_gpu() {
            return Backend::Gpu;
        }
        Backend::Cpu
    }

    /// The error that made this codec and its clones fall back to the CPU, if one has.
    pub fn gpu_failure(&self) -> Option<&Error> {
        #[cfg(feature = "gpu")]
        return self.route.failure();
        #[cfg(not(feature = "gpu"))]
        None
    }
}

impl Default for Codec {
    fn default() -> Self {
        Self::new()
    }
}
