//! The values that a half's codes stand for.

/// Widens a 5- or 6-bit value to 8 bits by repeating its top bits.
pub(crate) const fn widen(value: u32, bits: u32) -> u32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

/// The RGBA colours of codes 0 to 3. Only DXT1 `may_clear`: there `c0 <= c1` means three colours.
pub(crate) fn colors(c0: u16, c1: u16, may_clear: bool) -> [[u8; 4]; 4] {
    let [a, b] = [c0, c1]
        .map(u32::from)
        .map(|c| [widen(c >> 11, 5), widen(c >> 5 & 63, 6), widen(c & 31, 5), 255]);
    let mix = |of_a: u32, of_b: u32| {
        std::array::from_fn(|i| ((of_a * a[i] + of_b * b[i] + 1) / (of_a + of_b)) as u8)
    };
    if may_clear && c0 <= c1 {
        [mix(2, 0), mix(0, 2), mix(1, 1), [0; 4]]
    } else {
        [mix(3, 0), mix(0, 3), mix(2, 1), mix(1, 2)]
    }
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
