//! The decoder, which reads every legal 2D block of low dynamic range.
//!
//! Blocks differ too much in layout to share a vector. So scalar code reads one block's fields, and
//! then each of its texels gets a SIMD lane. The result is the top byte of the specification's
//! 16-bit value, which it calls the mode `decode_unorm8`.

mod band;
pub(in crate::cpu) mod block;
mod endpoints;
mod fields;
mod header;
mod sequence;
pub(in crate::cpu) mod tables;

pub(in crate::cpu) use band::decode_band;
pub use fields::AstcBlock;
