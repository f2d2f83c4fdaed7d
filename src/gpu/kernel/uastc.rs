//! The passes of UASTC, and the values that its shaders ask for.

use super::bc7::with_lines;
use super::compose::{Definitions, vector};
use super::pass::{GROUP_BLOCKS, Groups, Pass, Source, encoder_definitions};
use super::uastc_tables::{tour_start, with_tables};
use crate::format::EncodeParams;
use crate::format::bc7::metric::Metric;
use crate::format::etc::COLOR_STEPS;
use crate::format::uastc::biases::PLAIN_BIASES;
use crate::format::uastc::costs::COSTS;
use crate::format::uastc::search::{HintSearch, SEARCHES, WHOLE_MODES};

/// The passes, in the order of the stages in `cpu/uastc/encode/walk.rs`.
pub(super) fn encode_passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let metric = Metric::new(params.channel_weights, params.weight_by_alpha);
    let search = &SEARCHES[params.quality as usize];
    let floors = search.split_above.map(|floor| floor.map_or(i32::MAX, |it| metric.weigh(it)));
    let finishes = [0, 1, 2].map(|place| search.finishes[place % search.finishes.len()]);
    let common = with_lines(with_tables(encoder_definitions(params, source)), &metric)
        .with("RULES", "uastc/rules")
        .with("NUDGE", "uastc/encode/nudge")
        .with("SHORTLIST", search.shortlist)
        .with("WHOLE_MODES", vector("u32", WHOLE_MODES.map(mask_of)))
        .with("SPLIT_ABOVE", vector("i32", floors))
        .with("DISTANCE", vector("f32", COSTS.distance))
        .with("LINE_WEIGHTS", vector("f32", COSTS.line_weights))
        .with("CHANNEL_WEIGHTS", vector("f32", COSTS.channel_weights))
        .with("SUBSET_DISTANCE", COSTS.subset_distance)
        .with("SUBSET_WEIGHTS", vector("i32", COSTS.subset_weights))
        .with("FINE_BELOW", 30)
        .with("PROPOSALS", search.proposals)
        .with("REACH", search.reach)
        .with("MARGIN", search.margin)
        .with("FINISHES", search.finishes.len())
        .with("FINISH_GROUPS", vector("u32", finishes.map(|effort| effort.groups)))
        .with("FINISH_STARTS", vector("u32", finishes.map(|effort| effort.starts)));

    let mut passes = vec![Pass::new("uastc/encode/survey", &common)];
    for (number, (channels, subsets)) in [(3, 2), (4, 2), (3, 3)].into_iter().enumerate() {
        let definitions = (common.clone().with("SEARCH", number))
            .with("HAS_ALPHA", channels == 4)
            .with("SUBSETS", subsets)
            .with("TOUR", tour_start(subsets))
            .with("SEARCHED", search.searched(channels, subsets));
        let pass = |_| Pass::new("uastc/encode/split", &definitions);
        passes.extend(search.split_above[number].map(pass));
    }
    let jobs = |are_trials: bool| {
        // Either all finishes of a quality polish, or none.
        let definitions = (common.clone().with("ARE_TRIALS", are_trials))
            .with("POLISHES", !are_trials && finishes[0].polishes);
        Pass::new("uastc/encode/jobs", &definitions)
    };
    if search.shortlist > 1 {
        let groups = Groups::Layers(GROUP_BLOCKS, search.shortlist as u32);
        passes.push(Pass { groups, ..jobs(true) });
    }
    passes.push(jobs(false));
    passes.push(Pass::new("uastc/encode/store", &with_hints(common, &search.hints)));
    passes
}

/// `shaders/uastc/encode/keys.wgsl` says what the scratch buffer holds.
pub(super) fn scratch_block_bytes(params: &EncodeParams) -> u64 {
    4 * (2 + 2 * SEARCHES[params.quality as usize].shortlist as u64)
}

pub(super) fn decode_pass() -> Pass {
    Pass::new("uastc/band", &with_tables(Definitions::default()))
}

/// Defines what `shaders/uastc/hints/` asks for.
pub(super) fn with_hints(definitions: Definitions, search: &HintSearch) -> Definitions {
    let large = |first: usize| {
        let steps =
            [0, 1, 2, 3].map(|i| if first + i < 7 { COLOR_STEPS[first + i][1] } else { 999 });
        vector("i32", steps)
    };
    definitions
        .with("SHAPES", search.shapes)
        .with("BIASES", search.biases)
        .with("COLOR_TABLES", search.color_tables)
        .with("ALPHA_TABLES", mask_of(search.alpha_tables))
        .with("PLAIN_BIASES", vector("u32", PLAIN_BIASES))
        .with("LARGE_STEPS", format!("array({}, {})", large(0), large(4)))
}

fn mask_of(numbers: &[usize]) -> u32 {
    numbers.iter().fold(0, |mask, number| mask | 1 << number)
}
