//! ASTC on the CPU.

pub(super) mod decode;
mod encode;

use fearless_simd::Level;

use super::runs::{Run, RunSizes};
use crate::format::EncodeParams;

pub(super) fn run_sizes(_params: &EncodeParams) -> RunSizes {
    RunSizes { shortest: 256, longest: 4096, per_thread: 256 }
}

/// Encodes any number of consecutive blocks, on this thread.
pub(super) fn encode_run(_level: Level, run: &mut Run<'_>) {
    let footprint = run.params.format.footprint();
    let mut texels = vec![[0; 4]; footprint.texels()];
    for number in 0..run.blocks.len() / 16 {
        run.image.read_block(footprint, run.place(number), &mut texels);
        run.blocks.as_chunks_mut().0[number] = encode::encode_block(&texels);
    }
}
