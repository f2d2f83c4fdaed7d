//! The passes of rate-distortion optimisation, and the values that its shaders ask for.

use super::compose::{Definitions, vector};
use super::pass::{Groups, Pass, Source, encoder_definitions};
use super::uastc::with_hints;
use super::{bc7, uastc_tables};
use crate::format::EncodeParams;
use crate::format::rdo::{CHUNK_BLOCKS, Part, PartPlan, tuning};
use crate::format::uastc::modes::WEIGHT_FACTORS;
use crate::format::uastc::search::RDO_HINTS;

/// What the scratch buffer holds for each block: a `Record` of `shaders/rdo/scratch.wgsl`.
pub(super) const RECORD_BYTES: u64 = 96;
/// A workgroup takes a whole chunk, and so much memory that a core runs only about four.
pub(super) const FILLING_CHUNKS: u32 = 256;

/// The parts of a block take turns in the scratch buffer.
pub(super) fn passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let common = encoder_definitions(params, source)
        .with("IS_ASTC", false)
        .with("CHUNK_BLOCKS", CHUNK_BLOCKS);
    let mut passes = vec![Pass { groups: Groups::Chunks, ..Pass::new("rdo/repeats", &common) }];
    for plan in PartPlan::all(params) {
        let definitions = definitions(&plan, common.clone());
        let polish = |ring| Pass::new("rdo/polish", &definitions.clone().with("RING", ring));
        passes.push(Pass::new("rdo/survey", &definitions));
        passes.push(Pass { groups: Groups::Chunks, ..Pass::new("rdo/select", &definitions) });
        passes.push(polish("LEVELS"));
        passes.extend(plan.part.has_ends().then(|| polish("ENDS")));
        if plan.part == Part::Uastc {
            passes.push(Pass::new("rdo/hints", &with_hints(definitions.clone(), &RDO_HINTS)));
        }
        passes.push(Pass::new("rdo/store", &definitions));
    }
    passes
}

fn definitions(plan: &PartPlan, definitions: Definitions) -> Definitions {
    let part = plan.part;
    let file = match part {
        Part::Color | Part::PunchThroughColor => "rdo/color",
        Part::Alpha4 => "rdo/alpha4",
        Part::Ramp => "rdo/ramp",
        Part::Bc7 => "rdo/bc7",
        Part::Uastc => "rdo/uastc",
    };
    let with_tables =
        if part == Part::Uastc { uastc_tables::with_tables } else { bc7::with_tables };
    with_tables(definitions)
        .with("PART", file)
        .with("CHANNELS", part.channels())
        .with("IS_WHOLE", part.is_whole())
        .with("IS_UASTC", part == Part::Uastc)
        .with("WEIGHT_FACTORS", vector("f32", [1, 2, 3, 4].map(|bits| WEIGHT_FACTORS[bits])))
        .with("PUNCH_THROUGH", part == Part::PunchThroughColor)
        .with("HAS_HOLES", part.has_holes())
        .with("HAS_PINS", part.has_pins())
        .with("MOVES", part.moves())
        .with("MOVE_BITS", vector("i32", part.move_bits()))
        .with("CLEAN_ERROR", part.clean_error())
        .with("HIDDEN_ERROR", plan.hidden_error)
        .with("INDEX_MASK", vector("u32", index_mask(part)))
        .with("SLOT", plan.slot)
        .with("CHANNEL", plan.channel)
        .with("ALPHA_CUTOFF", plan.alpha_cutoff)
        .with("BY_ALPHA", plan.by_alpha)
        .with("WEIGHTS", vector("f32", plan.weights))
        .with("WEIGHT_SHIFT", plan.weight_shift)
        .with("ROOTS", vector("f32", plan.roots))
        .with("SHARE", plan.share)
        .with("WINDOW", plan.window)
        .with("COPY", tuning::COPY)
        .with("REFIT", tuning::REFIT)
        .with("REINDEX", tuning::REINDEX)
        .with("STAY", tuning::STAY)
        .with("COLUMNS", tuning::COLUMNS)
        .with("RECENT", tuning::RECENT)
        .with("ECHO_SAVING", tuning::ECHO_SAVING)
        .with("NEIGHBOURS", tuning::NEIGHBOURS)
        .with("MEMBERS", tuning::MEMBERS)
        .with("PATTERN_LENGTH", tuning::PATTERN_LENGTH)
        .with("PLAIN_CARE", tuning::PLAIN_CARE)
        .with("CALM", tuning::CALM)
        .with("NOISE", tuning::NOISE)
        .with("FAINT", tuning::FAINT)
        .with("DRIFT_WEIGHT", tuning::DRIFT_WEIGHT)
        .with("SOFT_SPAN", tuning::SOFT_SPAN)
        .with("CLEAN_PRICE_SHIFT", tuning::CLEAN_PRICE_SHIFT)
}

/// The bits that hold a part's indices, in each of its words.
fn index_mask(part: Part) -> [u32; 4] {
    let mask =
        (u128::MAX >> (128 - 8 * part.index_bytes())) << (8 * (part.bytes() - part.index_bytes()));
    [0, 32, 64, 96].map(|shift| (mask >> shift) as u32)
}
