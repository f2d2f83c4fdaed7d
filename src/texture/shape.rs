//! How many images a texture has, and of what size.

use super::bytes::check_size;
use crate::error::{Error, Result, SizeKind};
use crate::format::{Footprint, Format, TexelType};

/// The largest width, height, depth or array length of any texture.
pub(super) const MAX_SIDE: u32 = 65_536;

/// The size of a texture's base level, and the number of its layers, faces and levels.
///
/// ```
/// let mut shape = dxtc::Shape::new(10, 6);
/// shape.levels = shape.full_levels();
/// assert_eq!(shape.levels, 4);
/// assert_eq!(shape.level_size(2), (2, 1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Shape {
    /// The width in texels.
    pub width: u32,
    /// The height in texels.
    pub height: u32,
    /// The slices of a volume, or 1.
    pub depth: u32,
    /// The length of an array, or 1.
    pub layers: u32,
    /// 6 for a cube, or 1.
    pub faces: u32,
    /// The mip levels, the base included.
    pub levels: u32,
}

impl Shape {
    /// One image with one level.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height, depth: 1, layers: 1, faces: 1, levels: 1 }
    }

    /// The width and height of a level.
    pub const fn level_size(self, level: u32) -> (u32, u32) {
        (halved(self.width, level), halved(self.height, level))
    }

    /// The slices of a level.
    pub const fn level_depth(self, level: u32) -> u32 {
        halved(self.depth, level)
    }

    /// The images of a level: layers × faces × slices.
    pub const fn images(self, level: u32) -> u32 {
        self.layers.saturating_mul(self.faces).saturating_mul(self.level_depth(level))
    }

    /// The levels of a chain that runs down to one texel.
    pub const fn full_levels(self) -> u32 {
        u32::BITS - (self.width | self.height | self.depth).leading_zeros()
    }

    /// The texels of all images of the base level.
    pub const fn texels(self) -> u64 {
        (self.width as u64 * self.height as u64).saturating_mul(self.images(0) as u64)
    }

    /// Whether width and height are multiples of 4. wgpu and Direct3D 11 refuse a BC texture of
    /// any other size. For ASTC, see [`Footprint::round_up`].
    pub const fn is_block_aligned(self) -> bool {
        Footprint::BC.divides((self.width, self.height))
    }

    /// The shape of one level alone.
    pub(crate) const fn level(self, level: u32) -> Self {
        let (width, height) = self.level_size(level);
        Self { width, height, depth: self.level_depth(level), levels: 1, ..self }
    }

    /// The bytes of all images of a level. For a shape that has passed `check`, this is below 2⁵⁴.
    pub(crate) fn level_len(self, unit: impl Into<Unit>, level: u32) -> u64 {
        image_len(unit, self.level_size(level)) * u64::from(self.images(level))
    }

    /// Says how this width and height differ from those of the first part of a texture, if they do.
    pub(crate) fn size_difference(self, first: Self) -> Option<String> {
        let [own, first] = [self, first].map(|it| format!("{}x{}", it.width, it.height));
        (own != first).then(|| format!("differs in size: it is {own}, but the first is {first}"))
    }

    pub(crate) fn check(self) -> Result<()> {
        let Self { width, height, depth, layers, faces, levels } = self;
        check_size(width, height)?;
        for (kind, side) in [
            (SizeKind::Width, width),
            (SizeKind::Height, height),
            (SizeKind::Depth, depth),
            (SizeKind::LayerCount, layers),
        ] {
            if side > MAX_SIDE {
                return Err(Error::too_large(kind, side.into(), MAX_SIDE.into()));
            }
        }
        let most = self.full_levels();
        let reason = if depth == 0 || layers == 0 || levels == 0 {
            "depth, layers and levels must each be at least 1".to_owned()
        } else if faces != 1 && faces != 6 {
            format!("it has {faces} faces, but must have 1 or 6")
        } else if faces == 6 && width != height {
            format!("the faces of a cube must be square, not {width}x{height}")
        } else if depth > 1 && (faces > 1 || layers > 1) {
            "a volume cannot also be a cube or an array".to_owned()
        } else if levels > most {
            format!("it has {levels} levels, but a size of {width}x{height} has at most {most}")
        } else {
            return Ok(());
        };
        Err(Error::InvalidShape { reason })
    }
}

/// What the bytes of an image are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Blocks(Format),
    Texels(TexelType),
}

impl Unit {
    /// Blocks of the format if there is one, and otherwise texels.
    pub fn new(format: Option<Format>, texel_type: TexelType) -> Self {
        format.map_or(Self::Texels(texel_type), Self::Blocks)
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Blocks(format) => format.name(),
            Self::Texels(texel_type) => texel_type.name(),
        }
    }

    /// Reads a [`name`](Self::name) back.
    #[cfg(feature = "pipeline")]
    pub fn from_name(name: &str) -> Result<Self> {
        let texels = TexelType::ALL.iter().find(|it| it.name() == name);
        texels.map_or_else(|| name.parse().map(Self::Blocks), |&it| Ok(Self::Texels(it)))
    }

    pub const fn format(self) -> Option<Format> {
        if let Self::Blocks(format) = self { Some(format) } else { None }
    }

    /// The type of the texels, or for blocks the one that their format works on.
    pub const fn texel_type(self) -> TexelType {
        match self {
            Self::Blocks(format) => format.texel_type(),
            Self::Texels(texel_type) => texel_type,
        }
    }

    pub const fn footprint(self) -> Footprint {
        if let Self::Blocks(format) = self { format.footprint() } else { Footprint::TEXEL }
    }

    /// The bytes of one block or texel.
    pub const fn bytes(self) -> usize {
        match self {
            Self::Blocks(format) => format.block_bytes(),
            Self::Texels(texel_type) => texel_type.bytes(),
        }
    }

    /// Whether it holds colour as unsigned integers.
    pub fn can_be_srgb(self) -> bool {
        matches!(self.texel_type(), TexelType::Rgba8 | TexelType::Rgba16)
            && self.format().is_none_or(|format| format.info().content.is_color())
    }

    /// Whether it holds integers that stand for −1 to 1.
    pub fn is_signed(self) -> bool {
        match self {
            Self::Blocks(format) => format.info().is_signed && !format.texel_type().is_float(),
            Self::Texels(texel_type) => texel_type == TexelType::Rgba16Signed,
        }
    }
}

impl From<Format> for Unit {
    fn from(format: Format) -> Self {
        Self::Blocks(format)
    }
}

impl From<TexelType> for Unit {
    fn from(texel_type: TexelType) -> Self {
        Self::Texels(texel_type)
    }
}

/// The bytes of one image.
pub(crate) fn image_len(unit: impl Into<Unit>, size: (u32, u32)) -> u64 {
    let unit = unit.into();
    let grid = unit.footprint().grid(size);
    u64::from(grid.across) * u64::from(grid.down) * unit.bytes() as u64
}

const fn halved(side: u32, times: u32) -> u32 {
    match side.unbounded_shr(times) {
        0 => 1,
        side => side,
    }
}
