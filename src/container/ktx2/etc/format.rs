//! The formats of the ETC family, and the texels that each one opens as.

use crate::format::{Codes, ColorSpace, Footprint, TexelType};
use crate::texture::{Shape, Storage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::container::ktx2) enum Etc {
    /// The subset of `Rgb` that came first. Vulkan has no number for it.
    Etc1,
    Rgb,
    /// Colour, and alpha of one bit.
    Rgba1,
    /// An EAC block for alpha, and then one for colour.
    Rgba8,
    /// An EAC block of 11 bits for red, or one each for red and green.
    Eac {
        channels: usize,
        is_signed: bool,
    },
}

const VULKAN: [(Etc, Codes); 7] = [
    (Etc::Rgb, Codes::linear(147).srgb(148)),
    (Etc::Rgba1, Codes::linear(149).srgb(150)),
    (Etc::Rgba8, Codes::linear(151).srgb(152)),
    (Etc::Eac { channels: 1, is_signed: false }, Codes::linear(153)),
    (Etc::Eac { channels: 1, is_signed: true }, Codes::linear(154)),
    (Etc::Eac { channels: 2, is_signed: false }, Codes::linear(155)),
    (Etc::Eac { channels: 2, is_signed: true }, Codes::linear(156)),
];

impl Etc {
    /// ETC's blocks are as large as those of BC.
    pub(super) const FOOTPRINT: Footprint = Footprint::BC;

    pub fn from_vulkan(number: u32) -> Option<(Self, Option<ColorSpace>)> {
        let (format, codes) = VULKAN.into_iter().find(|known| known.1.contains(number))?;
        Some((format, codes.color_space(number)))
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Etc1 => "etc1",
            Self::Rgb => "etc2-rgb",
            Self::Rgba1 => "etc2-rgba1",
            Self::Rgba8 => "etc2-rgba8",
            Self::Eac { channels: 1, is_signed: false } => "eac-r11",
            Self::Eac { channels: 1, is_signed: true } => "eac-r11s",
            Self::Eac { is_signed: false, .. } => "eac-rg11",
            Self::Eac { is_signed: true, .. } => "eac-rg11s",
        }
    }

    /// The uncompressed storage that holds its values exactly.
    pub const fn decoded(self) -> Storage {
        match self {
            Self::Eac { channels, is_signed } => Storage::channels(
                if is_signed { TexelType::Rgba16Signed } else { TexelType::Rgba16 },
                channels,
            ),
            _ => Storage::RGBA,
        }
    }

    pub(super) const fn block_bytes(self) -> usize {
        match self {
            Self::Etc1 | Self::Rgb | Self::Rgba1 => 8,
            Self::Rgba8 => 16,
            Self::Eac { channels, .. } => 8 * channels,
        }
    }

    /// The bytes of a level in the file.
    pub fn level_len(self, shape: Shape, level: u32) -> u64 {
        let grid = Self::FOOTPRINT.grid(shape.level_size(level));
        let blocks = u64::from(grid.across) * u64::from(grid.down);
        blocks * u64::from(shape.images(level)) * self.block_bytes() as u64
    }
}
