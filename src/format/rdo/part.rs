//! The parts of a block that are optimised on their own, and what their bytes cost when packed.

/// A sub-block of the DXT family, or a whole block of BC7 or UASTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Color,
    PunchThroughColor,
    Alpha4,
    Ramp,
    Bc7,
    Uastc,
}

impl Part {
    /// Whether it is a whole block, whose channels may have two planes of indices.
    pub const fn is_whole(self) -> bool {
        matches!(self, Self::Bc7 | Self::Uastc)
    }

    pub const fn bytes(self) -> usize {
        if self.is_whole() { 16 } else { 8 }
    }

    pub const fn channels(self) -> usize {
        match self {
            Self::Color | Self::PunchThroughColor => 3,
            Self::Alpha4 | Self::Ramp => 1,
            Self::Bc7 | Self::Uastc => 4,
        }
    }

    /// Whether 0 and 255 must stay exact in the last channel.
    pub const fn has_pins(self) -> bool {
        !matches!(self, Self::Color | Self::PunchThroughColor)
    }

    /// Whether a texel can be off the line between the endpoints, and 0 or 255 instead.
    pub const fn has_holes(self) -> bool {
        matches!(self, Self::PunchThroughColor | Self::Ramp)
    }

    /// How many of the last bytes hold indices. In BC7 that varies a little with the mode.
    pub const fn index_bytes(self) -> usize {
        match self {
            Self::Color | Self::PunchThroughColor => 4,
            Self::Ramp => 6,
            Self::Alpha4 | Self::Bc7 | Self::Uastc => 8,
        }
    }

    pub const fn has_ends(self) -> bool {
        !matches!(self, Self::Alpha4)
    }

    /// How many of the moves it tries, in the order of their numbers. A ramp's two bytes of
    /// endpoints are too short to be worth a match, and 4-bit alpha has none.
    pub const fn moves(self) -> usize {
        match self {
            Self::Alpha4 => 1,
            Self::Ramp => 2,
            Self::Color | Self::PunchThroughColor | Self::Bc7 | Self::Uastc => 3,
        }
    }

    /// The squared error of a part, in 64ths, below which a chunk counts as clean. A chunk that the
    /// encoder leaves with this mean error has about half the price. A higher value narrows the
    /// spread of the losses, and costs the most bytes where a block has another part too.
    pub const fn clean_error(self) -> i32 {
        match self {
            Self::Alpha4 | Self::Ramp => 64 * 3,
            Self::Color => 64 * 192,
            Self::PunchThroughColor => 64 * 1024,
            Self::Bc7 | Self::Uastc => 64 * 128,
        }
    }

    /// The estimated bits of a part after Deflate or Zstandard, for `COPY`, `REFIT`, `REINDEX` and
    /// `STAY`, without a match's distance. A match takes 11, and a literal byte a little under 8.
    pub const fn move_bits(self) -> [i32; 4] {
        let [ends, indices] = match self {
            Self::Color | Self::PunchThroughColor => [28, 29],
            Self::Alpha4 => [0, 48],
            Self::Ramp => [17, 42],
            Self::Bc7 | Self::Uastc => [62, 61],
        };
        [11, 13 + ends, 13 + indices, ends + indices - 1]
    }
}
