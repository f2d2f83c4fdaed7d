//! How hard each quality searches.
//!
//! A *candidate* is a mode with one variant. The encoder predicts the error of many, and keeps a
//! shortlist. It gives the promising ones a trial, which is one quick fit, and finishes the best.

use crate::format::bc7::effort::Effort;

/// The longest shortlist.
pub(crate) const SHORTLIST: usize = 8;

/// The modes without partitions that are predicted: for an opaque block, and for any other. Mode 18
/// is left out, since its five bits of weight shrink to four in BC7.
pub(crate) const WHOLE_MODES: [&[usize]; 2] = [&[0, 1, 5, 6, 15], &[10, 11, 12, 13, 14, 15, 17]];

pub(crate) struct Search {
    /// The predicted error that a block must exceed to get each search of the partitions, if its
    /// channels weigh 1: opaque with two subsets, with alpha, and opaque with three.
    pub split_above: [Option<i32>; 3],
    /// How many of the patterns of two subsets are searched: 16, 30 or 49.
    pub patterns: usize,
    /// How many patterns a search proposes for each of its modes.
    pub proposals: usize,
    /// The length of the shortlist. With 1, there are no trials.
    pub shortlist: usize,
    /// A candidate gets a trial if its prediction is at most this many 16ths of the least.
    pub reach: u32,
    /// The effort for the best of the trials, the second best, and so on.
    pub finishes: &'static [Effort],
    /// A later one is finished if its trial's error is below this many 16ths of the block's.
    pub margin: u32,
    pub hints: HintSearch,
}

impl Search {
    /// How many patterns a search scores. Those of mode 7 are no use to a block with alpha.
    pub fn searched(&self, channels: usize, subsets: usize) -> usize {
        match (channels, subsets) {
            (3, 2) => self.patterns,
            (_, 2) => self.patterns.min(30),
            _ => 11,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct HintSearch {
    /// How many of ETC1's four shapes are tried: the one that is predicted to be best, the other way
    /// to halve the block, and then those two with the other precision of colour.
    pub shapes: usize,
    /// How many biases are tried: the one that is predicted to be best, and then all channels down,
    /// all up, and none.
    pub biases: usize,
    /// How many of ETC1's tables are tried for each half.
    pub color_tables: i16,
    /// The tables of EAC that are tried, each with two multipliers.
    pub alpha_tables: &'static [usize],
}

/// The searches of `fast`, `balanced` and `best`.
pub(crate) const SEARCHES: [Search; 3] = [
    Search {
        split_above: [Some(600), Some(2500), None],
        patterns: 16,
        proposals: 1,
        shortlist: 1,
        reach: 16,
        finishes: &[Effort::TRIAL],
        margin: 16,
        hints: HintSearch { shapes: 1, biases: 1, color_tables: 2, alpha_tables: &[1, 13] },
    },
    Search {
        split_above: [Some(100), Some(200), None],
        patterns: 30,
        proposals: 2,
        shortlist: 4,
        reach: 80,
        finishes: &[Effort::new(8, 2).polished()],
        margin: 16,
        hints: HintSearch { shapes: 2, biases: 3, color_tables: 3, alpha_tables: &[1, 9, 10, 13] },
    },
    Search {
        split_above: [Some(10), Some(10), Some(200)],
        patterns: 49,
        proposals: 4,
        shortlist: 8,
        reach: 400,
        finishes: &[
            Effort::new(32, 1).polished(),
            Effort::new(16, 1).polished(),
            Effort::new(16, 1).polished(),
        ],
        margin: 28,
        hints: HintSearch {
            shapes: 4,
            biases: 4,
            color_tables: 4,
            alpha_tables: &[0, 1, 2, 3, 8, 9, 10, 11, 13, 15],
        },
    },
];

/// The search for the blocks that rate-distortion optimisation changes.
pub(crate) const RDO_HINTS: HintSearch =
    HintSearch { shapes: 2, biases: 3, color_tables: 2, alpha_tables: &[1, 13] };
