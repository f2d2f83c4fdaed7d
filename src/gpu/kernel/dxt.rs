//! The passes of the DXT family, and the values that its shaders ask for.

use super::compose::{Definitions, vector};
use super::pass::{Groups, Pass, Source, encoder_definitions};
use super::tables::TABLES;
use crate::format::dxt::{Layout, SubBlock, color_moves, ramp_moves};
use crate::format::{AlphaRounding, EncodeParams, Quality};

/// The blocks that one workgroup of the optimal search takes. A block can need 1,200 loop
/// iterations, and some drivers silently end an invocation's loops after 65,535:
/// <https://github.com/bminor/mesa-mesa/blob/02903e150ef94f2042a423184a3362142c321165/src/gallium/auxiliary/gallivm/lp_bld_limits.h>
pub(super) const OPTIMAL_GROUP_BLOCKS: u32 = 32;

/// One pass writes all sub-blocks, except that at `best` each ramp gets a pass of its own.
pub(super) fn encode_passes(layout: Layout, params: &EncodeParams, source: Source) -> Vec<Pass> {
    let definitions = definitions(layout, params, source);
    let (mut passes, mut others) = (Vec::new(), Vec::new());
    for (slot, &sub_block) in layout.sub_blocks().iter().enumerate() {
        if matches!(sub_block, SubBlock::Ramp(_)) && ramp_moves::finds_optimum(params.ramp_effort())
        {
            let definitions = writing(&[sub_block], definitions.clone())
                .with("GROUP_BLOCKS", OPTIMAL_GROUP_BLOCKS)
                .with("RAMP_SLOT", slot);
            let pass = Pass::new("dxt/ramp/optimal", &definitions);
            passes.push(Pass { groups: Groups::Blocks(OPTIMAL_GROUP_BLOCKS), ..pass });
        } else {
            others.push(sub_block);
        }
    }
    if !others.is_empty() {
        passes.push(Pass::new("dxt/encode", &writing(&others, definitions)));
    }
    passes
}

pub(super) fn decode_pass(layout: Layout) -> Pass {
    let kind = |slot: usize| match layout.sub_blocks().get(slot) {
        None => "ABSENT".to_owned(),
        Some(SubBlock::Color) => "COLOR".to_owned(),
        Some(SubBlock::PunchThroughColor) => "PUNCH_THROUGH_COLOR".to_owned(),
        Some(SubBlock::Alpha4) => "ALPHA4".to_owned(),
        Some(SubBlock::Ramp(channel)) => format!("RAMP + {channel}u"),
    };
    let definitions = Definitions::default().with("FIRST", kind(0)).with("SECOND", kind(1));
    Pass::new("dxt/decode", &definitions.with("SIGNED", layout.is_signed()))
}

/// Adds the switches that say which sub-blocks a pass writes.
fn writing(sub_blocks: &[SubBlock], definitions: Definitions) -> Definitions {
    let has = |sub_block| sub_blocks.contains(&sub_block);
    definitions
        .with("COLOR", has(SubBlock::Color) || has(SubBlock::PunchThroughColor))
        .with("ALPHA4", has(SubBlock::Alpha4))
        .with("RED_RAMP", has(SubBlock::Ramp(0)))
        .with("GREEN_RAMP", has(SubBlock::Ramp(1)))
        .with("ALPHA_RAMP", has(SubBlock::Ramp(3)))
}

fn definitions(layout: Layout, params: &EncodeParams, source: Source) -> Definitions {
    let searches = params.quality != Quality::Fast;
    let unsearched = ramp_moves::unsearched_range(layout, params.ramp_effort());
    let scale = ramp_moves::Scale::new(layout, params.ramp_effort());
    let starts = TABLES.dxt.color_moves[usize::from(params.punch_through())];
    let moves = |is_wide| {
        let (list, count) = ramp_moves::choose(params.ramp_effort(), is_wide);
        vector("u32", [0, count].map(|offset| TABLES.dxt.ramp_moves[list] + offset))
    };
    encoder_definitions(params, source)
        .with("ROUND_ALPHA", params.alpha_rounding == AlphaRounding::Nearest)
        .with("TRUNCATE_ALPHA", params.alpha_rounding == AlphaRounding::Truncate)
        .with("DITHER_ALPHA", params.alpha_rounding == AlphaRounding::Dither)
        .with("SEARCH_COLOR", searches || !params.weighs_evenly())
        .with("PUNCH_THROUGH", params.punch_through())
        .with("ALPHA_CUTOFF", params.alpha_cutoff)
        .with("WEIGHT_BY_ALPHA", params.weight_by_alpha)
        .with("CHANNEL_WEIGHTS", vector("f32", params.channel_weights))
        .with("ROUNDS", params.quality as u32 + 1)
        .with("COLOR_MOVES", vector("u32", starts))
        .with("SMOOTH_RANGE", color_moves::SMOOTH_RANGE)
        .with("THREE_COLOR_INSET", color_moves::THREE_COLOR_INSET)
        .with("SIGNED", layout.is_signed())
        .with("UNROUNDED", layout.is_unrounded())
        .with("BOTTOM", scale.bottom)
        .with("UNIT", scale.unit)
        .with("SEARCH_ROUNDED", unsearched.is_some() && !layout.is_unrounded())
        .with("SEARCH_UNROUNDED", unsearched.is_some() && layout.is_unrounded())
        .with("UNSEARCHED_RANGE", unsearched.unwrap_or(255))
        .with("LOSSLESS_RANGE", ramp_moves::LOSSLESS_RANGE)
        .with("WIDE_RANGE", ramp_moves::WIDE_RANGE)
        .with("NARROW_MOVES", moves(false))
        .with("WIDE_MOVES", moves(true))
}
