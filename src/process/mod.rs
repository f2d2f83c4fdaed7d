//! The steps between a source texture and its blocks: packing, swizzling, bleeding, resizing, mips,
//! alpha coverage and premultiplying. The reverse steps, for decoding, are here too.

mod assemble;
mod banded;
mod base;
mod bleed;
mod chain;
mod choose;
#[cfg(feature = "pipeline")]
mod clipping;
mod compare;
mod compare_light;
mod conversion;
mod coverage;
mod cutout;
mod decode;
mod decode_hdr;
mod decode_values;
mod encode;
mod filtering;
mod meaning;
mod mixed;
mod options;
mod pack;
mod panorama;
mod premultiply;
mod sizing;
mod source_values;
mod step;
mod texels;
mod unfold;
#[cfg(feature = "gpu")]
mod upload;
mod values;

#[cfg(feature = "pipeline")]
pub use clipping::Clipping;
pub use compare::Comparison;
#[cfg(feature = "pipeline")]
pub(crate) use conversion::loses_alpha_unasked;
pub use decode::Decoding;
pub(crate) use options::FormatRule;
pub use options::{BlockFit, Mips, PowerOfTwo, TextureOptions};
pub use pack::Packing;
