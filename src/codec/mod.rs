//! The [`Codec`]: checks a call, and then hands it to the GPU, the CPU or both.

mod backend;
mod blocks;
mod input;
mod instance;
#[cfg(feature = "shaders")]
mod offload;
#[cfg(feature = "shaders")]
mod on_device;
mod report;
mod router;
mod self_test;

pub use backend::{AdapterInfo, Backend};
pub use instance::Codec;
pub use report::WorkReport;
pub(crate) use router::Stages;
pub use self_test::PipelineTest;
