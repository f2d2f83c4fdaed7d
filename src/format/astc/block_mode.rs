//! The block mode: the lowest 11 bits of a block, which describe its weights.

use super::ise::Range;
use crate::format::footprint::Footprint;

/// The most weights that a block may have, in both planes together.
pub(crate) const MAX_WEIGHTS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockMode {
    /// The weights across and down one plane.
    pub grid: (u32, u32),
    pub range: Range,
    /// Whether one channel has a plane of weights to itself.
    pub is_dual: bool,
}

impl BlockMode {
    /// Returns `None` for a void extent, a reserved code, and a mode that is illegal in any
    /// footprint. [`Self::fits`] checks the rest.
    pub fn from_bits(bits: u32) -> Option<Self> {
        let field = |first: u32, count: u32| bits >> first & ((1 << count) - 1);
        let (a, b) = (field(5, 2), field(7, 2));
        let (mut is_dual, mut is_fine) = (field(10, 1) == 1, field(9, 1));
        let (range, grid) = match (field(0, 2), field(2, 2)) {
            (0, 0) => return None,
            (0, range) => match (b, a) {
                (0, _) => (range, (12, a + 2)),
                (1, _) => (range, (a + 2, 12)),
                (2, _) => {
                    (is_dual, is_fine) = (false, 0);
                    (range, (a + 6, field(9, 2) + 6))
                }
                (_, 0) => (range, (6, 10)),
                (_, 1) => (range, (10, 6)),
                _ => return None,
            },
            (range, 0) => (range, (b + 4, a + 2)),
            (range, 1) => (range, (b + 8, a + 2)),
            (range, 2) => (range, (a + 2, b + 8)),
            (range, _) if b < 2 => (range, (a + 2, b + 6)),
            (range, _) => (range, (b, a + 2)),
        };
        let range = Range((2 * range + field(4, 1) - 2 + 6 * is_fine) as u8);
        let mode = Self { grid, range, is_dual };
        let is_legal =
            mode.weights() as usize <= MAX_WEIGHTS && (24..=96).contains(&mode.weight_bits());
        is_legal.then_some(mode)
    }

    /// A grid may not have more weights on a side than the block has texels.
    pub const fn fits(self, footprint: Footprint) -> bool {
        self.grid.0 <= footprint.width && self.grid.1 <= footprint.height
    }

    /// The weights of both planes.
    pub const fn weights(self) -> u32 {
        (self.grid.0 * self.grid.1) << self.is_dual as u32
    }

    pub const fn weight_bits(self) -> u32 {
        self.range.sequence_bits(self.weights())
    }
}
