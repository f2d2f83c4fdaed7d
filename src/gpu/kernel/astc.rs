//! The passes of the ASTC encoder, and the values that its shaders ask for.

use std::ops::RangeInclusive;

use super::astc_tables::{self, FOUND_AT};
use super::compose::{Definitions, vector};
use super::pass::{GROUP_BLOCKS, Groups, Pass, Source, encoder_definitions};
use super::scratch::HEADER_WORDS;
use crate::format::astc::candidate::{CANDIDATE_BITS, DUAL, LAYOUT_KINDS, SHARED};
use crate::format::astc::effort::{FINISH_MARGIN, Fitting, SMALL_TEXELS};
use crate::format::astc::plan::{LINEAR_BIAS, MOVED_PENALTY, Plan};
use crate::format::astc::tables::{MAX_SIDE, MAX_TEXELS};
use crate::format::{EncodeParams, Footprint};

/// The words of a layout in the scratch buffer, as `shaders/astc/encode/scratch.wgsl` has them.
const LAYOUT_WORDS: usize = 10;

/// The invocations that share a block, and the most texels and the longest side that their
/// workgroup memory holds. The footprints of one size share their shaders.
fn team_size(footprint: Footprint) -> (u32, usize, usize) {
    match footprint.texels() {
        ..=SMALL_TEXELS => (4, SMALL_TEXELS, 5),
        texels if texels <= 64 => (8, 64, 10),
        _ => (16, MAX_TEXELS, MAX_SIDE),
    }
}

/// The passes, in the order of `survey_layouts` and `fit_candidates` in `cpu/astc/encode/`.
pub(super) fn encode_passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let plan = Plan::new(params);
    let (effort, common) = (plan.effort, definitions(params, source, &plan));
    let pass = |entry, definitions: &Definitions, layers: usize| Pass {
        groups: Groups::Layers(*group_blocks(params).start(), layers as u32),
        ..Pass::new(entry, definitions)
    };
    let mut passes = Vec::new();
    for (kind, search) in effort.searches.iter().enumerate().filter(|it| it.1.layouts > 0) {
        let definitions = (common.clone().with("KIND", kind))
            .with("IS_DUAL", kind == DUAL)
            .with("FIRST_SLOT", effort.first_slot(kind))
            .with("LAYOUTS", search.layouts)
            .with("FLOOR", search.floor)
            .with("MARGIN", search.margin)
            .with("SHORTLIST", search.shortlist)
            .with("CLUSTERINGS", effort.clusterings);
        if kind > 0 {
            passes.push(pass("astc/encode/split", &definitions, 1));
        }
        passes.push(pass("astc/encode/survey", &definitions, search.layouts));
    }
    let jobs = |fitting: Fitting, is_finish: bool| {
        (common.clone().with("IS_FINISH", is_finish))
            .with("MARGIN", if is_finish { FINISH_MARGIN } else { effort.trial_margin })
            .with("RELAXATIONS", fitting.relaxations)
            .with("INSETS", fitting.insets)
            .with("ROUNDS", fitting.rounds)
    };
    passes.extend(effort.trial.map(|it| pass("astc/encode/jobs", &jobs(it, false), plan.keys())));
    passes.push(pass("astc/encode/jobs", &jobs(effort.finish, true), 1));
    passes
}

/// The words at binding 0.
pub(super) fn encoder_tables(params: &EncodeParams) -> Vec<u32> {
    astc_tables::lay_out(&Plan::new(params))
}

/// The fewest and the most blocks that a workgroup of any pass takes.
pub(super) fn group_blocks(params: &EncodeParams) -> RangeInclusive<u32> {
    let teams = GROUP_BLOCKS / team_size(params.format.footprint()).0;
    teams..=teams
}

/// The bytes of the scratch buffer for each block: its layouts, their proposals, and their trials.
pub(super) fn scratch_block_bytes(params: &EncodeParams) -> u64 {
    let plan = Plan::new(params);
    4 * (LAYOUT_WORDS * plan.slots.len() + 2 * plan.keys()) as u64
}

fn definitions(params: &EncodeParams, source: Source, plan: &Plan) -> Definitions {
    let (effort, (team, texels, side)) = (plan.effort, team_size(params.format.footprint()));
    let first_slots: [_; LAYOUT_KINDS - 1] = std::array::from_fn(|it| effort.first_slot(it + 1));
    let places = (0..).zip(FOUND_AT);
    places
        .fold(encoder_definitions(params, source), |all, (at, name): (u32, _)| all.with(name, at))
        .with("TEAM", team)
        .with("MAX_TEXELS", texels)
        .with("MAX_SIDE", side)
        .with("HEADER_WORDS", HEADER_WORDS)
        .with("LAYOUT_WORDS", LAYOUT_WORDS)
        .with("SLOTS", plan.slots.len())
        .with("FIRST_SLOTS", vector("u32", first_slots))
        .with("PROPOSALS", effort.proposals)
        .with("FINALISTS", effort.finalists)
        .with("HAS_TRIALS", effort.trial.is_some())
        .with("COMPARES_FITS", effort.compares_fits())
        .with("CANDIDATE_BITS", CANDIDATE_BITS)
        .with("SHARED", SHARED)
        .with("METRIC", vector("f32", plan.metric))
        .with("ROOTS", vector("f32", plan.roots))
        .with("GROWTH", vector("f32", plan.growth().map(f64::from)))
        .with("MEAN_WEIGHT", f64::from(plan.mean_weight()))
        .with("BY_ALPHA", plan.by_alpha)
        .with("LINEAR_BIAS", f64::from(LINEAR_BIAS))
        .with("MOVED_PENALTY", MOVED_PENALTY)
}
