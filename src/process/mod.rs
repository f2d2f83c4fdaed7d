//! The steps between a source texture and its blocks: packing, swizzling, bleeding, resizing, mips,
//! alpha coverage and premultiplying. The reverse steps, for decoding, are here too.

mod assemble;
mod banded;
mod base;
mod bleed;
mod chain;
mod compare;
mod conversion;
mod coverage;
mod decode;
mod decode_hdr;
mod decode_values;
mod encode;
mod filtering;
mod options;
mod pack;
mod premultiply;
mod sizing;
mod step;
mod texels;
#[cfg(feature = "gpu")]
mod upload;
mod values;

pub use compare::Comparison;
pub use decode::Decoding;
pub(crate) use options::FormatRule;
pub use options::{BlockFit, Mips, PowerOfTwo, TextureOptions};
pub use pack::Packing;
