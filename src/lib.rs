//! Compresses textures to DXT1–5, BC4 and BC5 and back, with the same bytes on the GPU and the CPU.
//!
//! A [`Codec`] does the work, through WGSL compute shaders or their SIMD twins. It takes one image
//! to bare blocks:
//!
//! ```
//! use dxtc::{Codec, Format, ImageView, Options, Quality};
//!
//! let rgba = [255, 0, 0, 128].repeat(64 * 64);
//! let codec = Codec::new();
//! let options = Options::new(Format::Dxt5).quality(Quality::Fast);
//! let blocks = codec.encode(ImageView::new(&rgba, 64, 64)?, &options)?;
//! assert_eq!(codec.decode(Format::Dxt5, &blocks, 64, 64)?, rgba);
//! # Ok::<(), dxtc::Error>(())
//! ```
//!
//! Or a whole [`Texture`], with its mips, from file to file:
//!
//! ```
//! use dxtc::{Codec, Container, Format, Texture};
//!
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("butterfly.dds");
//! let source = Texture::open("samples/butterfly.png")?;
//! let texture = Codec::new().encode_texture(&source, &Format::Dxt5.into())?;
//! texture.save(output, &Container::Dds.into())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Choose a format and how hard to search | [`Format`], [`Options`] |
//! | Make mips, cubes, arrays and volumes | [`Texture`], [`TextureOptions`] |
//! | Write DDS and KTX2 | [`WriteOptions`] |
//! | Compress many files, or without blocking | [`Codec::encode_batch`], [`Task`] |
//! | Measure the error | [`Comparison`] |
//! | Blend as Direct3D 9 does | [`Blend`] |
//! | Work on your own `wgpu::Device` | `Codec::from_device`, `Codec::record_encode` |
//!
//! # Features
//!
//! Both are on by default. With neither, this is a CPU-only library with no wgpu.
//!
//! - `gpu`: the shaders, and the re-export of `wgpu`.
//! - `cli`: the `dxtc` command. A library user can leave it out.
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

pub use batch::{BatchJob, BatchOptions, BatchReport, CancelToken, FileJob, Progress, Task};
pub use blend::{Blend, BlendFactor};
pub use block::Format;
pub use codec::{AdapterInfo, Backend, Codec};
pub use container::{Container, Limits, TextureInfo, WriteOptions};
pub use error::{Error, Result};
#[cfg(feature = "gpu")]
pub use gpu::{GpuBlocks, GpuTexels};
pub use options::{AlphaMode, AlphaRounding, Options, Quality};
pub use texture::{
    BlockFit, ColorSpace, Comparison, Decoding, Edge, MipFilter, Mips, Shape, Texture,
    TextureOptions,
};
pub use view::ImageView;

pub use image;
#[cfg(feature = "gpu")]
pub use wgpu;

/// Goes up whenever the same input and options may give other bytes. Put it in a build cache's key.
pub const ENCODER_REVISION: u32 = 1;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
