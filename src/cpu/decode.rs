//! Decodes blocks.

use crate::Format;
use crate::block::plain::decode_block;

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(crate) fn decode(format: Format, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    let across = width.div_ceil(4) as usize;
    for (index, block) in blocks.chunks(format.block_bytes()).enumerate() {
        for (i, texel) in decode_block(format, block).iter().enumerate() {
            let (x, y) = (index % across * 4 + i % 4, index / across * 4 + i / 4);
            let at = 4 * (y * width as usize + x);
            if x < width as usize && at < rgba.len() {
                rgba[at..at + 4].copy_from_slice(texel);
            }
        }
    }
}
