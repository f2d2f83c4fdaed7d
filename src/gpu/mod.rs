//! Runs the shaders through wgpu. docs/gpu.md describes the parts.

pub(crate) mod adapter;
mod buffer;
mod check;
mod device;
mod fault;
pub(crate) mod feeder;
mod flight;
mod inject;
mod interop;
mod kernel;
pub(crate) mod pace;
mod parting;
mod pattern;
mod pipelines;
mod proof;
mod record;
mod slot;
mod stream;
pub(crate) mod trial;
mod upload;
pub(crate) mod work;
mod workspace;

pub(crate) use check::Check;
pub(crate) use device::Gpu;
pub(crate) use fault::driver_of;
pub use record::{GpuBlocks, GpuTexels};
