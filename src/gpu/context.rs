//! A device, with all that is kept for it between calls.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::plan::Pace;
use super::run::{Device, DeviceBuffers, Slot};
use super::verify::inject::Injector;
use super::verify::{Marks, Passed};
use super::work::{Recipe, Rng};
use crate::sync::lock;

/// Four calls at once can saturate the bus, so more would only hold more memory.
pub(super) const WORKSPACES: usize = 4;

pub(crate) struct Gpu {
    pub device: Device,
    pub(super) passed: Passed,
    pub(super) injector: Injector,
    workspaces: Mutex<Vec<Workspace>>,
    paces: Mutex<HashMap<Recipe, Pace>>,
    /// Counts tiles. It starts at random, as a buffer may hold a nonce of another process.
    tiles: AtomicU64,
}

/// The buffers that one call works with.
#[derive(Default)]
pub(super) struct Workspace {
    pub slots: Vec<Slot>,
    pub buffers: DeviceBuffers,
    /// The buffers that recorded copies of texels and of blocks go through.
    pub staged_texels: Option<wgpu::Buffer>,
    pub staged_blocks: Option<wgpu::Buffer>,
    /// The buffers that recorded mip levels go into, in turn.
    pub levels: [Option<wgpu::Buffer>; 2],
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self {
            device: Device::new(device, queue),
            passed: Passed::default(),
            injector: Injector::from_env(),
            workspaces: Mutex::default(),
            paces: Mutex::default(),
            tiles: AtomicU64::new(RandomState::new().hash_one(0)),
        }
    }

    pub(super) fn take_workspace(&self) -> Workspace {
        lock(&self.workspaces).pop().unwrap_or_default()
    }

    /// Keeps a workspace for the next call. One that met a failure is in an unknown state, and must
    /// be dropped instead.
    pub(super) fn keep_workspace(&self, workspace: Workspace) {
        let mut kept = lock(&self.workspaces);
        kept.truncate(WORKSPACES - 1);
        kept.push(workspace);
    }

    /// Reads or changes what is known of the device's speed at one kind of work.
    pub fn with_pace<T>(&self, recipe: Recipe, look: impl FnOnce(&mut Pace) -> T) -> T {
        look(lock(&self.paces).entry(recipe).or_insert_with(|| Pace::new(recipe)))
    }

    /// The marks of a new tile.
    pub(super) fn next_marks(&self) -> Marks {
        Marks {
            poison: self.device.poison,
            nonce: Rng(self.tiles.fetch_add(1, Relaxed)).next_u64(),
        }
    }
}
