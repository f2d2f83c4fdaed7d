//! UASTC on the CPU. docs/internals/uastc.md explains the method.
//!
//! `unpack.rs` and `pack.rs` go between a block's bits and its fields. The decoder and the
//! conversion to ASTC both start from those fields.

// A channel's number indexes several arrays at once, as it does in the shaders.
#![allow(clippy::needless_range_loop)]

mod astc;
pub(super) mod band;
pub(super) mod decode;
pub(super) mod encode;
pub(super) mod fields;
pub(super) mod hints;
pub(super) mod pack;
pub(super) mod rules;
pub(super) mod unpack;

pub(crate) use astc::to_astc;
