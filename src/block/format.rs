//! The formats, and the 8-byte halves that their blocks are made of.

use crate::names::named;

/// A block format. Each stores 4×4 texels in 8 or 16 bytes.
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
    Dxt1,
    /// BC2 with colour premultiplied by alpha.
    Dxt2,
    /// BC2: colour, and 4 bits of alpha a texel.
    Dxt3,
    /// BC3 with colour premultiplied by alpha.
    Dxt4,
    /// BC3: colour, and interpolated alpha.
    Dxt5,
    /// The red channel alone. 8 bytes a block.
    Bc4,
    /// The red and green channels.
    Bc5,
    /// BC3 holding a normal map: X (red) in alpha and Y in green. Red is 255 and blue 0.
    Dxt5nm,
    /// BC3 holding a normal map: X (red) in alpha, Y in green and Z in blue. Red is 0.
    Rxgb,
}

named!(Format, "format", {
    Dxt1 => "dxt1" | "bc1",
    Dxt2 => "dxt2",
    Dxt3 => "dxt3" | "bc2",
    Dxt4 => "dxt4",
    Dxt5 => "dxt5" | "bc3",
    Bc4 => "bc4",
    Bc5 => "bc5",
    Dxt5nm => "dxt5nm" | "bc3n",
    Rxgb => "rxgb",
});

/// Eight bytes of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Half {
    /// Two RGB565 endpoints and 2-bit codes for four colours.
    Color,
    /// The same, but `c0 <= c1` means three colours and transparent black.
    ColorOrClear,
    /// 4 bits of alpha a texel.
    Alpha4,
    /// Two 8-bit endpoints and 3-bit codes, for the RGBA channel of this number.
    Ramp(usize),
}

impl Format {
    /// A block's halves, in the order stored.
    pub(crate) const fn halves(self) -> &'static [Half] {
        match self {
            Self::Dxt1 => &[Half::ColorOrClear],
            Self::Dxt2 | Self::Dxt3 => &[Half::Alpha4, Half::Color],
            Self::Dxt4 | Self::Dxt5 | Self::Dxt5nm | Self::Rxgb => &[Half::Ramp(3), Half::Color],
            Self::Bc4 => &[Half::Ramp(0)],
            Self::Bc5 => &[Half::Ramp(0), Half::Ramp(1)],
        }
    }

    /// The bytes of one block: 8 or 16.
    pub const fn block_bytes(self) -> usize {
        8 * self.halves().len()
    }

    /// The bytes of an image of this size, or `usize::MAX` if that is more.
    pub const fn encoded_len(self, width: u32, height: u32) -> usize {
        (width.div_ceil(4) as usize)
            .saturating_mul(height.div_ceil(4) as usize)
            .saturating_mul(self.block_bytes())
    }

    /// Whether the stored colour is multiplied by alpha, as in DXT2 and DXT4.
    pub const fn is_premultiplied(self) -> bool {
        matches!(self, Self::Dxt2 | Self::Dxt4)
    }
}
