//! The palettes of the sub-blocks: the values that their indices stand for.

/// Widens a 5- or 6-bit value to 8 bits by repeating its top bits.
pub(crate) const fn widen(value: u32, bits: u32) -> u32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

/// The palette of a ramp with these endpoints.
pub(crate) fn ramp(a0: u8, a1: u8) -> [u8; 8] {
    let (a, b) = (usize::from(a0), usize::from(a1));
    std::array::from_fn(|index| match index {
        0 => a0,
        1 => a1,
        _ if a > b => (((8 - index) * a + (index - 1) * b + 3) / 7) as u8,
        6 => 0,
        7 => 255,
        _ => (((6 - index) * a + (index - 1) * b + 2) / 5) as u8,
    })
}

/// Whether any texel of these DXT1 blocks has the transparent index.
pub(crate) fn has_transparent_texels(blocks: &[u8]) -> bool {
    blocks.as_chunks().0.iter().map(|&block| u64::from_le_bytes(block)).any(|bits| {
        let indices = (bits >> 32) as u32;
        bits as u16 <= (bits >> 16) as u16 && indices & indices >> 1 & 0x5555_5555 != 0
    })
}
