//! The UASTC encoder. It gives each block a SIMD lane, and takes a batch of blocks through stages:
//!
//! 1. `survey.rs` predicts the error of the modes without partitions, and `split.rs` that of the
//!    others. The best make a block's shortlist.
//! 2. `jobs.rs` gives the promising candidates a trial, and then fits the best with more care.
//! 3. `../hints/` adds the hints for transcoders.
//!
//! `mode.rs` divides a block into lines, which `cpu/lines/` fits by the rules of `../rules.rs`.

mod jobs;
mod keys;
mod mode;
mod nudge;
mod split;
mod survey;
mod walk;

use fearless_simd::Level;

use crate::cpu::level::dispatch_encoder;
use crate::cpu::runs::Run;

/// Encodes any number of consecutive blocks, on this thread.
pub(in crate::cpu) fn encode_run(level: Level, run: &mut Run<'_>) {
    dispatch_encoder!(level, simd => walk::encode_blocks(simd, run));
}
