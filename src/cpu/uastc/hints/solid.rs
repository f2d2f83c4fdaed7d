//! Encodes a block of one colour. Its hints are a whole ETC1 block.

use crate::cpu::uastc::fields::Fields;
use crate::cpu::uastc::pack::pack;
use crate::format::etc::COLOR_STEPS;

/// The base of 4 or 5 bits that a step of brightness takes nearest to a value, and how far it
/// misses. The sum is clamped, so 0 and 255 are best reached from the ends.
#[inline(always)]
fn nearest_base(value: i16, step: i16, is_fine: bool) -> [i16; 2] {
    let wanted = if value == 0 || value == 255 { value } else { (value - step).clamp(0, 255) };
    let base = (wanted * if is_fine { 31 } else { 15 } + 143) >> 8;
    let widened = if is_fine { (base * 33) >> 2 } else { base * 17 };
    [base, (widened + step).clamp(0, 255) - value]
}

/// It tries all 64 choices of precision, table and selector. A choice has the bits of those hints.
pub(in crate::cpu) fn encode_solid(texel: [u8; 4]) -> [u8; 16] {
    let nearest =
        |choice: usize, c: usize| nearest_base(texel[c].into(), STEPS[choice], choice % 2 == 1);
    let mut keys: [i32; 64] = std::array::from_fn(|choice| choice as i32);
    for c in 0..3 {
        for choice in 0..64 {
            keys[choice] += i32::from(nearest(choice, c)[1]).pow(2) << 6;
        }
    }
    let choice = keys.into_iter().fold(i32::MAX, i32::min) as usize % 64;
    let [r, g, b] = [0, 1, 2].map(|c| nearest(choice, c)[0] as u128);
    let hints = choice as u128 | r << 6 | g << 11 | b << 16;
    (pack(&Fields::solid(texel)) | hints << 37).to_le_bytes()
}

// CPU only.

/// The step of brightness of each choice. The selectors count from the darkest.
const STEPS: [i16; 64] = {
    let (mut steps, mut choice) = ([0; 64], 0);
    while choice < 64 {
        let [small, large] = COLOR_STEPS[choice >> 1 & 7];
        steps[choice] = [-large, -small, small, large][choice >> 4] as i16;
        choice += 1;
    }
    steps
};
