//! The [`Codec`]: checks a call, and then hands it to the GPU, the CPU or both.

mod backend;
mod blocks;
mod chain;
#[cfg(feature = "gpu")]
mod helper;
mod instance;
#[cfg(feature = "gpu")]
mod on_device;
#[cfg(feature = "gpu")]
mod queue;
mod report;
#[cfg(feature = "gpu")]
mod route;
mod self_test;
#[cfg(feature = "gpu")]
mod share;
#[cfg(all(test, feature = "gpu"))]
mod tests;

pub use backend::{AdapterInfo, Backend};
pub use instance::Codec;
pub use report::WorkReport;
pub use self_test::PipelineTest;
