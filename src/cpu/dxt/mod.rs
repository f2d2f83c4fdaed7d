//! The DXT family, BC1 to BC5, on the CPU.
//!
//! Each run of blocks goes through two passes. The first (`encode.rs`) fits every block, and queues
//! those that a search may improve. The second (`refine.rs`) gathers the queued blocks into full
//! vectors and searches, so that no lane idles on a solid block.

mod alpha4;
mod color;
mod decode;
mod decode_band;
mod encode;
mod ramp;
mod refine;
mod store;

use fearless_simd::Level;

use super::level::dispatch_encoder;
use super::runs::{Run, RunSizes};
use crate::format::dxt::Layout;
use crate::format::{EncodeParams, Quality};

pub(super) use decode_band::decode_band;

/// The second pass needs enough blocks to fill its lanes, but few enough to find them cached.
pub(super) fn run_sizes(params: &EncodeParams) -> RunSizes {
    let (shortest, longest, per_thread) = match params.quality {
        Quality::Fast if params.weighs_evenly() && !params.has_fractions => (256, 8192, 1024),
        Quality::Fast => (256, 2048, 1024),
        Quality::Balanced => (256, 2048, 256),
        Quality::Best => (128, 1024, 128),
    };
    RunSizes { shortest, longest, per_thread }
}

pub(super) fn encode_run(level: Level, layout: Layout, run: &mut Run<'_>) {
    let queues = dispatch_encoder!(level, simd => encode::encode_blocks(simd, layout, run));
    if queues.as_flattened().iter().any(|queue| !queue.is_empty()) {
        dispatch_encoder!(level, simd => refine::refine_blocks(simd, layout, run, &queues));
    }
}
