//! The values that a half's codes stand for.

/// Widens a 5- or 6-bit value to 8 bits by repeating its top bits.
pub(crate) const fn widen(value: u32, bits: u32) -> u32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

/// The values of codes 0 to 7 of an interpolated half.
pub(crate) fn ramp(a0: u8, a1: u8) -> [u8; 8] {
    let (a, b) = (usize::from(a0), usize::from(a1));
    std::array::from_fn(|code| match code {
        0 => a0,
        1 => a1,
        _ if a > b => (((8 - code) * a + (code - 1) * b + 3) / 7) as u8,
        6 => 0,
        7 => 255,
        _ => (((6 - code) * a + (code - 1) * b + 2) / 5) as u8,
    })
}
