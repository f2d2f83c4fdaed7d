//! An open device, with the pipelines and buffers that are kept between calls.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use wgpu::DeviceType;

use super::fault;
use super::inject::Injector;
use super::kernel::Kernel;
use super::pace::Pace;
use super::pipelines::{Pipelines, Program};
use super::work::Recipe;
use super::workspace::Workspace;
use crate::error::Result;
use crate::sync::lock;

pub(crate) struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(crate) info: wgpu::AdapterInfo,
    pub(super) limits: wgpu::Limits,
    /// Whether shaders read and write the mapped buffers directly, with no staging copy.
    pub(super) maps_directly: bool,
    pipelines: Pipelines,
    workspaces: Vec<Mutex<Workspace>>,
    next_workspace: AtomicUsize,
    /// What has passed its known-answer test on this device.
    pub(super) proven: Mutex<HashSet<(Recipe, Path)>>,
    paces: Mutex<HashMap<Recipe, Pace>>,
    /// The number of tiles so far, which gives each its own nonce and its own samples.
    pub(super) tiles: AtomicU64,
    /// The value that outputs are filled with before the shaders run, and a buffer full of it.
    pub(super) poison: (u64, Mutex<Option<wgpu::Buffer>>),
    pub(super) injector: Injector,
    opened: Instant,
}

/// How texels reach the shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Path {
    /// From the host, in tiles.
    Staged,
    /// From a buffer on the caller's device.
    Buffer,
    /// From a texture on the caller's device.
    Texture { is_srgb: bool },
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = device.adapter_info();
        // Four calls at once can saturate the bus, so more would only hold more memory. OpenGL has
        // a single context, and wgpu panics in a thread that waits too long for it.
        let workspaces = if info.backend == wgpu::Backend::Gl { 1 } else { 4 };
        // The nonce and the poison are random, as a buffer may hold those of another process.
        let random = |seed: u8| RandomState::new().hash_one(seed);
        Self {
            maps_directly: is_unified(&info)
                && device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS),
            limits: device.limits(),
            pipelines: Pipelines::default(),
            workspaces: std::iter::repeat_with(Mutex::default).take(workspaces).collect(),
            next_workspace: AtomicUsize::new(0),
            proven: Mutex::default(),
            paces: Mutex::default(),
            tiles: AtomicU64::new(random(0)),
            poison: (random(1), Mutex::default()),
            injector: Injector::from_env(),
            opened: Instant::now(),
            device,
            queue,
            info,
        }
    }

    /// The compiled form of a kernel, which is compiled now if this is its first use.
    pub(super) fn program(&self, kernel: Kernel) -> Result<Arc<Program>> {
        self.pipelines.program(&self.device, kernel)
    }

    /// Runs one call's work with a workspace to itself, waiting if all are in use.
    ///
    /// `work` must not use rayon. While it waited there, its thread could steal another call, which
    /// would then wait forever for the workspace that this one holds.
    pub(super) fn with_workspace<T: Send>(
        &self,
        work: impl FnOnce(&mut Workspace) -> Result<T> + Send,
    ) -> Result<T> {
        let mut held =
            self.workspaces.iter().find_map(|workspace| workspace.try_lock().ok()).unwrap_or_else(
                || {
                    let next = self.next_workspace.fetch_add(1, Relaxed) % self.workspaces.len();
                    lock(&self.workspaces[next])
                },
            );
        // A failure leaves buffers in an unknown state, so only success puts them back.
        let kept = &mut *held;
        let run = || {
            let mut workspace = std::mem::take(kept);
            let value = fault::guard(&self.device, || work(&mut workspace))?;
            *kept = workspace;
            Ok(value)
        };
        if self.is_gl() { fault::on_own_thread(run) } else { run() }
    }

    /// The seconds since the device was opened.
    pub(super) fn now(&self) -> f64 {
        self.opened.elapsed().as_secs_f64()
    }

    /// Reads or changes what is known of the device's speed at one kind of work.
    pub(super) fn with_pace<T>(&self, recipe: Recipe, look: impl FnOnce(&mut Pace) -> T) -> T {
        look(lock(&self.paces).entry(recipe).or_default())
    }

    /// The adapter's name, API and driver.
    pub fn describe(&self) -> String {
        fault::describe(&self.info)
    }

    pub(super) fn is_gl(&self) -> bool {
        self.info.backend == wgpu::Backend::Gl
    }

    /// The most bytes that one storage buffer may hold and bind.
    pub(super) fn binding_limit(&self) -> u64 {
        super::buffer::binding_limit(&self.limits)
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Gpu").field("adapter", &self.info.name).finish_non_exhaustive()
    }
}

/// Whether the host and the GPU share memory, so that a copy between them is wasted.
pub(super) fn is_unified(info: &wgpu::AdapterInfo) -> bool {
    matches!(info.device_type, DeviceType::IntegratedGpu | DeviceType::Cpu)
}
