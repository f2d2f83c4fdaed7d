//! The parameters and the constants of the search in ASTC, whose blocks have any footprint.

use crate::format::bc7::metric::Metric;
use crate::format::params::EncodeParams;
use crate::format::quality::Quality;

/// The estimated bits of a block after Deflate or Zstandard, without a match's distance: as a copy,
/// as a match that its weights follow, and as it was encoded. Each byte of weights adds 8.
pub(crate) const COPY_BITS: i32 = 11;
pub(crate) const REINDEX_BITS: i32 = 14;
pub(crate) const STAY_BITS: i32 = 126;

/// The cost of a candidate that must not be taken.
pub(crate) const FORBIDDEN: i32 = 1 << 29;
/// A texel's weighted error counts as at most this, so that it is exact and its sum fits.
pub(crate) const WORST_TEXEL: i32 = 1 << 23;

/// These model visual masking: grain hides error. A block's price for a bit is the strength's,
/// times `(grain + SMOOTH) / (grain + GRAINY)`. The grain is in squared quarters of a level.
pub(crate) const SMOOTH: i32 = 4;
pub(crate) const GRAINY: i32 = 16;
/// The error that a block has before RDO counts as grain too, as if it were noise. This much of it
/// for each texel is 1 of grain.
pub(crate) const OWN_PER_GRAIN: i32 = 6;
/// The price is also capped at half of `grain + FAINT` for each texel. So no strength replaces a
/// faint texture with a pattern of squares.
pub(crate) const FAINT: i32 = 8;

#[derive(Clone, Copy)]
pub(crate) struct AstcPlan {
    pub is_srgb: bool,
    pub by_alpha: bool,
    /// The weights of the channels' squared errors. The greatest is `1 << weight_shift`.
    pub weights: [i32; 4],
    pub weight_shift: u32,
    /// The square root of each weight as a fraction of the greatest, in 16ths.
    pub roots: [i32; 4],
    /// The mean weight, in 16ths of the greatest. It scales the price.
    pub share: i32,
    /// How many rows of 16 earlier blocks are searched.
    pub window: usize,
}

impl AstcPlan {
    pub fn new(params: &EncodeParams) -> Self {
        let weights = Metric::new(params.channel_weights, false).weights.map(i32::from);
        let greatest = weights.into_iter().fold(1, i32::max);
        Self {
            is_srgb: params.is_srgb,
            by_alpha: params.weight_by_alpha,
            weights,
            weight_shift: greatest.ilog2(),
            roots: weights.map(|weight| (256 * weight / greatest).isqrt()),
            share: 4 * weights.iter().sum::<i32>() / greatest,
            window: match params.quality {
                Quality::Fast => 16,
                Quality::Balanced => 64,
                Quality::Best => 128,
            },
        }
    }
}
