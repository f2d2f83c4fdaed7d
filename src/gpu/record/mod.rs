//! Records work into the caller's command encoder, so that nothing leaves the device.

mod check;
mod known_answer;
mod plan;
mod recorder;
mod resource;
mod tiles;

pub(super) use known_answer::{run_recorded, test_recorded};
pub(crate) use recorder::Recorder;
pub use resource::{GpuBlocks, GpuTexels};
