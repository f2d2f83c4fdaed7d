//! The kinds of work on images in host memory. Each can be cut into tiles, and says how a tile is
//! staged for the GPU, how its output is judged, how the CPU makes the same, and where it belongs.

mod blend;
mod decode;
mod encode;
mod items;
mod optimize;
mod rng;
mod sink;
mod strip;
mod tiled;
mod uncached;

pub(crate) use blend::BlendWork;
pub(crate) use decode::DecodeWork;
pub(crate) use encode::EncodeWork;
pub(crate) use items::Items;
pub(crate) use optimize::OptimizeWork;
pub(super) use rng::Rng;
pub(super) use tiled::{Dispatch, HEADER_BYTES, Needs, PIECE_BLOCKS};
pub(crate) use tiled::{Recipe, TiledWork};
