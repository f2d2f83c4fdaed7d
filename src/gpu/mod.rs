//! Runs the shaders through wgpu. docs/gpu.md describes the parts.

pub(crate) mod adapter;
mod buffer;
mod device;
mod fault;
mod interop;
mod kernel;
mod pipelines;
mod record;
mod staged;
mod stream;
mod upload;
mod workspace;

pub(crate) use device::Gpu;
pub use record::{GpuBlocks, GpuTexels};
