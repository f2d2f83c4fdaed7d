//! Decodes an EAC block: a base value, to which each texel adds one of eight steps times a
//! multiplier.

use crate::format::etc::ALPHA_STEPS;

/// The base, the multiplier, and each texel's step.
fn unpack(block: u64) -> (u8, i32, [i32; 16]) {
    let [base, choices, ..] = block.to_be_bytes();
    let steps = std::array::from_fn(|texel| {
        let index = (block >> (45 - 3 * texel)) as usize & 7;
        let step = ALPHA_STEPS[usize::from(choices & 15)][index % 4];
        if index < 4 { !step } else { step }
    });
    (base, i32::from(choices >> 4), steps)
}

/// The alpha of ETC2's RGBA8.
pub(super) fn alpha(block: u64) -> [u8; 16] {
    let (base, multiplier, steps) = unpack(block);
    steps.map(|step| (i32::from(base) + step * multiplier).clamp(0, 255) as u8)
}

/// A channel of 11 bits, widened to 16 by repeating its top bits. Signed values are in two's
/// complement.
pub(super) fn channel(block: u64, is_signed: bool) -> [u16; 16] {
    let (base, multiplier, steps) = unpack(block);
    // A multiplier of 0 stands for an eighth.
    let multiplier = (8 * multiplier).max(1);
    steps.map(|step| {
        if is_signed {
            let base = i32::from(base.cast_signed().max(-127));
            let value = (8 * base + step * multiplier).clamp(-1023, 1023);
            (value.signum() * (value.abs() << 5 | value.abs() >> 5)) as u16
        } else {
            let value = (8 * i32::from(base) + 4 + step * multiplier).clamp(0, 2047);
            (value << 5 | value >> 6) as u16
        }
    })
}
