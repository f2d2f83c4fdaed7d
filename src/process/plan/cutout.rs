//! Decides whether DXT1 cuts texels out by their alpha. A texel that is cut out is black, which
//! ruins an image whose alpha holds gloss or height.

use rayon::prelude::*;

use super::request::Request;
use super::steps::channel_edits;
use crate::error::Result;
use crate::format::{AlphaStorage, Role, TexelType};
use crate::process::decode::{Decoder, Decoding};

/// Alpha within this of 0 is clear, and within this of 255 is solid.
const MARGIN: u32 = 16;

/// Whether a result with punch-through alpha is to keep all its colour, and drop the alpha.
pub(super) fn drops_alpha(request: &Request<'_>) -> Result<bool> {
    let Request { codec, source, ref options, .. } = *request;
    let format = options.named_format().filter(|it| it.info().alpha == AlphaStorage::PunchThrough);
    let is_data = request.takes_alpha_as_data();
    let is_asked = options.fit.alpha_cutoff.is_some() || options.keep_coverage.is_some();
    let is_cut_already = source.format == format && !options.edits_channels();
    if format.is_none() || is_asked && !is_data || is_cut_already {
        return Ok(false);
    }
    let decoding = if options.is_normal_map() { Decoding::NormalMap } else { Decoding::Straight };
    let values = Decoder::new(codec, source, decoding)?.values(0)?;
    let rgba = values.then(&channel_edits(options, false)).into_texels(TexelType::Rgba8)?;
    let texels = rgba.as_chunks().0;

    let [zero, clear, cut, solid] = count_alpha(texels);
    let kept = texels.len() as u64 - cut;
    let is_cutout = match (cut, kept) {
        (0, _) => return Ok(solid < kept),
        _ if is_data || request.finding.role == Role::Normal => false,
        // An invisible image of one colour is a blank, and has nothing to lose.
        (_, 0) => zero == cut && texels.iter().all(|texel| *texel == texels[0]),
        // In real cut-outs, 88% or more of what is cut is clear and half of what is kept is solid.
        // Gloss and height have 1% or less of each, and a sine wave has under a third.
        _ => 4 * zero >= cut && 2 * clear >= cut && 3 * solid >= kept,
    };
    Ok(!is_cutout)
}

/// Counts the texels whose alpha is 0, is clear, is below the default cutoff, and is solid.
fn count_alpha(texels: &[[u8; 4]]) -> [u64; 4] {
    let count = |part: &[[u8; 4]]| {
        let alphas = || part.iter().map(|&texel| u32::from_le_bytes(texel) >> 24);
        if alphas().fold(255, |all, alpha| all & alpha) == 255 {
            return [0, 0, 0, part.len() as u64];
        }
        let below = |limit| u64::from(alphas().map(|alpha| u32::from(alpha < limit)).sum::<u32>());
        [below(1), below(MARGIN), below(128), part.len() as u64 - below(256 - MARGIN)]
    };
    let parts = texels.par_chunks(1 << 12).with_min_len(16);
    parts.map(count).reduce(|| [0; 4], |a, b| std::array::from_fn(|i| a[i] + b[i]))
}
