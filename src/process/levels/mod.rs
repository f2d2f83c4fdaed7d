//! Makes the levels of a result as texels, by its plan.

mod bleed;
mod clipping;
mod coverage;
mod cube;
mod faces;
mod filter;
mod level;
mod maker;
mod panorama;
mod rehearsal;
mod resize;
mod source;

pub(super) use maker::{LevelMaker, Levels};
