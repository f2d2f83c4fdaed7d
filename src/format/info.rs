//! The columns of the table of formats.

use super::dxt;
use super::footprint::Footprint;
use super::srgb::ColorSpace;

/// All that the crate knows about one format. `table.rs` has a value of this for each.
pub(crate) struct FormatInfo {
    /// The name that is printed, followed by the other names that are accepted.
    pub names: &'static [&'static str],
    /// For a premultiplied or swizzled format, the name of the plain one whose blocks it has. A GPU
    /// samples the two alike, and they share their codes.
    pub variant_of: Option<&'static str>,
    pub footprint: Footprint,
    pub block_bytes: usize,
    /// How many of red, green, blue and alpha a block stores, counting from red.
    pub channels: usize,
    pub family: Family,
    /// Whether it stores negative values too.
    pub is_signed: bool,
    pub content: Content,
    pub alpha: AlphaStorage,
    /// The squared error that one packed bit is worth, in 64ths, at the strengths 10, 25, 50 and
    /// 100 of rate-distortion optimisation. docs/performance.md says what loss they are set for. A
    /// format without any is not optimised.
    pub rdo_prices: Option<[i32; 4]>,
    /// The FourCCs of a legacy DDS header. All are read, and the first is written. A format
    /// without any always gets the DX10 header.
    pub four_ccs: &'static [[u8; 4]],
    /// The marks that NVIDIA's and ATI's tools put in a DDS header's bit count to say that the
    /// channels are swizzled. All are read, and the first is written.
    pub dds_swizzles: &'static [[u8; 4]],
    /// The name of its linear `DXGI_FORMAT` without that prefix, and its numbers. A format without
    /// one cannot be stored in DDS.
    pub dxgi: Option<(&'static str, Codes)>,
    /// The `VkFormat` numbers, for KTX2.
    pub vulkan: Codes,
    pub descriptor: Descriptor,
    /// The value of KTX2's `KTXswizzle` key.
    pub ktx2_swizzle: Option<&'static str>,
    #[cfg(feature = "shaders")]
    pub wgpu: wgpu::TextureFormat,
}

/// A group of formats that share an encoder and a decoder, with the stages that one format runs.
/// Each family has a folder in `shaders/`, in `src/cpu/` and in `src/format/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    /// BC1 to BC5.
    Dxt(dxt::Layout),
    Bc6h,
    Bc7,
    /// 2D ASTC of low dynamic range, in any footprint.
    Astc,
    /// UASTC LDR 4×4.
    Uastc,
}

/// What the stored channels mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    /// Colour with straight alpha.
    Color,
    /// Colour that is multiplied by its alpha.
    PremultipliedColor,
    /// Colour in linear light, of any brightness.
    Light,
    /// Independent channels, which are never sRGB.
    Data,
    /// A normal with X in alpha and Y in green. Red is 255 and blue is 0.
    SwizzledXy,
    /// A normal with X in alpha, Y in green and Z in blue. Red is 0.
    SwizzledXyz,
}

impl Content {
    /// Whether it is colour from 0 to 1, and so can be tagged sRGB.
    pub const fn is_color(self) -> bool {
        matches!(self, Self::Color | Self::PremultipliedColor)
    }

    pub const fn is_swizzled_normal(self) -> bool {
        matches!(self, Self::SwizzledXy | Self::SwizzledXyz)
    }
}

/// How a format stores the source's alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AlphaStorage {
    None,
    /// Each texel is opaque or transparent.
    PunchThrough,
    /// Each texel has 4 bits.
    Explicit,
    /// Each texel picks from values that are interpolated between two endpoints.
    Interpolated,
}

/// The numbers by which a graphics API names the variants of one format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Codes {
    /// Only DXGI has typeless formats.
    pub typeless: Option<u32>,
    pub linear: u32,
    pub srgb: Option<u32>,
}

impl Codes {
    pub const fn linear(linear: u32) -> Self {
        Self { typeless: None, linear, srgb: None }
    }

    pub const fn srgb(self, code: u32) -> Self {
        Self { srgb: Some(code), ..self }
    }

    pub const fn typeless(self, code: u32) -> Self {
        Self { typeless: Some(code), ..self }
    }

    pub fn contains(self, code: u32) -> bool {
        [self.typeless, Some(self.linear), self.srgb].contains(&Some(code))
    }

    /// The colour space that one of these codes stands for, or `None` for the typeless one.
    pub fn color_space(self, code: u32) -> Option<ColorSpace> {
        let linear = (code == self.linear).then_some(ColorSpace::Linear);
        linear.or((Some(code) == self.srgb).then_some(ColorSpace::Srgb))
    }

    /// The code to write: the sRGB one if that is wanted and exists, otherwise the linear one.
    pub fn choose(self, srgb: bool) -> u32 {
        self.srgb.filter(|_| srgb).unwrap_or(self.linear)
    }
}

/// The fields of a Khronos data format descriptor that differ between formats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Descriptor {
    pub color_model: u8,
    /// The channel ID of each sample, in the order stored. The samples divide a block equally.
    pub samples: &'static [u8],
}

impl Descriptor {
    /// The channel ID of alpha in every colour model but BC1's.
    pub const ALPHA: u8 = 15;
}
