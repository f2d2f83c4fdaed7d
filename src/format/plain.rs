//! The uncompressed formats that a result can be asked to have.

use super::texel_type::TexelType;
use crate::names::named;

named! {
    /// How a file stores uncompressed texels. In memory they still have all four channels of a
    /// [`TexelType`], with the values that a sampler would read.
    pub enum PlainFormat: "uncompressed format" {
        /// Red alone, as a byte.
        R8 => "r8",
        /// Red and green, as bytes.
        Rg8 => "rg8",
        /// As [`TexelType::Rgba8`].
        Rgba8 => "rgba8",
        /// The same with blue first.
        Bgra8 => "bgra8",
        /// Red alone, as an unsigned 16-bit integer.
        R16 => "r16",
        /// Red and green, as unsigned 16-bit integers.
        Rg16 => "rg16",
        /// As [`TexelType::Rgba16`].
        Rgba16 => "rgba16",
        /// As [`TexelType::Rgba16Signed`].
        Rgba16Signed => "rgba16s",
        /// Red alone, as a half float.
        R16Float => "r16f",
        /// As [`TexelType::Rgba16Float`].
        Rgba16Float => "rgba16f",
        /// Red alone, as a single-precision float.
        R32Float => "r32f",
        /// As [`TexelType::Rgba32Float`].
        Rgba32Float => "rgba32f",
        /// Light up to 65,408 in 32 bits: three mantissas of 9 bits, and one exponent.
        Rgb9e5 => "rgb9e5",
        /// Light up to 64,512 in 32 bits: unsigned floats of 11, 11 and 10 bits.
        Rg11b10Float => "rg11b10f",
    }
}

impl PlainFormat {
    /// The type that its texels have in memory.
    pub const fn texel_type(self) -> TexelType {
        match self {
            Self::R8 | Self::Rg8 | Self::Rgba8 | Self::Bgra8 => TexelType::Rgba8,
            Self::R16 | Self::Rg16 | Self::Rgba16 => TexelType::Rgba16,
            Self::Rgba16Signed => TexelType::Rgba16Signed,
            Self::R32Float | Self::Rgba32Float => TexelType::Rgba32Float,
            _ => TexelType::Rgba16Float,
        }
    }

    /// The name of its linear `DXGI_FORMAT`, without that prefix.
    pub(super) const fn dxgi_name(self) -> &'static str {
        match self {
            Self::R8 => "R8_UNORM",
            Self::Rg8 => "R8G8_UNORM",
            Self::Rgba8 => "R8G8B8A8_UNORM",
            Self::Bgra8 => "B8G8R8A8_UNORM",
            Self::R16 => "R16_UNORM",
            Self::Rg16 => "R16G16_UNORM",
            Self::Rgba16 => "R16G16B16A16_UNORM",
            Self::Rgba16Signed => "R16G16B16A16_SNORM",
            Self::R16Float => "R16_FLOAT",
            Self::Rgba16Float => "R16G16B16A16_FLOAT",
            Self::R32Float => "R32_FLOAT",
            Self::Rgba32Float => "R32G32B32A32_FLOAT",
            Self::Rgb9e5 => "R9G9B9E5_SHAREDEXP",
            Self::Rg11b10Float => "R11G11B10_FLOAT",
        }
    }
}
