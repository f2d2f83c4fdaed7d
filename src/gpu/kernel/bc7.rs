//! The passes of BC7, and the values that its shaders ask for.

use super::compose::{Definitions, vector};
use super::pass::{Groups, Pass, Source, encoder_definitions};
use super::scratch::HEADER_WORDS;
use super::tables::TABLES;
use crate::format::EncodeParams;
use crate::format::bc7::costs::COSTS;
use crate::format::bc7::effort::Effort;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::rounds::{LEADERS, ROUNDS, Round, SPLITS};

/// A `bc7/jobs` pass has one workgroup for this many blocks. Three such passes divide the jobs by
/// mode, so each gets a third of the usual workgroups, and few of those find no work.
pub(super) const JOB_GROUP_BLOCKS: u32 = 3 * 64;

/// The passes of each round, in the order of `search` in `cpu/bc7/search.rs`.
pub(super) fn encode_passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let metric = Metric::new(params.channel_weights, params.weight_by_alpha);
    let rounds = &ROUNDS[..=params.quality as usize];
    let common = definitions(params, source, &metric);
    let polishes = rounds.iter().flat_map(|round| round.finishes).any(|effort| effort.polishes);
    let jobs = [[0, 4], [4, 6], [6, 8]].map(|modes| {
        let definitions = (common.clone().with("POLISHES", polishes))
            .with("MODE_RANGE", vector("u32", modes))
            .with("HAS_ALPHA", modes[0] >= 4)
            .with("TWO_PLANES", modes[0] == 4);
        let definitions = definitions.with("GROUP_BLOCKS", JOB_GROUP_BLOCKS);
        Pass { groups: Groups::Blocks(JOB_GROUP_BLOCKS), ..Pass::new("bc7/jobs", &definitions) }
    });

    let (mut passes, mut stages) = (Vec::new(), 0..);
    // Adds the number of the next stage, and the word from which `bc7/jobs` learns about it.
    let mut begin = |finish: Option<Effort>| {
        let (stage, effort) = (stages.next().unwrap_or(0), finish.unwrap_or(Effort::TRIAL));
        let kind = u8::from(finish.is_some()) + u8::from(effort.polishes);
        let word = u32::from_le_bytes([stage, effort.groups, effort.starts, kind]);
        common.clone().with("STAGE", stage).with("STAGE_WORD", word)
    };
    for round in rounds {
        passes.extend(proposing_passes(round, &metric, begin(None)));
        if round.has_trials {
            passes.extend_from_slice(&jobs);
        }
        for (place, &effort) in round.finishes.iter().enumerate() {
            let definitions = begin(Some(effort)).with("PLACE", place).with("MARGIN", round.margin);
            passes.push(Pass::new("bc7/elect", &definitions));
            passes.extend_from_slice(&jobs);
        }
    }
    passes
}

pub(super) fn decode_pass() -> Pass {
    Pass::new("bc7/decode_band", &with_tables(Definitions::default()))
}

/// The survey, and the partition searches that it asks for.
fn proposing_passes(round: &Round, metric: &Metric, definitions: Definitions) -> Vec<Pass> {
    let floors = round.split_above.map(|floor| floor.map_or(i32::MAX, |floor| metric.weigh(floor)));
    let definitions = (definitions.with("HAS_TRIALS", round.has_trials))
        .with("REACH", round.reach)
        .with("SPLIT_ABOVE", vector("i32", floors))
        .with("SEARCHED", round.partitions);
    let searches = SPLITS.iter().enumerate().filter(|&(i, _)| round.split_above[i].is_some());
    let searches = searches.map(|(number, split)| {
        let endpoints = COSTS.subset_endpoints[split.channels - 3] * metric.total(split.channels);
        let definitions = (definitions.clone().with("SEARCH", number))
            .with("HAS_ALPHA", split.channels == 4)
            .with("SUBSETS", split.subsets)
            .with("TOUR", TABLES.bc7.tours[split.subsets - 2])
            .with("FINE_BELOW", split.fine_below())
            .with("SEARCH_MODES", vector("u32", split.modes))
            .with("PROPOSALS", vector("u32", split.modes.map(|mode| round.proposals[mode])))
            .with("SUBSET_ENDPOINTS", endpoints);
        Pass::new("bc7/split", &definitions)
    });
    [Pass::new("bc7/survey", &definitions)].into_iter().chain(searches).collect()
}

fn definitions(params: &EncodeParams, source: Source, metric: &Metric) -> Definitions {
    with_lines(with_tables(encoder_definitions(params, source)), metric)
        .with("RULES", "bc7/rules")
        .with("NUDGE", "bc7/nudge")
        .with("HEADER_WORDS", HEADER_WORDS)
        .with("LEADERS", LEADERS)
        .with("DISTANCE", vector("f32", COSTS.distance))
        .with("LINE_INDICES", vector("f32", COSTS.line_indices))
        .with("CHANNEL_INDICES", vector("f32", COSTS.channel_indices))
        .with("LINE_ENDPOINTS", vector("f32", COSTS.line_endpoints))
        .with("CHANNEL_ENDPOINTS", vector("f32", COSTS.channel_endpoints))
        .with("PINNED_ENDPOINTS", COSTS.pinned_endpoints)
        .with("SUBSET_DISTANCE", COSTS.subset_distance)
        .with("SUBSET_INDICES", vector("f32", COSTS.subset_indices))
}

/// Defines what the fit in `shaders/lines/` asks for, besides its rules and its starts.
pub(super) fn with_lines(definitions: Definitions, metric: &Metric) -> Definitions {
    definitions
        .with("WEIGHTS", vector("i32", metric.weights))
        .with("ROOTS", vector("f32", metric.roots))
        .with("BY_ALPHA", metric.by_alpha)
        .with("FLATTEN", COSTS.flatten)
}

pub(super) fn with_tables(definitions: Definitions) -> Definitions {
    definitions
        .with("MODES", TABLES.bc7.modes)
        .with("PARTITIONS", TABLES.bc7.partitions)
        .with("STARTS", TABLES.bc7.starts)
        .with("LIST_ROWS", TABLES.bc7.list_rows)
}
