//! DXT texture compression with the same bytes on the GPU and the CPU.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod batch;
mod blend;
mod block;
mod codec;
mod container;
mod cpu;
mod error;
#[cfg(feature = "gpu")]
mod gpu;
mod moves;
mod names;
mod options;
mod recipe;
mod texture;
mod view;

pub use batch::*;
pub use blend::*;
pub use block::*;
pub use codec::*;
pub use container::*;
pub use error::*;
#[cfg(feature = "gpu")]
pub use gpu::*;
pub use options::*;
pub use texture::*;
pub use view::ImageView;

pub use image;
#[cfg(feature = "gpu")]
pub use wgpu;

/// Goes up whenever the same input and options may give other bytes. Put it in a build cache's key.
pub const ENCODER_REVISION: u32 = 1;
