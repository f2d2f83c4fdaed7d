//! How the blocks of BC1 to BC5 are built from 8-byte sub-blocks.
//! See <https://registry.khronos.org/DataFormat/specs/1.3/dataformat.1.3.html#S3TC>.

/// An 8-byte part of a block, which is encoded and decoded on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SubBlock {
    /// Two RGB565 endpoints, and a 2-bit index for each texel into a palette of four colours.
    Color,
    /// The same, except that `c0 <= c1` selects three colours and transparent black.
    PunchThroughColor,
    /// 4 bits of alpha for each texel.
    Alpha4,
    /// Two 8-bit endpoints, and a 3-bit index for each texel into a palette of eight values. The
    /// number is the channel that it holds: 0 for red, up to 3 for alpha.
    Ramp(usize),
}

/// A sequence of sub-blocks that GPUs can sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layout {
    Bc1,
    Bc2,
    Bc3,
    Bc4,
    Bc5,
    Bc4Signed,
    Bc5Signed,
}

impl Layout {
    /// The sub-blocks, in the order stored.
    pub const fn sub_blocks(self) -> &'static [SubBlock] {
        match self {
            Self::Bc1 => &[SubBlock::PunchThroughColor],
            Self::Bc2 => &[SubBlock::Alpha4, SubBlock::Color],
            Self::Bc3 => &[SubBlock::Ramp(3), SubBlock::Color],
            Self::Bc4 | Self::Bc4Signed => &[SubBlock::Ramp(0)],
            Self::Bc5 | Self::Bc5Signed => &[SubBlock::Ramp(0), SubBlock::Ramp(1)],
        }
    }

    /// Whether a sampler gives the values between its endpoints unrounded, as for BC4 and BC5.
    pub const fn is_unrounded(self) -> bool {
        !matches!(self, Self::Bc1 | Self::Bc2 | Self::Bc3)
    }

    /// Whether the endpoints of its ramps are signed bytes, which stand for −1 to 1.
    pub const fn is_signed(self) -> bool {
        matches!(self, Self::Bc4Signed | Self::Bc5Signed)
    }
}
