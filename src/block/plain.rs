//! The scalar decoder: the formats' formulas and nothing else. Tests hold the fast ones to it.

use super::{Format, Half, palette};

/// The stored RGBA values of one block, row by row.
pub(crate) fn decode_block(format: Format, block: &[u8]) -> [[u8; 4]; 16] {
    let mut texels = [[0, 0, 0, 255]; 16];
    for (&half, bytes) in format.halves().iter().zip(block.as_chunks::<8>().0) {
        let bits = u64::from_le_bytes(*bytes);
        let field = |start: usize, len: usize| (bits >> start) as usize & ((1 << len) - 1);
        let colors = palette::colors(bits as u16, (bits >> 16) as u16, half == Half::ColorOrClear);
        let ramp = palette::ramp(bytes[0], bytes[1]);
        for (i, texel) in texels.iter_mut().enumerate() {
            match half {
                Half::Color => texel[..3].copy_from_slice(&colors[field(32 + 2 * i, 2)][..3]),
                Half::ColorOrClear => *texel = colors[field(32 + 2 * i, 2)],
                Half::Alpha4 => texel[3] = 17 * field(4 * i, 4) as u8,
                Half::Ramp(channel) => texel[channel] = ramp[field(16 + 3 * i, 3)],
            }
        }
    }
    texels
}
