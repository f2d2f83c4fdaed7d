//! The steps between a source texture and its blocks: resizing, mips, alpha coverage and
//! premultiplying. The reverse steps, for decoding, are here too.

mod assemble;
mod banded;
mod chain;
mod compare;
mod conversion;
mod coverage;
mod decode;
mod encode;
mod mips;
mod options;
mod premultiply;
mod texels;
#[cfg(feature = "gpu")]
mod upload;

pub use compare::Comparison;
pub use decode::Decoding;
pub use options::{BlockFit, Edge, MipFilter, Mips, TextureOptions};
