//! Runs the shaders through wgpu.

pub(crate) mod adapter;
mod device;
mod fault;
mod interop;
mod kernel;
mod passes;
mod pipelines;
mod staged;
mod stream;

pub(crate) use device::Gpu;
