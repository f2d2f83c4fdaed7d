//! The endpoint pairs that the balanced search tries for an interpolated half.
//!
//! The lists were picked greedily: each move is the one, of 169, that most lowered the error of a
//! sample of real alpha and red channels after the moves before it.

/// Where a pair starts from. `low` and `high` then move its ends inwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum From {
    /// Eight values over the block's range, moved in 128ths of it.
    Range,
    /// Six values over the texels that are more than so many 32nds of the range from 0 and 255.
    Inner,
    /// The best pair so far, moved in 128ths of its width.
    Best,
    /// The best pair so far, moved by whole values.
    Nudge,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub from: From,
    pub low: i8,
    pub high: i8,
}

/// A range of this or less is stored without loss by the first fit.
pub(crate) const LOSSLESS_RANGE: i16 = 7;
/// A range of this or more holds most of an image's error, and takes [`WIDE`].
pub(crate) const WIDE_RANGE: i16 = 32;

macro_rules! moves {
    ($($from:ident $low:literal $high:literal),+ $(,)?) => {
        &[$(Move { from: From::$from, low: $low, high: $high }),+]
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
