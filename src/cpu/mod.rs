//! The SIMD twins of the shaders: `shaders/X.wgsl` pairs with `src/cpu/X.rs`.
//!
//! The encoder gives each block a lane, as the shaders give each an invocation.

mod ahead;
mod alpha4;
pub(crate) mod blend;
mod color;
pub(crate) mod decode;
mod encode;
mod exact;
mod ramp;
mod texels;

pub(crate) use encode::encode;
