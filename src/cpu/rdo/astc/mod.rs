//! Rate-distortion optimisation of ASTC. docs/internals/astc.md explains the method.
//!
//! A block's texels are taken row by row in *batches* of 16, as the decoder takes them.

mod chunk;
mod pack;
mod passes;
mod reindex;
mod screen;
mod select;
mod survey;
mod target;

pub(super) use chunk::Chunk;
pub(super) use passes::optimize_blocks;
