//! Makes a [`Codec`], and reports where its work ran.

use super::backend::{AdapterInfo, Backend};
use super::report::{Tally, WorkReport};
use super::router::Router;
use crate::error::{Error, Result};
#[cfg(feature = "shaders")]
use crate::gpu::{
    verify::Check,
    wait::{NativeGpu, adapter},
};
#[cfg(feature = "gpu")]
use crate::hybrid::Hybrid;
use crate::sync::lock;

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
pub struct Codec {
    pub(crate) router: Router,
    /// The tally's calls on a GPU when this value was made.
    earlier_gpu_calls: u64,
}

impl Codec {
    /// A codec that works on the CPU, and shares its encodes with a hardware GPU where that pays.
    ///
    /// A device is opened in the background once there is enough work to repay that, and no call
    /// waits for it. If the GPU fails or gives wrong results, that call and all later ones run on
    /// the CPU, and [`Codec::gpu_failure`] says why.
    pub fn new() -> Self {
        #[cfg(feature = "gpu")]
        return Self::hybrid(Hybrid::when_it_pays());
        #[cfg(not(feature = "gpu"))]
        Self::cpu()
    }

    #[cfg(feature = "gpu")]
    fn hybrid(hybrid: Hybrid) -> Self {
        let mut codec = Self::cpu();
        codec.router.offload.hybrid = Some(hybrid.into());
        codec
    }

    #[cfg(feature = "shaders")]
    fn sole(native: NativeGpu, is_callers: bool) -> Self {
        let mut codec = Self::cpu();
        codec.router.offload.use_alone(native, is_callers);
        codec
    }

    /// A codec that does all work on the CPU, with SIMD, on the current rayon pool.
    pub fn cpu() -> Self {
        Self { router: Router::default(), earlier_gpu_calls: 0 }
    }

    /// A codec that does all work on the first of [`Codec::adapters`] that opens, even a software
    /// one.
    ///
    /// # Errors
    /// [`Error::NoAdapter`] if there is none, or the `gpu` feature is off.
    pub fn gpu() -> Result<Self> {
        #[cfg(feature = "shaders")]
        return Ok(Self::sole(adapter::open(adapter::Accept::Any)?, false));
        #[cfg(not(feature = "shaders"))]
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
            #[cfg(feature = "gpu")]
            Backend::Both => Ok(Self::hybrid(Hybrid::eager())),
            #[cfg(not(feature = "gpu"))]
            Backend::Both => Ok(Self::cpu()),
        }
    }

    /// A codec that does all work on the caller's own device and queue.
    ///
    /// The device needs compute shaders and no optional feature. Its error handler and its
    /// callback for a lost device are left as they are.
    #[cfg(feature = "shaders")]
    pub fn from_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::sole(NativeGpu::new(device.clone(), queue.clone()), true)
    }

    /// Makes a GPU codec go on with the CPU when its device fails, as [`Codec::new`] does.
    #[cfg(feature = "shaders")]
    #[must_use]
    pub fn with_cpu_fallback(mut self) -> Self {
        self.router.offload.falls_back = true;
        self
    }

    /// Makes every GPU block again on the CPU, where by default each is only checked against its
    /// texels. Even a block that is as good as the CPU's but differs from it is then found, but the
    /// GPU saves no time. Recorded commands are not checked.
    #[must_use]
    #[cfg_attr(not(feature = "shaders"), expect(unused_mut))]
    pub fn with_full_check(mut self) -> Self {
        #[cfg(feature = "shaders")]
        {
            self.router.offload.check = Check::Full;
        }
        self
    }

    /// Where this codec and its clones have encoded their blocks so far, and why.
    pub fn work_report(&self) -> WorkReport {
        let Tally { cpu_blocks, gpu_blocks, submissions, .. } = *lock(&self.router.tally);
        #[cfg(feature = "shaders")]
        let reason = self.router.offload.reason(gpu_blocks);
        #[cfg(not(feature = "shaders"))]
        let reason = "dxtc was built without its `gpu` feature".into();
        WorkReport { cpu_blocks, gpu_blocks, submissions, reason }
    }

    /// The adapters that can run the shaders, best first. `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`
    /// narrow the list.
    pub fn adapters() -> Vec<AdapterInfo> {
        #[cfg(feature = "shaders")]
        return adapter::list().iter().map(AdapterInfo::from_wgpu).collect();
        #[cfg(not(feature = "shaders"))]
        Vec::new()
    }

    /// The adapter of the codec's device, if it has opened one.
    pub fn adapter(&self) -> Option<AdapterInfo> {
        #[cfg(feature = "shaders")]
        return self.router.offload.gpu().map(|it| AdapterInfo::from_wgpu(&it.gpu.device.info));
        #[cfg(not(feature = "shaders"))]
        None
    }

    /// [`Backend::Gpu`] if any of a call has run on the GPU since this value was made or cloned,
    /// else [`Backend::Cpu`]. Tasks, batches, recorded commands and the calls of clones all count.
    pub fn backend_used(&self) -> Backend {
        let calls = lock(&self.router.tally).gpu_calls;
        if calls > self.earlier_gpu_calls { Backend::Gpu } else { Backend::Cpu }
    }

    /// Runs `work`, and returns its result with the backend that this work alone used.
    pub(crate) fn tracking_backend<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, Backend) {
        let mut own = Self { router: self.router.clone(), earlier_gpu_calls: 0 };
        own.router.tally = Default::default();
        let result = work(&own);
        self.router.count(*lock(&own.router.tally));
        (result, own.backend_used())
    }

    /// Runs work of several calls. If the GPU had a part in it and has given wrong results, then or
    /// elsewhere, none of its results is kept, and the work is run again.
    pub(crate) fn trusted<T>(&self, mut work: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        match self.tracking_backend(&mut work) {
            (Ok(_), Backend::Gpu) if self.has_mismatch() => work(self),
            (result, _) => result,
        }
    }

    /// Whether the GPU has given wrong results. It is not used after that.
    pub(crate) fn has_mismatch(&self) -> bool {
        matches!(self.gpu_failure(), Some(Error::GpuMismatch { .. }))
    }

    /// The error that made this codec and its clones stop using the GPU, if one has.
    pub fn gpu_failure(&self) -> Option<&Error> {
        #[cfg(feature = "shaders")]
        return self.router.offload.failure();
        #[cfg(not(feature = "shaders"))]
        None
    }
}

impl Clone for Codec {
    fn clone(&self) -> Self {
        Self { router: self.router.clone(), earlier_gpu_calls: lock(&self.router.tally).gpu_calls }
    }
}

impl std::fmt::Debug for Codec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Codec").field("adapter", &self.adapter()).finish_non_exhaustive()
    }
}

impl Default for Codec {
    fn default() -> Self {
        Self::new()
    }
}
