//! The moves of the ramp search, which is a local search over pairs of endpoints.
//!
//! The lists were chosen greedily from 169 candidates. Each move is the one that most lowered the
//! error on a sample of real alpha and red channels, given the moves before it.

use std::sync::LazyLock;

use super::fractions::PARTS;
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
    /// The block's least and greatest values, in the eight-value mode. Shifts are in whole values.
    Eight,
    /// The same in the six-value mode.
    Six,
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

/// What decides how far the search goes.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub quality: Quality,
    pub has_fractions: bool,
}

/// The greatest range of a block that keeps its first fit, or `None` if every block does.
#[inline]
pub(crate) const fn unsearched_range(layout: Layout, effort: Effort) -> Option<i16> {
    match effort.quality {
        // The first fit does not see fractions.
        _ if effort.has_fractions => Some(-1),
        // Eight values from −1 to 1 have no 0, so a block with both ends needs the search for it.
        Quality::Fast if layout.is_signed() => Some(254),
        Quality::Fast => None,
        // Even a lossless fit is searched, since narrower endpoints may round to the same values.
        Quality::Best if !layout.is_unrounded() => Some(0),
        Quality::Balanced | Quality::Best => Some(LOSSLESS_RANGE),
    }
}

/// Whether the moves are followed by the search for the optimal pair, whose tables and bounds hold
/// for whole levels only.
#[inline]
pub(crate) fn finds_optimum(effort: Effort) -> bool {
    effort.quality == Quality::Best && !effort.has_fractions
}

/// How the search of BC4 and BC5 counts a texel's value.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// The level at the lower end of the range. It is 1 in a signed format, which has 255 levels.
    pub bottom: i16,
    /// The parts of a level.
    pub unit: i16,
}

impl Scale {
    #[inline]
    pub fn new(layout: Layout, effort: Effort) -> Self {
        let unit = if effort.has_fractions { PARTS } else { 1 };
        Self { bottom: layout.is_signed().into(), unit }
    }
}

/// The number of a list in [`lists`], and how many of its moves a block runs.
pub(crate) fn choose(effort: Effort, is_wide: bool) -> (usize, usize) {
    let list = 2 * usize::from(effort.has_fractions) + usize::from(is_wide);
    let count = match effort.quality {
        Quality::Fast if effort.has_fractions => 0,
        Quality::Balanced if effort.has_fractions => {
            [FINE.len() + NARROW.len(), WIDE.len()][list % 2]
        }
        _ => lists()[list].len(),
    };
    (list, count)
}

/// The narrow and the wide list for whole levels, and then for values with fractions. Those two go
/// on with grids of moves, which `best` runs in place of the search for the optimum.
pub(crate) fn lists() -> [&'static [Move]; 4] {
    static WITH_FRACTIONS: LazyLock<[Vec<Move>; 2]> = LazyLock::new(|| {
        let grid = |start, shifts: &[i8]| -> Vec<Move> {
            let row = |&low| shifts.iter().map(move |&high| Move { start, low, high });
            shifts.iter().flat_map(row).collect()
        };
        let whole =
            [Start::Eight, Start::Six].map(|start| grid(start, &[-2, -1, 0, 1, 2])).concat();
        let range = grid(Start::Range, &[-20, -10, -3, 3, 8, 14]);
        let nudges =
            [&[-3, -2, 0, 2, 3][..], &[-1, 0, 1]].map(|it| grid(Start::Nudge, it)).concat();
        [[FINE, NARROW, &whole, &nudges].concat(), [WIDE, &range, &nudges].concat()]
    });
    [NARROW, WIDE, &WITH_FRACTIONS[0], &WITH_FRACTIONS[1]]
}

macro_rules! moves {
    ($($start:ident $low:literal $high:literal),+ $(,)?) => {
        &[$(Move { start: Start::$start, low: $low, high: $high }),+]
    };
}

/// A gentle block lies within a few levels, where a shift by a fraction of its range is none.
const FINE: &[Move] = moves![Six 0 0, Eight 1 0, Eight 0 1, Six 1 0, Six 0 1, Eight 1 1];

const NARROW: &[Move] = moves![
    Range 9 -2, Range -2 9, Range -2 -18, Range 5 5, Inner 2 0, Nudge 0 -1, Nudge -1 0, Nudge 0 1,
];

const WIDE: &[Move] = moves![
    Inner 2 2, Best 5 5, Best 2 -5, Best -2 2, Inner 1 4, Best -2 -2, Best 2 0, Best 0 2,
    Inner 4 1, Nudge -1 0, Nudge 1 -1, Range -5 5, Best 2 2, Nudge -1 1, Nudge -1 -1, Range 5 -18,
    Nudge 0 -1, Inner 0 0, Best 0 5, Nudge 2 1,
];
