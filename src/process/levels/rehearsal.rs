//! Encodes a sample of an image, to learn how that changes the share of it that passes an alpha
//! test.

use crate::codec::Codec;
use crate::error::Result;
use crate::format::{EncodeParams, Options, TexelType};
use crate::texture::ImageView;

/// About the most texels that are encoded. They give the change to a few tenths of a point.
const SAMPLE_TEXELS: usize = 1 << 17;

/// The share of texels whose alpha is at least `cutoff`.
pub(super) fn share(rgba: &[u8], cutoff: u32) -> f64 {
    let texels = rgba.as_chunks::<4>().0;
    let passing = texels.iter().filter(|texel| u32::from(texel[3]) >= cutoff).count();
    passing as f64 / texels.len() as f64
}

/// The same once the texels are encoded. The sample is evenly spaced rows of blocks.
pub(super) fn encoded_share(
    rgba: &[u8],
    width: u32,
    cutoff: u32,
    options: &Options,
) -> Result<f64> {
    let bands = rgba.chunks(4 * (width * options.format.footprint().height) as usize);
    // A narrow volume counts as wider, so that its sample is not too tall for an image.
    let texels = rgba.len() / 4 / width as usize * width.max(16) as usize;
    // An odd step does not fall in with the tiles of an atlas.
    let sample = Vec::from_iter(bands.step_by((texels / SAMPLE_TEXELS) | 1)).concat();
    let size = (width, (sample.len() / 4 / width as usize) as u32);
    let (codec, params) = (Codec::cpu(), EncodeParams::new(options).decoding());
    let blocks = codec.encode(ImageView::new(&sample, size.0, size.1)?, options)?;
    let mut decoded = vec![0; sample.len()];
    codec.decode_with(params, TexelType::Rgba8, &blocks, size, &mut decoded)?;
    Ok(share(rgba, cutoff) + share(&decoded, cutoff) - share(&sample, cutoff))
}
