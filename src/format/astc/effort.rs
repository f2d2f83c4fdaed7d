//! How far each quality searches. docs/internals/astc.md describes the stages.

use super::candidate::LAYOUT_KINDS;
use crate::format::footprint::Footprint;
use crate::format::quality::Quality;

/// No list of layouts, proposals or finalists is longer, so a shader holds one in a vector.
pub(crate) const MAX_LEADERS: usize = 4;

/// Footprints up to this many texels can afford a weight for each, and have efforts of their own.
pub(crate) const SMALL_TEXELS: usize = 20;

/// The insets of the first and the last level from the least and the greatest weight, in eighths
/// of a step. The most useful come first.
pub(crate) const INSETS: [[i8; 2]; 8] =
    [[0, 0], [3, 3], [0, 3], [3, 0], [-2, 1], [1, -2], [2, 5], [5, 2]];

/// The work of one fit.
#[derive(Clone, Copy)]
pub(crate) struct Fitting {
    /// The sweeps over a decimated grid before its weights are quantised.
    pub relaxations: u32,
    /// How many of `INSETS` are tried.
    pub insets: u32,
    /// How often the endpoints and then the weights are fitted to each other.
    pub rounds: u32,
}

/// The search for one kind of layout.
#[derive(Clone, Copy)]
pub(crate) struct Search {
    /// How many layouts it finds.
    pub layouts: usize,
    /// It runs where the least prediction so far is above this many 16ths for each texel.
    pub floor: u32,
    /// A layout is surveyed if its score is within this many 16ths of that prediction.
    pub margin: u32,
    /// How many patterns it considers, from those with the shortest borders.
    pub patterns: usize,
    /// How many of those it scores for each clustering.
    pub shortlist: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub searches: [Search; LAYOUT_KINDS],
    /// 1 or 2.
    pub clusterings: usize,
    /// Block modes that spend fewer bits on weights are left out. With partitions it is 16 less.
    pub least_weight_bits: u32,
    /// The candidates that each layout proposes: 1, or `MAX_LEADERS`.
    pub proposals: usize,
    /// A candidate gets a trial if its prediction is within this many 16ths of the least.
    pub trial_margin: u32,
    /// Without trials, the predictions alone choose the finalist.
    pub trial: Option<Fitting>,
    pub finalists: usize,
    pub finish: Fitting,
}

/// A finalist's error in its trial is within this many 16ths of the least.
pub(crate) const FINISH_MARGIN: u32 = 18;

const NONE: Search = Search { layouts: 0, floor: 0, margin: 0, patterns: 0, shortlist: 0 };
const ONE: Search = Search { layouts: 1, ..NONE };

const SMALL_FAST: Effort = Effort {
    searches: [
        ONE,
        Search { floor: 64, margin: 10, ..ONE },
        Search { layouts: 1, floor: 768, margin: 16, patterns: 128, shortlist: 4 },
        Search { layouts: 1, floor: 8192, margin: 12, patterns: 128, shortlist: 4 },
        NONE,
    ],
    clusterings: 1,
    least_weight_bits: 44,
    proposals: 1,
    trial_margin: 16,
    trial: None,
    finalists: 1,
    finish: Fitting { relaxations: 0, insets: 1, rounds: 1 },
};

const LARGE_FAST: Effort = Effort {
    searches: [
        ONE,
        Search { floor: 128, margin: 8, ..ONE },
        Search { layouts: 1, floor: 2048, margin: 12, patterns: 192, shortlist: 4 },
        Search { layouts: 1, floor: 8192, margin: 12, patterns: 128, shortlist: 4 },
        NONE,
    ],
    least_weight_bits: 48,
    finish: Fitting { relaxations: 0, insets: 2, rounds: 1 },
    ..SMALL_FAST
};

const SMALL_BALANCED: Effort = Effort {
    searches: [
        ONE,
        Search { floor: 8, margin: 16, ..ONE },
        Search { layouts: 1, floor: 16, margin: 64, patterns: 256, shortlist: 10 },
        Search { layouts: 1, floor: 256, margin: 48, patterns: 256, shortlist: 10 },
        NONE,
    ],
    clusterings: 2,
    least_weight_bits: 24,
    proposals: MAX_LEADERS,
    trial_margin: 21,
    trial: Some(Fitting { relaxations: 1, insets: 2, rounds: 1 }),
    finalists: 1,
    finish: Fitting { relaxations: 1, insets: 4, rounds: 2 },
};

const LARGE_BALANCED: Effort = Effort {
    searches: [
        ONE,
        Search { floor: 16, margin: 14, ..ONE },
        Search { layouts: 1, floor: 128, margin: 24, patterns: 400, shortlist: 8 },
        Search { layouts: 1, floor: 1024, margin: 24, patterns: 400, shortlist: 8 },
        Search { layouts: 1, floor: 4096, margin: 16, patterns: 400, shortlist: 4 },
    ],
    least_weight_bits: 40,
    trial_margin: 20,
    trial: Some(Fitting { relaxations: 1, insets: 4, rounds: 1 }),
    ..SMALL_BALANCED
};

const BEST: Effort = Effort {
    searches: [
        ONE,
        Search { layouts: 2, margin: 20, ..ONE },
        Search { layouts: 3, floor: 4, margin: 64, patterns: 1024, shortlist: 32 },
        Search { layouts: 2, floor: 48, margin: 64, patterns: 1024, shortlist: 28 },
        Search { layouts: 1, floor: 1024, margin: 32, patterns: 1024, shortlist: 16 },
    ],
    trial_margin: 32,
    trial: Some(Fitting { relaxations: 1, insets: 4, rounds: 1 }),
    finalists: 2,
    finish: Fitting { relaxations: 2, insets: 8, rounds: 2 },
    ..SMALL_BALANCED
};

impl Effort {
    /// Weighting by alpha takes effect from a fit's second round, so it adds one.
    pub fn new(footprint: Footprint, quality: Quality, by_alpha: bool) -> Self {
        let mut effort = match (quality, footprint.texels() <= SMALL_TEXELS) {
            (Quality::Fast, true) => SMALL_FAST,
            (Quality::Fast, false) => LARGE_FAST,
            (Quality::Balanced, true) => SMALL_BALANCED,
            (Quality::Balanced, false) => LARGE_BALANCED,
            (Quality::Best, _) => BEST,
        };
        effort.finish.rounds += u32::from(by_alpha);
        effort
    }

    /// Whether any fit has another to be compared with.
    pub fn compares_fits(&self) -> bool {
        self.trial.is_some() || self.finish.rounds > 1
    }

    /// Each layout of a block has a *slot*. This is the first of a kind, or after the last kind
    /// their number.
    pub fn first_slot(&self, kind: usize) -> usize {
        self.searches[..kind].iter().map(|search| search.layouts).sum()
    }
}
