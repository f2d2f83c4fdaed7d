//! Records work into the caller's command encoder, so that nothing leaves the device.

mod call;
mod check;
mod plan;
mod proof;
mod resource;
mod steps;

pub use resource::{GpuBlocks, GpuTexels};
