//! The DXT family, BC1 to BC5: the layout of its blocks, its palettes, and the tables that its
//! encoder reads on both the GPU and the CPU.

pub(crate) mod color_moves;
pub(crate) mod fractions;
mod layout;
pub(crate) mod palette;
pub(crate) mod ramp_moves;
pub(crate) mod solid;
pub(crate) mod unrounded;

pub(crate) use layout::{Layout, SubBlock};
