//! Plans tiles and their commands as plain data, with no device.

mod commands;
mod limits;
mod pace;
#[cfg(test)]
mod tests;
mod tiles;

pub(crate) use commands::{Command, Place, commands};
pub(crate) use limits::{STAMP_BYTES, TileBytes, TileLimits};
pub(crate) use pace::{Pace, Span};
pub(crate) use tiles::{TILES_IN_FLIGHT, Tiler};
