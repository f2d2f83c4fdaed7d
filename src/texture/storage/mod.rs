//! How a file stores its images, and the conversion of uncompressed texels to and from RGBA.

mod masked;
mod wide;

use std::borrow::Cow;

pub(crate) use masked::Masked;
pub(crate) use wide::{Wide, one};

use super::in_place::widen;
use super::shape::{Shape, Unit};
use crate::format::{AlphaStorage, Format, PlainFormat, TexelType};

/// How a file stores its images. In memory, texels always have four channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Blocks(Format),
    Texels(Masked),
    Wide(Wide),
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
        Self::Texels(Masked { bytes, masks })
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
    pub fn texel_type(self) -> TexelType {
        match self {
            Self::Blocks(format) => format.texel_type(),
            Self::Texels(masked) => masked.texel_type(),
            Self::Wide(wide) => wide.texel_type(),
        }
    }

    pub const fn format(self) -> Option<Format> {
        if let Self::Blocks(format) = self { Some(format) } else { None }
    }

    /// What it is in memory.
    pub fn unit(self) -> Unit {
        Unit::new(self.format(), self.texel_type())
    }

    pub fn plain_format(self) -> Option<PlainFormat> {
        PlainFormat::ALL.iter().copied().find(|&format| self == format.into())
    }

    /// The name of its format, or of its type of texel if it has none.
    pub fn name(self) -> &'static str {
        self.plain_format().map_or(self.unit().name(), PlainFormat::name)
    }

    /// Reads a [`name`](Self::name) back.
    #[cfg(feature = "pipeline")]
    pub fn from_name(name: &str) -> Option<Self> {
        name.parse::<PlainFormat>().map(Self::from).or_else(|_| name.parse().map(Self::Blocks)).ok()
    }

    /// The bytes of one block or texel in the file.
    pub const fn bytes(self) -> usize {
        match self {
            Self::Blocks(format) => format.block_bytes(),
            Self::Texels(masked) => masked.bytes,
            Self::Wide(wide) => wide.bytes(),
        }
    }

    /// How many of red, green, blue and alpha it has, up to the last that it does.
    pub fn channel_count(self) -> usize {
        match self {
            Self::Blocks(format) => format.info().channels,
            Self::Texels(Masked { masks, .. }) | Self::Wide(Wide::Signed { masks, .. }) => {
                masks.iter().rposition(|&mask| mask != 0).map_or(0, |last| last + 1)
            }
            Self::Wide(Wide::Channels(_, count)) => count,
            Self::Wide(Wide::R11G11B10 | Wide::R9G9B9E5) => 3,
        }
    }

    pub fn has_alpha(self) -> bool {
        self.format().map_or(self.channel_count() == 4, |it| it.info().alpha != AlphaStorage::None)
    }

    /// Whether it is made for pictures or for light, rather than for data or vectors.
    pub fn is_for_color(self) -> bool {
        let is_swizzled = self.format().is_some_and(|it| it.info().content.is_swizzled_normal());
        self.channel_count() >= 3 && !is_swizzled && !self.unit().is_signed()
    }

    /// The bytes of a level in the file.
    pub fn level_len(self, shape: Shape, level: u32) -> u64 {
        match self {
            Self::Blocks(format) => shape.level_len(format, level),
            _ => shape.level(level).texels() * self.bytes() as u64,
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
            Self::RG => widen(bytes, |[r, g]| [r, g, 0, 255]),
            Self::R => widen(bytes, |[r]| [r, 0, 0, 255]),
            Self::Texels(masked) => masked.unpack(bytes),
            Self::Wide(wide) => wide.unpack(bytes),
        }
    }

    /// The reverse of [`unpack`](Self::unpack): some images as the file stores them.
    pub fn pack(self, images: &[u8]) -> Cow<'_, [u8]> {
        match self {
            _ if self == self.unit().into() => return images.into(),
            Self::BGRA => narrow(images, |[r, g, b, a]| [b, g, r, a]),
            Self::RG => narrow(images, |[r, g, _, _]| [r, g]),
            Self::R => narrow(images, |[r, _, _, _]| [r]),
            Self::Texels(masked) => masked.pack(images),
            Self::Wide(wide) => wide.pack(images),
            Self::Blocks(_) => return images.into(),
        }
        .into()
    }

    /// Changes RGBA texels to what a sampler would read from the file.
    pub fn round(self, images: &mut [u8]) {
        if let Self::Wide(Wide::Channels(texel_type, ..4)) = self {
            let (kept, alpha) = (self.bytes(), texel_type.bytes() / 4 * 3);
            for texel in images.chunks_mut(texel_type.bytes()) {
                texel[kept..alpha].fill(0);
                texel[alpha..].copy_from_slice(one(texel_type));
            }
        } else if let Cow::Owned(packed) = self.pack(images) {
            images[..packed.len()].copy_from_slice(&packed);
            self.unpack(images);
        }
    }
}

fn narrow<const N: usize>(rgba: &[u8], texel: impl Fn([u8; 4]) -> [u8; N]) -> Vec<u8> {
    rgba.as_chunks().0.iter().map(|&it| texel(it)).collect::<Vec<_>>().into_flattened()
}

impl From<Unit> for Storage {
    fn from(unit: Unit) -> Self {
        unit.format().map_or(Self::whole(unit.texel_type()), Self::Blocks)
    }
}

impl From<PlainFormat> for Storage {
    fn from(format: PlainFormat) -> Self {
        use PlainFormat::*;
        match format {
            R8 => Self::R,
            Rg8 => Self::RG,
            Bgra8 => Self::BGRA,
            R16 | R16Float | R32Float => Self::channels(format.texel_type(), 1),
            Rg16 => Self::channels(format.texel_type(), 2),
            Rgb9e5 => Self::Wide(Wide::R9G9B9E5),
            Rg11b10Float => Self::Wide(Wide::R11G11B10),
            Rgba8 | Rgba16 | Rgba16Signed | Rgba16Float | Rgba32Float => {
                Self::whole(format.texel_type())
            }
        }
    }
}
