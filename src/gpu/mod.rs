//! Runs the shaders through wgpu.

pub(crate) mod adapter;
mod device;
mod fault;
mod interop;
mod kernel;
mod passes;
mod pipelines;
mod record;
mod staged;
mod stream;
mod upload;

pub(crate) use device::Gpu;
pub use record::{GpuBlocks, GpuTexels};
