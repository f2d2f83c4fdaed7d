//! The table of formats. Every other module reads a format's properties from its row here.

use super::astc_prices::astc_prices;
use super::dxt::Layout;
use super::footprint::Footprint;
use super::info::{AlphaStorage, Codes, Content, Descriptor, Family, FormatInfo};
use super::texel_type::TexelType;
use crate::error::{Error, Result};
use crate::names::parse_name;

/// Declares `Format` with a row for each variant, so that no variant can lack a row or be missing
/// from `Format::ALL`.
macro_rules! formats {
    ($(#[$attribute:meta])* pub enum Format { $($(#[$doc:meta])* $variant:ident => $row:expr,)+ }) => {
        $(#[$attribute])*
        pub enum Format {
            $($(#[$doc])* $variant,)+
        }

        impl Format {
            /// Every value. A later release may add more.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            pub(crate) const fn info(self) -> &'static FormatInfo {
                match self {
                    $(Self::$variant => &const { $row },)+
                }
            }
        }
    };
}

/// The row of the ASTC format with this footprint, which wgpu calls `$block`.
macro_rules! astc {
    ($width:literal, $height:literal, $block:ident) => {
        FormatInfo {
            names: &[concat!("astc", $width, "x", $height)],
            footprint: Footprint { width: $width, height: $height },
            rdo_prices: Some(astc_prices(Footprint { width: $width, height: $height })),
            vulkan: astc_codes(Footprint { width: $width, height: $height }),
            #[cfg(feature = "shaders")]
            wgpu: wgpu::TextureFormat::Astc {
                block: wgpu::AstcBlock::$block,
                channel: wgpu::AstcChannel::Unorm,
            },
            ..ASTC
        }
    };
}

formats! {
    /// A block format. Each stores the texels of its [footprint](Self::footprint) in 8 or 16 bytes.
    ///
    /// ```
    /// use dxtc::Format;
    ///
    /// assert_eq!("BC3".parse::<Format>()?, Format::Dxt5);
    /// assert_eq!(Format::Dxt5.encoded_len(10, 4), 3 * 16);
    /// # Ok::<(), dxtc::Error>(())
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum Format {
        /// BC1: colour, and alpha of one bit. 8 bytes a block.
        Dxt1 => DXT1,
        /// BC2 with colour premultiplied by alpha.
        Dxt2 => DXT2,
        /// BC2: colour, and 4 bits of alpha a texel.
        Dxt3 => DXT3,
        /// BC3 with colour premultiplied by alpha.
        Dxt4 => DXT4,
        /// BC3: colour, and interpolated alpha.
        Dxt5 => DXT5,
        /// The red channel alone. 8 bytes a block.
        Bc4 => BC4,
        /// The red and green channels.
        Bc5 => BC5,
        /// BC3 holding a normal map: X (red) in alpha and Y in green. Red is 255 and blue 0.
        Dxt5nm => DXT5NM,
        /// BC3 holding a normal map: X (red) in alpha, Y in green and Z in blue. Red is 0.
        Rxgb => RXGB,
        /// Colour and alpha in DXT5's size, with less error. It is slower to encode.
        Bc7 => BC7,
        /// Colour of high dynamic range, as half floats from 0 to 65,504. It has no alpha. NaN and
        /// negative values become 0, and infinity 65,504.
        Bc6h => BC6H,
        /// BC6H for half floats from −65,504 to 65,504, with one bit less of precision.
        Bc6hSigned => BC6H_SIGNED,
        /// BC4 for values from −1 to 1. As bytes, those are 0 to 255.
        Bc4Signed => BC4_SIGNED,
        /// BC5 for values from −1 to 1. As bytes, those are 0 to 255.
        Bc5Signed => BC5_SIGNED,
        /// ASTC with blocks of 4×4 texels: 8 bits a texel. Like the other ASTC formats, it holds
        /// colour and alpha from 0 to 1, for the GPUs of phones and headsets.
        Astc4x4 => astc!(4, 4, B4x4),
        /// ASTC with blocks of 5×4 texels: 6.4 bits a texel.
        Astc5x4 => astc!(5, 4, B5x4),
        /// ASTC with blocks of 5×5 texels: 5.12 bits a texel.
        Astc5x5 => astc!(5, 5, B5x5),
        /// ASTC with blocks of 6×5 texels: 4.27 bits a texel.
        Astc6x5 => astc!(6, 5, B6x5),
        /// ASTC with blocks of 6×6 texels: 3.56 bits a texel.
        Astc6x6 => astc!(6, 6, B6x6),
        /// ASTC with blocks of 8×5 texels: 3.2 bits a texel.
        Astc8x5 => astc!(8, 5, B8x5),
        /// ASTC with blocks of 8×6 texels: 2.67 bits a texel.
        Astc8x6 => astc!(8, 6, B8x6),
        /// ASTC with blocks of 8×8 texels: 2 bits a texel.
        Astc8x8 => astc!(8, 8, B8x8),
        /// ASTC with blocks of 10×5 texels: 2.56 bits a texel.
        Astc10x5 => astc!(10, 5, B10x5),
        /// ASTC with blocks of 10×6 texels: 2.13 bits a texel.
        Astc10x6 => astc!(10, 6, B10x6),
        /// ASTC with blocks of 10×8 texels: 1.6 bits a texel.
        Astc10x8 => astc!(10, 8, B10x8),
        /// ASTC with blocks of 10×10 texels: 1.28 bits a texel.
        Astc10x10 => astc!(10, 10, B10x10),
        /// ASTC with blocks of 12×10 texels: 1.07 bits a texel.
        Astc12x10 => astc!(12, 10, B12x10),
        /// ASTC with blocks of 12×12 texels: 0.889 bits a texel.
        Astc12x12 => astc!(12, 12, B12x12),
        /// Basis Universal's UASTC: colour and alpha at 8 bits a texel. No GPU samples it, but a
        /// loader transcodes it to ASTC 4×4, BC7 or ETC2, whichever the device has.
        Uastc => UASTC,
    }
}

/// The other rows give only what differs from this one, or from another.
const DXT5: FormatInfo = FormatInfo {
    names: &["dxt5", "bc3"],
    variant_of: None,
    footprint: Footprint::BC,
    block_bytes: 16,
    channels: 4,
    family: Family::Dxt(Layout::Bc3),
    is_signed: false,
    content: Content::Color,
    alpha: AlphaStorage::Interpolated,
    rdo_prices: Some([950, 2100, 5300, 16700]),
    four_ccs: &[*b"DXT5"],
    dds_swizzles: &[],
    dxgi: Some(("BC3_UNORM", Codes::linear(77).srgb(78).typeless(76))),
    vulkan: Codes::linear(137).srgb(138),
    descriptor: Descriptor { color_model: 130, samples: &[Descriptor::ALPHA, 0] },
    ktx2_swizzle: None,
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc3RgbaUnorm,
};

const DXT1: FormatInfo = FormatInfo {
    names: &["dxt1", "bc1"],
    block_bytes: 8,
    family: Family::Dxt(Layout::Bc1),
    alpha: AlphaStorage::PunchThrough,
    rdo_prices: Some([2900, 5200, 10700, 27500]),
    four_ccs: &[*b"DXT1"],
    dxgi: Some(("BC1_UNORM", Codes::linear(71).srgb(72).typeless(70))),
    vulkan: Codes::linear(133).srgb(134),
    descriptor: Descriptor { color_model: 128, samples: &[1] },
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc1RgbaUnorm,
    ..DXT5
};

const DXT2: FormatInfo = FormatInfo {
    names: &["dxt2"],
    variant_of: Some("dxt3"),
    content: Content::PremultipliedColor,
    rdo_prices: Some([970, 1840, 4000, 12700]),
    four_ccs: &[*b"DXT2"],
    ..DXT3
};

const DXT3: FormatInfo = FormatInfo {
    names: &["dxt3", "bc2"],
    family: Family::Dxt(Layout::Bc2),
    alpha: AlphaStorage::Explicit,
    rdo_prices: Some([1200, 2500, 5600, 17200]),
    four_ccs: &[*b"DXT3"],
    dxgi: Some(("BC2_UNORM", Codes::linear(74).srgb(75).typeless(73))),
    vulkan: Codes::linear(135).srgb(136),
    descriptor: Descriptor { color_model: 129, samples: &[Descriptor::ALPHA, 0] },
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc2RgbaUnorm,
    ..DXT5
};

const DXT4: FormatInfo = FormatInfo {
    names: &["dxt4"],
    variant_of: Some("dxt5"),
    content: Content::PremultipliedColor,
    rdo_prices: Some([750, 1510, 3500, 11700]),
    four_ccs: &[*b"DXT4"],
    ..DXT5
};

const BC4: FormatInfo = FormatInfo {
    names: &["bc4"],
    block_bytes: 8,
    channels: 1,
    family: Family::Dxt(Layout::Bc4),
    content: Content::Data,
    alpha: AlphaStorage::None,
    rdo_prices: Some([170, 300, 560, 1120]),
    four_ccs: &[*b"ATI1", *b"BC4U"],
    dxgi: Some(("BC4_UNORM", Codes::linear(80).typeless(79))),
    vulkan: Codes::linear(139),
    descriptor: Descriptor { color_model: 131, samples: &[0] },
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc4RUnorm,
    ..DXT5
};

const BC5: FormatInfo = FormatInfo {
    names: &["bc5"],
    channels: 2,
    family: Family::Dxt(Layout::Bc5),
    content: Content::Data,
    alpha: AlphaStorage::None,
    rdo_prices: Some([170, 300, 570, 1140]),
    four_ccs: &[*b"ATI2", *b"BC5U", *b"A2XY"],
    dxgi: Some(("BC5_UNORM", Codes::linear(83).typeless(82))),
    vulkan: Codes::linear(141),
    descriptor: Descriptor { color_model: 132, samples: &[0, 1] },
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc5RgUnorm,
    ..DXT5
};

const DXT5NM: FormatInfo = FormatInfo {
    names: &["dxt5nm", "bc3n"],
    variant_of: Some("dxt5"),
    content: Content::SwizzledXy,
    alpha: AlphaStorage::None,
    rdo_prices: Some([360, 680, 1270, 3000]),
    dds_swizzles: &[*b"A2D5", *b"xGxR"],
    ktx2_swizzle: Some("ag01"),
    ..DXT5
};

const RXGB: FormatInfo = FormatInfo {
    names: &["rxgb"],
    variant_of: Some("dxt5"),
    content: Content::SwizzledXyz,
    alpha: AlphaStorage::None,
    rdo_prices: Some([670, 1290, 2600, 7100]),
    four_ccs: &[*b"RXGB"],
    dds_swizzles: &[*b"xGBR"],
    ktx2_swizzle: Some("agb1"),
    ..DXT5
};

const BC7: FormatInfo = FormatInfo {
    names: &["bc7"],
    family: Family::Bc7,
    rdo_prices: Some([450, 950, 2100, 5000]),
    four_ccs: &[],
    dxgi: Some(("BC7_UNORM", Codes::linear(98).srgb(99).typeless(97))),
    vulkan: Codes::linear(145).srgb(146),
    descriptor: Descriptor { color_model: 134, samples: &[0] },
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc7RgbaUnorm,
    ..DXT5
};

const BC6H: FormatInfo = FormatInfo {
    names: &["bc6h"],
    channels: 3,
    family: Family::Bc6h,
    content: Content::Light,
    alpha: AlphaStorage::None,
    rdo_prices: None,
    four_ccs: &[],
    dxgi: Some(("BC6H_UF16", Codes::linear(95).typeless(94))),
    vulkan: Codes::linear(143),
    descriptor: Descriptor { color_model: 133, samples: &[0] },
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc6hRgbUfloat,
    ..DXT5
};

const BC6H_SIGNED: FormatInfo = FormatInfo {
    names: &["bc6hs"],
    is_signed: true,
    dxgi: Some(("BC6H_SF16", Codes::linear(96))),
    vulkan: Codes::linear(144),
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc6hRgbFloat,
    ..BC6H
};

const BC4_SIGNED: FormatInfo = FormatInfo {
    names: &["bc4s"],
    family: Family::Dxt(Layout::Bc4Signed),
    is_signed: true,
    rdo_prices: None,
    four_ccs: &[*b"BC4S"],
    dxgi: Some(("BC4_SNORM", Codes::linear(81))),
    vulkan: Codes::linear(140),
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc4RSnorm,
    ..BC4
};

const BC5_SIGNED: FormatInfo = FormatInfo {
    names: &["bc5s"],
    family: Family::Dxt(Layout::Bc5Signed),
    is_signed: true,
    rdo_prices: None,
    four_ccs: &[*b"BC5S"],
    dxgi: Some(("BC5_SNORM", Codes::linear(84))),
    vulkan: Codes::linear(142),
    #[cfg(feature = "shaders")]
    wgpu: wgpu::TextureFormat::Bc5RgSnorm,
    ..BC5
};

/// What the ASTC rows share.
const ASTC: FormatInfo = FormatInfo {
    family: Family::Astc,
    four_ccs: &[],
    dxgi: None,
    descriptor: Descriptor { color_model: 162, samples: &[0] },
    ..DXT5
};

/// It has no code in Vulkan, so KTX2 tells it by its descriptor. wgpu's format is the one that it
/// transcodes to with no loss.
const UASTC: FormatInfo = FormatInfo {
    names: &["uastc"],
    family: Family::Uastc,
    rdo_prices: Some([560, 1130, 2400, 5900]),
    vulkan: Codes::linear(0).srgb(0),
    descriptor: Descriptor { color_model: 166, samples: &[3] },
    ..astc!(4, 4, B4x4)
};

/// Vulkan numbers the footprints in pairs, linear and then sRGB, in the order of `Footprint::ASTC`.
const fn astc_codes(footprint: Footprint) -> Codes {
    let (mut number, all) = (0, Footprint::ASTC);
    while all[number].width != footprint.width || all[number].height != footprint.height {
        number += 1;
    }
    Codes::linear(157 + 2 * number as u32).srgb(158 + 2 * number as u32)
}

impl Format {
    /// The lower-case name, which [`str::parse`] reads back.
    pub const fn name(self) -> &'static str {
        self.info().names[0]
    }

    /// The texels that one block covers.
    pub const fn footprint(self) -> Footprint {
        self.info().footprint
    }

    /// The bytes of one block: 8 or 16.
    pub const fn block_bytes(self) -> usize {
        self.info().block_bytes
    }

    /// The bytes of an image of this size, or `usize::MAX` if that is more.
    pub const fn encoded_len(self, width: u32, height: u32) -> usize {
        self.footprint().grid((width, height)).count().saturating_mul(self.block_bytes())
    }

    /// The type of texel that the encoder works on. Texels of another type are converted to it,
    /// though BC4 and BC5 still fit their finer values.
    pub const fn texel_type(self) -> TexelType {
        match self.info().family {
            Family::Dxt(_) | Family::Bc7 | Family::Astc | Family::Uastc => TexelType::Rgba8,
            Family::Bc6h => TexelType::Rgba16Float,
        }
    }

    /// The layout of BC4 and BC5, signed or not, which hold finer values than bytes do.
    pub(crate) fn unrounded_layout(self) -> Option<Layout> {
        match self.info().family {
            Family::Dxt(layout) if layout.is_unrounded() => Some(layout),
            _ => None,
        }
    }

    /// Whether it is one of the ASTC formats. UASTC is not.
    pub const fn is_astc(self) -> bool {
        matches!(self.info().family, Family::Astc)
    }

    /// Whether its blocks decode to other values under sRGB, as those of ASTC and UASTC do.
    pub const fn rounds_by_color_space(self) -> bool {
        matches!(self.info().family, Family::Astc | Family::Uastc)
    }

    /// Whether the stored colour is multiplied by alpha, as in DXT2 and DXT4.
    pub const fn is_premultiplied(self) -> bool {
        matches!(self.info().content, Content::PremultipliedColor)
    }

    /// Finds the format whose row satisfies `matches`.
    ///
    /// Premultiplied and swizzled formats share their codes with a plain one, since a GPU samples
    /// them alike. Where several rows match, the plain format is the one returned.
    pub(crate) fn find(matches: impl Fn(&FormatInfo) -> bool) -> Option<Self> {
        let found = Self::ALL.iter().copied().filter(|format| matches(format.info()));
        found.min_by_key(|format| format.info().variant_of.is_some())
    }

    /// Finds the format that has this one's blocks, and whose row satisfies `matches`. A container
    /// uses it to tell DXT4 or DXT5nm from DXT5 by a flag in the file. A format that is already
    /// premultiplied or swizzled has no variants.
    pub(crate) fn variant(self, matches: impl Fn(&FormatInfo) -> bool) -> Option<Self> {
        Self::find(|info| info.variant_of == Some(self.name()) && matches(info))
    }

    /// The plain format whose blocks this one has.
    pub(crate) fn plain(self) -> Self {
        Self::find(|info| Some(info.names[0]) == self.info().variant_of).unwrap_or(self)
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_name("format", text, Self::ALL.iter().map(|&format| (format, format.info().names)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_and_code_leads_back_to_its_format() {
        for &format in Format::ALL {
            let row = format.info();
            for name in row.names {
                assert_eq!(name.parse::<Format>().unwrap(), format);
            }
            let plain = format.plain();
            assert!(row.dxgi.is_none() || Format::find(|it| it.dxgi == row.dxgi) == Some(plain));
            assert_eq!(Format::find(|other| other.vulkan.contains(row.vulkan.linear)), Some(plain));
            assert_eq!(plain.variant(|it| it.content == row.content).unwrap_or(plain), format);
        }
    }

    #[test]
    fn the_stages_fill_the_block() {
        for &format in Format::ALL {
            let bytes = match format.info().family {
                Family::Dxt(layout) => 8 * layout.sub_blocks().len(),
                Family::Bc6h | Family::Bc7 | Family::Astc | Family::Uastc => 16,
            };
            assert_eq!(bytes, format.block_bytes(), "{format}");
        }
    }
}
