//! Compresses textures to BC1–BC7 (DXT1–5 among them), ASTC and UASTC, and back, with the same bytes
//! on the GPU and the CPU.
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
//! | Compress HDR images | [`Format::Bc6h`], [`ImageView::from_floats`], [`TexelType`] |
//! | Compress for phones | [`Format::Astc6x6`], [`Options::color_space`], [`Codec::decode_srgb`] |
//! | Compress for the web and glTF | [`Format::Uastc`], [`TextureOptions::max_loss`] |
//! | Make mips, cubes, arrays and volumes | [`Texture`], [`TextureOptions`] |
//! | Swizzle, bleed, resize or pack channels | [`TextureOptions`], [`Texture::pack`] |
//! | Write DDS and KTX2 | [`WriteOptions`] |
//! | Compress many files, or without blocking | [`Codec::encode_batch`], [`Task`] |
//! | Build a folder tree incrementally, with rules | `pipeline::Build` |
//! | Encode one texture by the command's settings | `pipeline::Encoded` |
//! | Compress the images of a glTF model | `pipeline::Build`, `pipeline::encode_model` |
//! | Measure the error | [`Comparison`] |
//! | Blend as Direct3D 9 does | [`Blend`] |
//! | Work on your own `wgpu::Device` | `Codec::from_device`, `Codec::record_encode` |
//!
//! # Features
//!
//! All are on by default. With none, this is a CPU-only library with no wgpu.
//!
//! - `shaders`: the GPU backend, and the re-export of `wgpu`.
//! - `gpu`: `shaders`, and the sharing of a call between the CPU and a GPU. Without it,
//!   [`Codec::new`] works on the CPU alone.
//! - `pipeline`: the `pipeline` module, which builds folder trees as the command does.
//! - `cli`: the `dxtc` command, and the `cli` module that runs it. It implies `pipeline`. A library
//!   user can leave it out.
#![deny(unsafe_code)]
#![warn(missing_docs)]

// Each module imports only from those listed before it. tests/layout checks that.
// The blank lines keep rustfmt from sorting them.
mod error;

mod names;

mod setters;

mod sync;

mod format;

mod texture;

mod cpu;

#[cfg(feature = "shaders")]
mod gpu;

#[cfg(feature = "gpu")]
mod hybrid;

mod codec;

mod process;

mod container;

#[cfg(feature = "pipeline")]
mod model;

mod batch;

#[cfg(feature = "pipeline")]
pub mod pipeline;

#[cfg(feature = "cli")]
pub mod cli;

// The command and some tests are written against the public names.
#[cfg(any(feature = "cli", all(test, feature = "test-scalar")))]
extern crate self as dxtc;

pub use batch::{BatchJob, BatchOptions, BatchReport, CancelToken, FileJob, Progress, Task};
pub use codec::{AdapterInfo, Backend, Codec, PipelineTest, WorkReport};
pub use container::{Container, TextureInfo, WriteOptions};
pub use cpu::AstcBlock;
#[doc(hidden)]
pub use cpu::force_simd_level;
pub use error::{Error, Result, SizeKind};
pub use format::{
    AlphaMode, AlphaRounding, Blend, BlendFactor, ColorSpace, ENCODER_REVISION, Edge, Footprint,
    Format, MipFilter, Options, PlainFormat, Quality, Role, TexelType,
};
#[cfg(feature = "shaders")]
pub use gpu::{GpuBlocks, GpuTexels};
pub use process::{BlockFit, Comparison, Decoding, Mips, Packing, PowerOfTwo, TextureOptions};
pub use texture::{Channels, ImageView, Limits, Shape, Swizzle, Texture};

pub use image;
#[cfg(feature = "shaders")]
pub use wgpu;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
