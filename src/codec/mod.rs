//! The [`Codec`]: checks a call, and then hands it to the GPU or the CPU.

mod backend;
mod blocks;
mod instance;
#[cfg(feature = "gpu")]
mod on_device;
#[cfg(feature = "gpu")]
mod route;

pub use backend::{AdapterInfo, Backend};
pub use instance::Codec;
