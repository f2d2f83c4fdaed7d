//! Converts texels that RGBA8 cannot hold to the smallest type that can, and back. A channel that
//! the file lacks is 0, or 1 for alpha, as a sampler reads it.

use half::f16;

use crate::format::{HALF_MAX, TexelType};
use crate::texture::in_place::{widen, widen_words};

const HALF_ONE: u16 = 0x3c00;

/// How a container stores texels that are signed, are floats, or have 16 bits a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wide {
    /// The first 1 to 4 channels of a type.
    Channels(TexelType, usize),
    /// Integers under masks, in 1 to 4 bytes. Bit `n` of `signed` is set if channel `n` is signed.
    Signed { bytes: usize, masks: [u32; 4], signed: u8 },
    /// Unsigned floats of 11, 11 and 10 bits, each with the exponent of a half float.
    R11G11B10,
    /// Three mantissas of 9 bits, and an exponent that they share.
    R9G9B9E5,
}

impl Wide {
    /// The first 1 to 4 channels, as signed bytes.
    pub const fn signed_bytes(count: usize) -> Self {
        let all = u32::MAX >> (32 - 8 * count);
        let masks = [0xff, all & 0xff00, all & 0xff_0000, all & 0xff00_0000];
        Self::Signed { bytes: count, masks, signed: 0b1111 }
    }

    pub const fn texel_type(self) -> TexelType {
        match self {
            Self::Channels(texel_type, _) => texel_type,
            Self::Signed { .. } => TexelType::Rgba16Signed,
            Self::R11G11B10 | Self::R9G9B9E5 => TexelType::Rgba16Float,
        }
    }

    /// The bytes of one texel in the file.
    pub const fn bytes(self) -> usize {
        match self {
            Self::Channels(texel_type, count) => texel_type.bytes() / 4 * count,
            Self::Signed { bytes, .. } => bytes,
            Self::R11G11B10 | Self::R9G9B9E5 => 4,
        }
    }

    /// Converts the texels at the start of `bytes`, which they then fill.
    pub(super) fn unpack(self, bytes: &mut [u8]) {
        match self {
            Self::Channels(texel_type, count) => match (texel_type.bytes(), count) {
                (_, 4) => {}
                (8, 1) => pad::<2, 8>(bytes, texel_type),
                (8, 2) => pad::<4, 8>(bytes, texel_type),
                (8, _) => pad::<6, 8>(bytes, texel_type),
                (_, 1) => pad::<4, 16>(bytes, texel_type),
                (_, 2) => pad::<8, 16>(bytes, texel_type),
                (_, _) => pad::<12, 16>(bytes, texel_type),
            },
            Self::Signed { bytes: len, masks, signed } => {
                let texel = |word| signed_texel(word, masks, signed);
                match len {
                    1 => widen_words::<1>(bytes, texel),
                    2 => widen_words::<2>(bytes, texel),
                    3 => widen_words::<3>(bytes, texel),
                    _ => widen_words::<4>(bytes, texel),
                }
            }
            Self::R11G11B10 => widen_words::<4>(bytes, |word| {
                let [r, g, b] = [word << 4 & 0x7ff0, word >> 7 & 0x7ff0, word >> 17 & 0x7fe0];
                [r as u16, g as u16, b as u16, HALF_ONE]
            }),
            Self::R9G9B9E5 => widen_words::<4>(bytes, |word| {
                // A step of the mantissa is 2^(exponent − 24), so every value is a half float.
                let step = f32::from_bits(((word >> 27) + 127 - 24) << 23);
                let half = |at: u32| f16::from_f32((word >> at & 0x1ff) as f32 * step).to_bits();
                [half(0), half(9), half(18), HALF_ONE]
            }),
        }
    }

    /// The nearest texels that the file can hold.
    pub(super) fn pack(self, rgba: &[u8]) -> Vec<u8> {
        let word = |texel: &[[u8; 2]; 4]| {
            let values @ [r, g, b, _] = texel.map(u16::from_le_bytes);
            match self {
                Self::Signed { masks, signed, .. } => signed_word(values, masks, signed),
                Self::R11G11B10 => {
                    short_float(r, 4) | short_float(g, 4) << 11 | short_float(b, 5) << 22
                }
                _ => shared_exponent([r, g, b]),
            }
        };
        let mut stored = Vec::with_capacity(rgba.len() / self.texel_type().bytes() * self.bytes());
        if let Self::Channels(texel_type, _) = self {
            rgba.chunks(texel_type.bytes()).for_each(|it| stored.extend(&it[..self.bytes()]));
        } else {
            for texel in rgba.as_chunks().0.as_chunks().0 {
                stored.extend(&word(texel).to_le_bytes()[..self.bytes()]);
            }
        }
        stored
    }

    /// The greatest value of a float that all its colour channels can hold.
    pub const fn greatest_float(self) -> f32 {
        match self {
            Self::Channels(TexelType::Rgba32Float, _) => f32::MAX,
            Self::R11G11B10 => 64_512.0,
            Self::R9G9B9E5 => 65_408.0,
            _ => HALF_MAX,
        }
    }
}

/// The bytes of a channel that stands for 1.
pub(crate) fn one(texel_type: TexelType) -> &'static [u8] {
    match texel_type {
        TexelType::Rgba8 => &[0xff],
        TexelType::Rgba16 => &[0xff; 2],
        TexelType::Rgba16Signed => &const { i16::MAX.to_le_bytes() },
        TexelType::Rgba16Float => &const { HALF_ONE.to_le_bytes() },
        TexelType::Rgba32Float => &const { 1_f32.to_le_bytes() },
    }
}

/// Adds the missing channels to texels of `N` bytes.
fn pad<const N: usize, const M: usize>(bytes: &mut [u8], texel_type: TexelType) {
    let mut black = [0; M];
    black[M / 4 * 3..].copy_from_slice(one(texel_type));
    widen(bytes, |stored: [u8; N]| {
        let mut texel = black;
        texel[..N].copy_from_slice(&stored);
        texel
    });
}

/// Scales each channel to the nearest signed 16-bit value. The two least values of a signed channel
/// both stand for −1.
fn signed_texel(word: u32, masks: [u32; 4], signed: u8) -> [u16; 4] {
    const ONE: i64 = i16::MAX as i64;
    std::array::from_fn(|channel| {
        let mask = masks[channel];
        if mask == 0 {
            return if channel == 3 { ONE as u16 } else { 0 };
        }
        let [mut value, mut most] =
            [word & mask, mask].map(|it| i64::from(it >> mask.trailing_zeros()));
        if signed >> channel & 1 != 0 {
            value -= if value > most / 2 { most + 1 } else { 0 };
            most = (most / 2).max(1);
        }
        (value.signum() * ((ONE * value.abs().min(most) + most / 2) / most)) as u16
    })
}

/// Undoes [`signed_texel`].
fn signed_word(values: [u16; 4], masks: [u32; 4], signed: u8) -> u32 {
    const ONE: i64 = i16::MAX as i64;
    (0..4).filter(|&channel| masks[channel] != 0).fold(0, |word, channel| {
        let (mask, value) = (masks[channel], i64::from(values[channel].cast_signed()));
        let most = i64::from(mask >> mask.trailing_zeros());
        let (value, most) =
            if signed >> channel & 1 != 0 { (value, most / 2) } else { (value.max(0), most) };
        let scaled = value.signum() * ((value.abs().min(ONE) * most + ONE / 2) / ONE);
        word | (scaled as u32) << mask.trailing_zeros() & mask
    })
}

/// The bits of a half float, with NaN and negative values as 0.
fn unsigned_half(half: u16) -> u16 {
    if half > f16::INFINITY.to_bits() { 0 } else { half }
}

/// Rounds a half float to one with `dropped` fewer bits and no sign. It stays finite.
fn short_float(half: u16, dropped: u32) -> u32 {
    let half = u32::from(unsigned_half(half));
    let rounded = (half + (1 << (dropped - 1)) - 1 + (half >> dropped & 1)) >> dropped;
    rounded.min(u32::from(f16::MAX.to_bits()) >> dropped)
}

/// The nearest R9G9B9E5 texel to three half floats, by Vulkan's "RGB to Shared Exponent Conversion".
fn shared_exponent(halves: [u16; 3]) -> u32 {
    let most = Wide::R9G9B9E5.greatest_float();
    // Each value is a whole number of the least step, 2⁻²⁴.
    let steps = halves
        .map(|it| (f16::from_bits(unsigned_half(it)).to_f32().min(most) * 16_777_216.0) as u64);
    let largest = steps.into_iter().fold(0, u64::max);
    let mantissa =
        |steps: u64, exponent: u32| ((2 * steps + (1 << exponent)) >> (exponent + 1)) as u32;
    let exponent = (u64::BITS - largest.leading_zeros()).saturating_sub(9);
    let exponent = exponent + mantissa(largest, exponent) / 512;
    let [r, g, b] = steps.map(|it| mantissa(it, exponent));
    r | g << 9 | b << 18 | exponent << 27
}
