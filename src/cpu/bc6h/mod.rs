//! BC6H on the CPU.

mod decode;
mod decode_band;
mod decode_tables;
mod encode;

use fearless_simd::Level;

use super::runs::{self, RunSizes};
use crate::format::EncodeParams;
use crate::texture::Surface;

pub(super) use decode_band::decode_band;
pub(super) use encode::encode_run;

pub(super) fn encode(level: Level, surfaces: &mut [Surface<'_>], params: &EncodeParams) {
    let sizes = RunSizes { shortest: 512, longest: 16384, per_thread: 512 };
    runs::work_through(runs::split(surfaces, params, sizes), |run| encode_run(level, run));
}
