//! Runs the shaders through wgpu.

/// The files of `shaders/` with these names, end to end.
macro_rules! wgsl {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl")), "\n"),+)
    };
}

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
