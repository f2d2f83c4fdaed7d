//! Half floats that are hard to encode.

/// Spreads rows of RGBA8 over the half floats. Each block spans from a few units in the last place
/// to most of the range, and some are negative or cross 0. A few values are infinite or NaN.
pub fn spread(rgba: &[u8], width: u32, seed: u64) -> Vec<u8> {
    let mut noise = fastrand::Rng::with_seed(!seed);
    let texels = (0..).zip(rgba.as_chunks::<4>().0).flat_map(|(at, texel): (u32, _)| {
        let (column, row) = (u64::from(at % width / 4), u64::from(at / width / 4));
        let mut block = fastrand::Rng::with_seed(!seed ^ row << 20 ^ column);
        let (level, span) = (block.i32(-0x2000..0x7c00), 4 << block.u32(..14));
        texel.map(|byte| match level + (i32::from(byte) - 128) * span / 256 {
            _ if noise.u16(..500) == 0 => [0x7c00, 0xfc00, 0x7e00, 0xffff][noise.usize(..4)],
            value => value.abs().min(0x7bff) as u16 | u16::from(value < 0) << 15,
        })
    });
    texels.flat_map(u16::to_le_bytes).collect()
}
