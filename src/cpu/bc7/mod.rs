//! BC7 on the CPU.
//!
//! The encoder gives each block a SIMD lane. Blocks need different modes, so it works in passes
//! over lists, and no lane idles on a mode that its block has no use for:
//!
//! 1. `survey.rs` predicts the error of modes 4 to 6, and `split.rs` that of the partitions.
//! 2. `jobs.rs` gives the promising candidates a trial, which is one quick fit.
//! 3. `elect.rs` takes each block's leaders, and `jobs.rs` fits them again and packs them.
//!
//! `mode.rs` divides a block into lines, which `cpu/lines/` fits.

// A channel's number indexes several arrays at once, as it does in the shaders.
#![allow(clippy::needless_range_loop)]

mod decode;
mod decode_band;
pub(super) mod decode_indices;
pub(super) mod decode_ops;
mod decode_tables;
mod elect;
mod encode;
mod jobs;
mod mode;
mod nudge;
mod pack;
mod rules;
mod scratch;
mod search;
mod solid;
mod split;
mod survey;

use fearless_simd::Level;

use super::level::dispatch_encoder;
use super::runs::{Run, RunSizes};
use crate::format::{EncodeParams, Quality};

pub(super) use decode::decode_texels;
pub(super) use decode_band::decode_band;

pub(super) fn run_sizes(params: &EncodeParams) -> RunSizes {
    // A run needs enough blocks to fill the lanes of each mode.
    let (shortest, longest, per_thread) = match params.quality {
        Quality::Fast => (512, 16384, 512),
        Quality::Balanced => (256, 8192, 256),
        Quality::Best => (128, 2048, 64),
    };
    RunSizes { shortest, longest, per_thread }
}

/// Encodes any number of consecutive blocks, on this thread.
pub(super) fn encode_run(level: Level, run: &mut Run<'_>) {
    dispatch_encoder!(level, simd => encode::encode_blocks(simd, run));
}
