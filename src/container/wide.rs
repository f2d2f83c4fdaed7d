//! Converts texels that RGBA8 cannot hold to the smallest type that can, in place. A channel that
//! the file lacks is 0, or 1 for alpha, as a sampler reads it.

use half::f16;

use super::in_place::widen_to;
use crate::format::TexelType;

const HALF_ONE: u16 = 0x3c00;

/// How a container stores texels that are signed, are floats, or have 16 bits a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wide {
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
    pub fn unpack(self, bytes: &mut [u8]) {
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
                    1 => expand::<1>(bytes, texel),
                    2 => expand::<2>(bytes, texel),
                    3 => expand::<3>(bytes, texel),
                    _ => expand::<4>(bytes, texel),
                }
            }
            Self::R11G11B10 => expand::<4>(bytes, |word| {
                let [r, g, b] = [word << 4 & 0x7ff0, word >> 7 & 0x7ff0, word >> 17 & 0x7fe0];
                [r as u16, g as u16, b as u16, HALF_ONE]
            }),
            Self::R9G9B9E5 => expand::<4>(bytes, |word| {
                // A step of the mantissa is 2^(exponent − 24), so every value is a half float.
                let step = f32::from_bits(((word >> 27) + 127 - 24) << 23);
                let half = |at: u32| f16::from_f32((word >> at & 0x1ff) as f32 * step).to_bits();
                [half(0), half(9), half(18), HALF_ONE]
            }),
        }
    }
}

/// The bytes of a channel that stands for 1.
pub(super) fn one(texel_type: TexelType) -> &'static [u8] {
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
    widen_to(bytes, |stored: [u8; N]| {
        let mut texel = black;
        texel[..N].copy_from_slice(&stored);
        texel
    });
}

/// Turns each little-endian word of `N` bytes into four channels of 16 bits.
fn expand<const N: usize>(bytes: &mut [u8], texel: impl Fn(u32) -> [u16; 4]) {
    widen_to(bytes, |stored: [u8; N]| -> [u8; 8] {
        let mut word = [0; 4];
        word[..N].copy_from_slice(&stored);
        bytemuck::cast(texel(u32::from_le_bytes(word)).map(u16::to_le_bytes))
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
