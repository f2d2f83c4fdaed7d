//! Runs the shaders through wgpu. docs/internals/gpu.md describes the parts.
//!
//! Only `wait` blocks, starts threads or reads a clock. The rest is `async`, and asks a
//! [`run::Host`] for the time and to drive the device.

mod context;
pub(crate) mod crew;
mod interop;
mod kernel;
pub(crate) mod plan;
mod record;
pub(crate) mod run;
pub(crate) mod stream;
pub(crate) mod tile;
mod upload;
pub(crate) mod verify;
pub(crate) mod wait;
pub(crate) mod work;

pub use record::{GpuBlocks, GpuTexels};
pub(crate) use upload::Upload;
