//! The moves of the ramp search, which is a local search over pairs of endpoints.
//!
//! The lists were chosen greedily from 169 candidates. Each move is the one that most lowered the
//! error on a sample of real alpha and red channels, given the moves before it.

use super::layout::Layout;
use crate::format::quality::Quality;

/// The endpoints that a move starts from. Its `low` and `high` then shift them inwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// The block's least and greatest values, in the eight-value mode. Shifts are in 128ths of the
    /// range.
    Range,
    /// The six-value mode, over the texels that are not near 0 or 255. `low` and `high` say how
    /// near, in 32nds of the block's range.
    Inner,
    /// The best endpoints so far. Shifts are in 128ths of the distance between them.
    Best,
    /// The best endpoints so far. Shifts are in whole 8-bit values.
    Nudge,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub start: Start,
    pub low: i8,
    pub high: i8,
}

/// A range of this or less is stored without loss by the first fit.
pub(crate) const LOSSLESS_RANGE: i16 = 7;
/// Blocks with this range or more hold most of an image's error, so they run the longer list,
/// [`WIDE`]. The others run [`NARROW`].
pub(crate) const WIDE_RANGE: i16 = 32;

/// The greatest range of a block that keeps its first fit, or `None` if every block does.
#[inline]
pub(crate) const fn unsearched_range(layout: Layout, quality: Quality) -> Option<i16> {
    match (quality, layout.is_signed()) {
        (Quality::Fast, false) => None,
        // Eight values from −1 to 1 have no 0, so a block with both ends needs the search for it.
        (Quality::Fast, true) => Some(254),
        // Signed values are sampled as floats, and only the first fit's whole steps are then exact.
        (Quality::Balanced, _) | (Quality::Best, true) => Some(LOSSLESS_RANGE),
        // Even a lossless fit is searched, since narrower endpoints may be lossless too.
        (Quality::Best, false) => Some(0),
    }
}

macro_rules! moves {
    ($($start:ident $low:literal $high:literal),+ $(,)?) => {
        &[$(Move { start: Start::$start, low: $low, high: $high }),+]
    };
}

pub(crate) const NARROW: &[Move] = moves![
    Range 9 -2, Range -2 9, Range -2 -18, Range 5 5, Inner 2 0, Nudge 0 -1, Nudge -1 0, Nudge 0 1,
];

pub(crate) const WIDE: &[Move] = moves![
    Inner 2 2, Best 5 5, Best 2 -5, Best -2 2, Inner 1 4, Best -2 -2, Best 2 0, Best 0 2,
    Inner 4 1, Nudge -1 0, Nudge 1 -1, Range -5 5, Best 2 2, Nudge -1 1, Nudge -1 -1, Range 5 -18,
    Nudge 0 -1, Inner 0 0, Best 0 5, Nudge 2 1,
];
