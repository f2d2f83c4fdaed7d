//! The alpha half of DXT2 and DXT3: 4 bits a texel.

use fearless_simd::prelude::*;

use super::exact::{Bits, scale, short, stage};
use super::texels::Plane;
use crate::AlphaRounding;

/// What dithering adds before it divides by 17: a Bayer matrix spread over 0 to 16.
const fn dither(texel: usize) -> i16 {
    let (x, y) = (texel % 4, texel / 4);
    let rank = ((x ^ y) & 1) << 3 | (y & 1) << 2 | ((x ^ y) & 2) | y >> 1;
    (17 * (2 * rank as i16 + 1)) / 32
}

#[inline(always)]
pub(super) fn quantize<S: Simd>(simd: S, alpha: &Plane<S>, rounding: AlphaRounding) -> Bits<S> {
    stage!(simd, {
        let mut bits = [short(simd, 0); 4];
        for (y, row) in bits.iter_mut().enumerate() {
            for x in 0..4 {
                let value = alpha[4 * y + x];
                // 1928 / 32768 is near enough 1 / 17 to round every byte the same.
                let nibble = match rounding {
                    AlphaRounding::Nearest => scale::<S>(value, 1928),
                    AlphaRounding::Truncate => value >> 4,
                    AlphaRounding::Dither => scale::<S>(value + (dither(4 * y + x) - 8), 1928),
                };
                *row |= nibble << (4 * x as u32);
            }
        }
        bits
    })
}
