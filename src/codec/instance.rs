//! Makes a [`Codec`], and reports where its work ran.

use super::backend::{AdapterInfo, Backend};
#[cfg(feature = "gpu")]
use super::route::Route;
use crate::error::{Error, Result};
#[cfg(feature = "gpu")]
use crate::gpu::{Gpu, adapter};

/// Encodes, decodes and blends, with the same bytes on every backend.
///
/// Any number of threads may call one codec at once. Clones are cheap, and share the device with
/// its pipelines and buffers.
///
/// ```
/// use dxtc::{Codec, Format, ImageView, Options};
///
/// let red = [255, 0, 0, 255].repeat(8 * 8);
/// let codec = Codec::new();
/// let blocks = codec.encode(ImageView::new(&red, 8, 8)?, &Options::new(Format::Dxt5))?;
/// assert_eq!(blocks.len(), 4 * 16);
/// assert_eq!(codec.decode(Format::Dxt5, &blocks, 8, 8)?, red);
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codec {
    #[cfg(feature = "gpu")]
    pub(super) route: Route,
}

impl Codec {
    /// A codec that uses a hardware GPU where that is faster, and the CPU otherwise.
    ///
    /// A device is opened only once the codec has been given enough work to repay that. If
    /// the GPU fails, that call and all later ones run on the CPU, and [`Codec::gpu_failure`]
    /// says why.
    pub fn new() -> Self {
        Self {
            #[cfg(feature = "gpu")]
            route: Route::auto(),
        }
    }

    /// A codec that does all work on the CPU, with SIMD, on the current rayon pool.
    pub fn cpu() -> Self {
        Self {
            #[cfg(feature = "gpu")]
            route: Route::default(),
        }
    }

    /// A codec that does all work on the first of [`Codec::adapters`] that opens, even a software
    /// one.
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

    /// A codec that does all work on the caller's own device and queue.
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
        return adapter::list().iter().map(AdapterInfo::from_wgpu).collect();
        #[cfg(not(feature = "gpu"))]
        Vec::new()
    }

    /// The adapter of the codec's device, if it has opened one.
    pub fn adapter(&self) -> Option<AdapterInfo> {
        #[cfg(feature = "gpu")]
        return self.route.gpu().map(|gpu| AdapterInfo::from_wgpu(&gpu.info));
        #[cfg(not(feature = "gpu"))]
        None
    }

    /// [`Backend::Gpu`] if a call on this value has run on the GPU, else [`Backend::Cpu`].
    /// That includes its tasks, its batches and the commands that it has recorded.
    ///
    /// A clone starts with a clean record, so clone the codec to learn where one task ran.
    pub fn backend_used(&self) -> Backend {
        #[cfg(feature = "gpu")]
        if self.route.used_gpu() {
            return Backend::Gpu;
        }
        Backend::Cpu
    }

    /// A copy of the codec for another thread. Unlike a clone, it shares the record behind
    /// [`backend_used`](Self::backend_used).
    pub(crate) fn share(&self) -> Self {
        Self {
            #[cfg(feature = "gpu")]
            route: self.route.share(),
        }
    }

    /// Runs `work` on a clone, and returns its result with the backend that this work alone used.
    /// Use of the GPU is added to this codec's own record.
    pub(crate) fn tracking_backend<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, Backend) {
        let clone = self.clone();
        let result = work(&clone);
        #[cfg(feature = "gpu")]
        if clone.route.used_gpu() {
            self.route.note_gpu_use();
        }
        (result, clone.backend_used())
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
