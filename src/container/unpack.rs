//! How containers store their images, and the conversion of uncompressed texels to and from RGBA.

use std::borrow::Cow;

use super::in_place::widen;
use super::wide::Wide;
use crate::format::{Format, TexelType};
use crate::texture::Shape;

/// How a container stores its images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Blocks(Format),
    /// Texels that become RGBA8.
    Texels(Packing),
    Wide(Wide),
}

/// Little-endian texels of 1 to 4 bytes, with a mask for each of red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packing {
    pub bytes: usize,
    pub masks: [u32; 4],
}

impl Storage {
    pub const RGBA: Self = Self::texels(4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]);
    pub const BGRA: Self = Self::texels(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]);
    pub const BGRX: Self = Self::texels(4, [0xff_0000, 0xff00, 0xff, 0]);
    pub const RGB: Self = Self::texels(3, [0xff, 0xff00, 0xff_0000, 0]);
    pub const BGR: Self = Self::texels(3, [0xff_0000, 0xff00, 0xff, 0]);
    pub const RG: Self = Self::texels(2, [0xff, 0xff00, 0, 0]);
    pub const R: Self = Self::texels(1, [0xff, 0, 0, 0]);

    pub const fn texels(bytes: usize, masks: [u32; 4]) -> Self {
        Self::Texels(Packing { bytes, masks })
    }

    /// The first 1 to 4 channels of a type other than RGBA8.
    pub const fn channels(texel_type: TexelType, count: usize) -> Self {
        Self::Wide(Wide::Channels(texel_type, count))
    }

    pub const fn signed_bytes(count: usize) -> Self {
        Self::Wide(Wide::signed_bytes(count))
    }

    /// The storage of all four channels of a type, which needs no conversion.
    pub const fn whole(texel_type: TexelType) -> Self {
        if let TexelType::Rgba8 = texel_type { Self::RGBA } else { Self::channels(texel_type, 4) }
    }

    /// As [`Texture::texel_type`](crate::Texture::texel_type).
    pub const fn texel_type(self) -> TexelType {
        match self {
            Self::Blocks(format) => format.texel_type(),
            Self::Texels(_) => TexelType::Rgba8,
            Self::Wide(wide) => wide.texel_type(),
        }
    }

    pub const fn format(self) -> Option<Format> {
        if let Self::Blocks(format) = self { Some(format) } else { None }
    }

    /// The bytes of a level in the file.
    pub fn level_len(self, shape: Shape, level: u32) -> u64 {
        match self {
            Self::Blocks(format) => shape.level_len(format, level),
            Self::Texels(packing) => shape.level(level).texels() * packing.bytes as u64,
            Self::Wide(wide) => shape.level(level).texels() * wide.bytes() as u64,
        }
    }

    /// Converts a level that was read into the start of `bytes`. Afterwards its blocks or its RGBA
    /// texels fill `bytes`.
    pub fn unpack(self, bytes: &mut [u8]) {
        match self {
            Self::Blocks(_) | Self::RGBA => {}
            Self::BGRA => widen(bytes, |[b, g, r, a]| [r, g, b, a]),
            Self::BGRX => widen(bytes, |[b, g, r, _]| [r, g, b, 255]),
            Self::RGB => widen(bytes, |[r, g, b]| [r, g, b, 255]),
            Self::BGR => widen(bytes, |[b, g, r]| [r, g, b, 255]),
            Self::Wide(wide) => wide.unpack(bytes),
            Self::Texels(packing) => match packing.bytes {
                1 => widen(bytes, |[a]| packing.texel([a, 0, 0, 0])),
                2 => widen(bytes, |[a, b]| packing.texel([a, b, 0, 0])),
                3 => widen(bytes, |[a, b, c]| packing.texel([a, b, c, 0])),
                _ => widen(bytes, |stored| packing.texel(stored)),
            },
        }
    }

    /// Whether [`pack`](Self::pack) can make it.
    pub const fn can_pack(self) -> bool {
        matches!(self, Self::Blocks(_) | Self::Texels(_) | Self::Wide(Wide::Channels(..)))
    }

    /// The reverse of [`unpack`](Self::unpack): a level as the file stores it.
    pub fn pack(self, level: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Texels(packing) if self != Self::RGBA => {
                let texels = level.as_chunks().0.iter();
                texels.flat_map(|&it| packing.stored(it).into_iter().take(packing.bytes)).collect()
            }
            Self::Wide(wide @ Wide::Channels(texel_type, ..4)) => level
                .chunks(texel_type.bytes())
                .flat_map(|it| &it[..wide.bytes()])
                .copied()
                .collect(),
            _ => level.into(),
        }
    }
}

impl Packing {
    /// Luminance has one mask for all three colours, and takes red as BC4 does.
    fn stored(self, texel: [u8; 4]) -> [u8; 4] {
        let channels = self.masks.into_iter().zip(texel).rev().filter(|&(mask, _)| mask != 0);
        let word = channels.fold(0, |word, (mask, value)| {
            let most = u64::from(mask >> mask.trailing_zeros());
            let scaled = ((u64::from(value) * most + 127) / 255) as u32;
            word & !mask | scaled << mask.trailing_zeros() & mask
        });
        word.to_le_bytes()
    }

    fn texel(self, stored: [u8; 4]) -> [u8; 4] {
        std::array::from_fn(|channel| match self.masks[channel] {
            0 => [0, 0, 0, 255][channel],
            mask => {
                let (value, most) = (u64::from(u32::from_le_bytes(stored) & mask), u64::from(mask));
                ((255 * value + most / 2) / most) as u8
            }
        })
    }
}
