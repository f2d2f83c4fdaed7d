//! Encodes a block of one colour without loss.

/// Mode 5 has 8 bits of alpha. A third of the way between two of its 7-bit colours, index 1 reaches
/// every 8-bit value.
#[inline(always)]
pub(super) fn encode_solid([red, green, blue, alpha]: [u8; 4]) -> [u8; 16] {
    let ends = |value: u8| {
        let value = u128::from(value);
        value >> 1 | (if value < 128 { value + 1 } else { value - 1 }) >> 1 << 7
    };
    let colors = ends(red) | ends(green) << 14 | ends(blue) << 28;
    (1 << 5 | colors << 8 | (u128::from(alpha) * 257) << 50 | 0x2aaa_aaab << 66).to_le_bytes()
}
