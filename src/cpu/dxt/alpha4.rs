//! The explicit alpha of DXT2 and DXT3, which has 4 bits for each texel.

use fearless_simd::prelude::*;

use crate::cpu::exact::scale;
use crate::cpu::lanes::{Bits, Short, short, stage};
use crate::cpu::texels::Plane;
use crate::format::AlphaRounding;

#[inline(always)]
pub(super) fn encode_alpha4<S: Simd>(
    simd: S,
    alpha: &Plane<S>,
    rounding: AlphaRounding,
) -> Bits<S> {
    stage!(simd, {
        let mut bits = [short(simd, 0); 4];
        for (y, row) in bits.iter_mut().enumerate() {
            for x in 0..4 {
                let value = alpha[4 * y + x];
                let nibble = match rounding {
                    AlphaRounding::Nearest => divide_by_17::<S>(value),
                    AlphaRounding::Truncate => value >> 4,
                    AlphaRounding::Dither => divide_by_17::<S>(value + (dither_offset(x, y) - 8)),
                };
                *row |= nibble << (4 * x as u32);
            }
        }
        bits
    })
}

/// Divides by 17 and rounds. 1928 / 32768 is close enough to 1 / 17 to round every byte alike.
#[inline(always)]
fn divide_by_17<S: Simd>(alpha: Short<S>) -> Short<S> {
    scale::<S>(alpha, 1928)
}

/// Ordered dithering: an entry of the 4×4 Bayer matrix, scaled to run from 0 to 16.
const fn dither_offset(x: usize, y: usize) -> i16 {
    let rank = ((x ^ y) & 1) << 3 | (y & 1) << 2 | ((x ^ y) & 2) | y >> 1;
    (17 * (2 * rank as i16 + 1)) / 32
}
