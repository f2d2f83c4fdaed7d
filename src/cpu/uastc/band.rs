//! Walks a band of an image one block at a time, and decodes it.

use fearless_simd::{Level, dispatch};

use super::decode::decode_fields;
use super::unpack::unpack;

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(in crate::cpu) fn decode_band(
    level: Level,
    is_srgb: bool,
    blocks: &[u8],
    width: u32,
    rgba: &mut [u8],
) {
    let line = 4 * width as usize;
    let rows = blocks.as_chunks().0.chunks(line.div_ceil(16)).zip(rgba.chunks_mut(4 * line));
    dispatch!(level, simd => {
        for (blocks, lines) in rows {
            let down = lines.len() / line;
            for (&block, x) in blocks.iter().zip((0..).step_by(16)) {
                let rows = decode_fields(simd, &unpack(u128::from_le_bytes(block)), is_srgb);
                for (y, row) in rows.iter().enumerate().take(down) {
                    let to = &mut lines[y * line..][x..line];
                    match to.first_chunk_mut() {
                        Some(whole) => *whole = *row,
                        None => to.copy_from_slice(&row[..line - x]),
                    }
                }
            }
        }
    });
}
