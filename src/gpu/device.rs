//! A device, with what is kept between calls, and the turns that threads take on it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::pipelines::Pipelines;
use super::stream::Slot;
use super::{adapter, fault};
use crate::Result;

/// The buffers of one call at a time.
#[derive(Default)]
pub(super) struct Lane {
    pub slots: Vec<Slot>,
    /// For recorded copies of texels and of blocks.
    pub scratch: [Option<wgpu::Buffer>; 2],
}

pub(crate) struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(crate) info: wgpu::AdapterInfo,
    pub(super) limits: wgpu::Limits,
    /// Shaders read and write the very buffers that the host maps.
    pub(super) maps_directly: bool,
    pub(super) pipelines: Pipelines,
    lanes: Vec<Mutex<Lane>>,
    next_lane: AtomicUsize,
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = device.adapter_info();
        // Four threads can fill the bus, and more would only hold more memory. OpenGL has one
        // context, and wgpu panics in a thread that waits long for it.
        let lanes = if info.backend == wgpu::Backend::Gl { 1 } else { 4 };
        Self {
            maps_directly: adapter::is_unified(&info)
                && device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS),
            limits: device.limits(),
            pipelines: Pipelines::default(),
            lanes: std::iter::repeat_with(Mutex::default).take(lanes).collect(),
            next_lane: AtomicUsize::new(0),
            device,
            queue,
            info,
        }
    }

    /// Runs one call's work in a lane of its own.
    ///
    /// `work` must not use rayon: while it waited there, its thread could take up another call
    /// and then wait for its own lane.
    pub(super) fn in_lane<T: Send>(
        &self,
        work: impl FnOnce(&mut Lane) -> Result<T> + Send,
    ) -> Result<T> {
        let mut held =
            self.lanes.iter().find_map(|lane| lane.try_lock().ok()).unwrap_or_else(|| {
                let next = self.next_lane.fetch_add(1, Relaxed) % self.lanes.len();
                self.lanes[next].lock().unwrap_or_else(PoisonError::into_inner)
            });
        // A failure leaves buffers in an unknown state, so only success puts them back.
        let kept = &mut *held;
        let run = || {
            let mut lane = std::mem::take(kept);
            let value = fault::guard(&self.device, || work(&mut lane))?;
            *kept = lane;
            Ok(value)
        };
        if self.is_gl() { fault::on_own_thread(run) } else { run() }
    }

    pub(super) fn is_gl(&self) -> bool {
        self.info.backend == wgpu::Backend::Gl
    }

    /// The most bytes that one storage buffer may hold and bind.
    pub(super) fn binding_limit(&self) -> u64 {
        self.limits.max_storage_buffer_binding_size.min(self.limits.max_buffer_size)
    }

    pub(super) fn buffer(
        &self,
        size: u64,
        usage: wgpu::BufferUsages,
        mapped: bool,
    ) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("dxtc"),
            size,
            usage,
            mapped_at_creation: mapped,
        })
    }

    /// A buffer that holds `bytes`. wgpu's own helper for this panics on a lost device.
    pub(super) fn buffer_of(
        &self,
        bytes: &[u8],
        usage: wgpu::BufferUsages,
    ) -> Result<wgpu::Buffer> {
        let buffer = self.buffer(bytes.len() as u64, usage, true);
        buffer.get_mapped_range_mut(..).map_err(fault::failed)?.copy_from_slice(bytes);
        buffer.unmap();
        Ok(buffer)
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Gpu").field("adapter", &self.info.name).finish_non_exhaustive()
    }
}
