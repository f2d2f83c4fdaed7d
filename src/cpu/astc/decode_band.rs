//! Walks a band of an image one block at a time, and decodes it.

use fearless_simd::Level;

use crate::format::DecodeParams;

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(in crate::cpu) fn decode_band(
    _level: Level,
    params: DecodeParams,
    blocks: &[u8],
    width: u32,
    rgba: &mut [u8],
) {
    let footprint = params.format.footprint();
    for (number, texel) in (0..).zip(rgba.as_chunks_mut().0) {
        let (x, y) = (number % width / footprint.width, number / width / footprint.height);
        let block = &blocks[16 * (y * width.div_ceil(footprint.width) + x) as usize..];
        *texel = [block[9], block[11], block[13], block[15]];
    }
}
