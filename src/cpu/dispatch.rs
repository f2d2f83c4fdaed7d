//! Hands each call to the family of its format, at the best SIMD level of the machine.

use fearless_simd::Level;

use super::level::level;
use super::runs::{self, Run, RunSizes};
use super::{astc, bc6h, bc7, dxt, uastc};
use crate::format::{DecodeParams, EncodeParams, Family};
use crate::sync::parallel_map;
use crate::texture::{Bands, ImageView, Surface};

/// Decoding this many texels is enough work to be worth handing to another thread.
const DECODE_BAND_TEXELS: u32 = 1 << 17;

pub(crate) fn encode(surfaces: &mut [Surface<'_>], params: &EncodeParams) {
    let (level, ranges) = (level(), runs::split(surfaces, params, run_sizes(params)));
    runs::work_through(ranges, |run| encode_run(level, run));
}

/// Fills `blocks` with an image's blocks from number `first` on, on this thread.
pub(crate) fn encode_from(
    image: ImageView<'_>,
    first: usize,
    blocks: &mut [u8],
    params: &EncodeParams,
) {
    let runs = Run::new(image, first, blocks, params).into_runs(run_sizes(params).longest);
    runs.for_each(|mut run| encode_run(level(), &mut run));
}

fn run_sizes(params: &EncodeParams) -> RunSizes {
    match params.format.info().family {
        Family::Dxt(_) => dxt::run_sizes(params),
        Family::Bc6h => bc6h::run_sizes(params),
        Family::Bc7 | Family::Uastc => bc7::run_sizes(params),
        Family::Astc => astc::encode::run_sizes(params),
    }
}

fn encode_run(level: Level, run: &mut Run<'_>) {
    match run.params.format.info().family {
        Family::Dxt(layout) => dxt::encode_run(level, layout, run),
        Family::Bc6h => bc6h::encode_run(level, run),
        Family::Bc7 => bc7::encode_run(level, run),
        Family::Astc => astc::encode::encode_run(level, run),
        Family::Uastc => uastc::encode::encode_run(level, run),
    }
}

/// Decodes whole rows of blocks, on this thread.
#[cfg(feature = "shaders")]
pub(crate) fn decode_band(params: DecodeParams, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    decode_band_at(level(), params, blocks, width, rgba);
}

fn decode_band_at(level: Level, params: DecodeParams, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    let format = params.format;
    match format.info().family {
        Family::Dxt(layout) => dxt::decode_band(level, layout, blocks, width, rgba),
        Family::Bc6h => bc6h::decode_band(level, format.info().is_signed, blocks, width, rgba),
        Family::Bc7 => bc7::decode_band(level, blocks, width, rgba),
        Family::Astc => astc::decode::decode_band(level, params, blocks, width, rgba),
        Family::Uastc => uastc::band::decode_band(level, params.is_srgb, blocks, width, rgba),
    }
}

/// Decodes an image to its format's type of texel. `blocks` and `rgba` have exactly the lengths
/// that its size calls for.
pub(crate) fn decode(params: DecodeParams, blocks: &[u8], size: (u32, u32), rgba: &mut [u8]) {
    let (level, format) = (level(), params.format);
    let decode_band =
        |(blocks, rgba): (&[u8], &mut [u8])| decode_band_at(level, params, blocks, size.0, rgba);
    let texels = rgba.len() / format.texel_type().bytes();
    if texels <= DECODE_BAND_TEXELS as usize || rayon::current_num_threads() == 1 {
        return decode_band((blocks, rgba));
    }
    let bands = Bands::new(size, DECODE_BAND_TEXELS, format.footprint().height);
    let inputs = blocks.chunks(bands.byte_len(format));
    parallel_map(inputs.zip(rgba.chunks_mut(bands.byte_len(format.texel_type()))), decode_band);
}
