//! The rounds of the search. Each quality runs its own round after those of the lower qualities,
//! and a block is only ever replaced by a better one.
//!
//! A *candidate* is a mode with one partition, or with one rotation and index selection. A round
//! predicts the error of the candidates, ranks them, and finishes the leading ones.

use super::effort::Effort;

/// How many of its best candidates a block remembers.
pub(crate) const LEADERS: usize = 3;
/// The most partitions that a mode can propose for a block.
pub(crate) const MOST_PROPOSALS: usize = 4;

/// A search of the partitions.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub channels: usize,
    pub subsets: usize,
    /// The mode with indices of 3 bits and the one with 2, which rank the partitions differently.
    pub modes: [usize; 2],
}

impl Split {
    /// How many of the partitions its first mode has. Mode 0 has only 16.
    pub const fn fine_below(self) -> u8 {
        if self.modes[0] == 0 { 16 } else { 64 }
    }
}

/// The three partition searches. With alpha, only mode 7 has partitions, so mode 6 is a placeholder
/// that proposes none.
pub(crate) const SPLITS: [Split; 3] = [
    Split { channels: 3, subsets: 2, modes: [1, 3] },
    Split { channels: 4, subsets: 2, modes: [6, 7] },
    Split { channels: 3, subsets: 3, modes: [0, 2] },
];

pub(crate) struct Round {
    /// Whether candidates are ranked by a trial encoding. Otherwise their predictions rank them.
    pub has_trials: bool,
    /// A candidate of modes 4 to 6 gets a trial if its prediction is below this many 16ths of the
    /// block's error.
    pub reach: i32,
    /// The error that a block must exceed to get each of [`SPLITS`], if its channels weigh 1.
    pub split_above: [Option<i32>; 3],
    /// How many of the partitions are searched. The first 16 have the straight edges.
    pub partitions: usize,
    /// How many partitions each mode proposes.
    pub proposals: [usize; 8],
    /// The effort for the first leader, the second, and so on.
    pub finishes: &'static [Effort],
    /// A leader is finished if its trial's error is below this many 16ths of the block's.
    pub margin: u32,
}

/// The round of `fast`, of `balanced` and of `best`.
pub(crate) const ROUNDS: [Round; 3] = [
    Round {
        has_trials: false,
        reach: 0,
        split_above: [Some(150), Some(2500), None],
        partitions: 16,
        proposals: [0, 1, 0, 0, 0, 0, 0, 1],
        finishes: &[Effort::TRIAL],
        margin: 16,
    },
    Round {
        has_trials: true,
        reach: 20,
        split_above: [Some(30), Some(800), Some(600)],
        partitions: 64,
        proposals: [1, 2, 1, 1, 0, 0, 0, 2],
        finishes: &[Effort::new(4, 2)],
        margin: 17,
    },
    Round {
        has_trials: true,
        reach: 40,
        split_above: [Some(0), Some(20), Some(8)],
        partitions: 64,
        proposals: [2, 4, 2, 4, 0, 0, 0, 4],
        finishes: &[
            Effort::new(32, 1).polished(),
            Effort::new(16, 1).polished(),
            Effort::new(8, 2).polished(),
        ],
        margin: 28,
    },
];
