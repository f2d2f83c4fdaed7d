//! How hard the BC6H encoder searches at each quality.

use crate::format::quality::Quality;

/// How one candidate, which is the whole block or one partition of it, is fitted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// How many of [`STARTS`] each subset's line is fitted from.
    pub starts: usize,
    /// How many of [`SLACKS`] the endpoints are quantised with, each followed by a refit.
    pub rounds: usize,
}

impl Effort {
    pub const QUICK: Self = Self { starts: 1, rounds: 1 };
    pub const THOROUGH: Self = Self { starts: STARTS.len(), rounds: SLACKS.len() };
}

/// How far each end of the first line is moved outwards, in steps of the palette. Least squares
/// only finds the nearest minimum, and the best palette often leaves an end unused.
pub(crate) const STARTS: [[f32; 2]; 5] =
    [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [-0.5, 0.0], [0.0, -0.5]];

/// For each round, the factor by which the endpoints' deltas may exceed a mode's range when the
/// mode is chosen. Above 1 the deltas are then clamped, in return for a more precise mode.
pub(crate) const SLACKS: [f32; 3] = [1.0, 1.0, 1.25];

/// The most partitions that a search tries.
pub(crate) const MOST_TRIED: usize = 8;

/// Each quality tries all that the lower ones do, so no block gets worse as it rises.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// Two subsets are tried if the RMS error with one is above a threshold: 1/32 of the block's
    /// range, clamped to these bounds. They are in levels, and 1,057 levels double a value.
    pub split_above: [f32; 2],
    /// How many of the best predicted partitions get a quick fit.
    pub tried: usize,
    /// Whether the whole block and the two partitions that fitted best then get a thorough one.
    pub is_thorough: bool,
}

impl Search {
    pub const fn new(quality: Quality) -> Self {
        match quality {
            Quality::Fast => Self { split_above: [288.0; 2], tried: 1, is_thorough: false },
            Quality::Balanced => Self { split_above: [3.0, 64.0], tried: 1, is_thorough: false },
            Quality::Best => Self { split_above: [2.0; 2], tried: MOST_TRIED, is_thorough: true },
        }
    }
}
