//! The ASTC encoder. It gives each block a SIMD lane, and takes a batch of blocks through stages:
//!
//! 1. `split.rs` finds layouts: a channel for a second plane, and patterns of partitions.
//! 2. `survey.rs` predicts the error of each layout's block modes, and proposes the best.
//! 3. `jobs.rs` gives the promising proposals a trial, which is one quick `fit.rs`.
//! 4. It fits the finalists with more care, and packs the winner.
//!
//! `layouts.rs` drives the first two, and `candidates.rs` the rest. docs/internals/astc.md has the
//! whole method.

// A channel's or a partition's number indexes several arrays at once, as it does in the shaders.
#![allow(clippy::needless_range_loop)]

mod arithmetic;
mod batch;
mod block;
mod candidates;
mod codings;
mod endpoints;
mod fit;
mod gather;
mod ideal;
mod jobs;
mod layouts;
mod line;
mod losses;
mod measure;
pub(in crate::cpu) mod pack;
mod propose;
mod regress;
mod split;
mod survey;
mod walk;
mod weights;
mod workspace;

use fearless_simd::Level;

use crate::cpu::level::dispatch_encoder;
use crate::cpu::runs::{Run, RunSizes};
use crate::format::{EncodeParams, Quality};

pub(in crate::cpu) fn run_sizes(params: &EncodeParams) -> RunSizes {
    // A run needs enough blocks to fill the lanes of each weight grid.
    let (shortest, longest, per_thread) = match params.quality {
        Quality::Fast => (512, 8192, 256),
        Quality::Balanced => (256, 4096, 64),
        Quality::Best => (64, 1024, 32),
    };
    RunSizes { shortest, longest, per_thread }
}

/// Encodes any number of consecutive blocks, on this thread.
pub(in crate::cpu) fn encode_run(level: Level, run: &mut Run<'_>) {
    dispatch_encoder!(level, simd => walk::encode_blocks(simd, run));
}
