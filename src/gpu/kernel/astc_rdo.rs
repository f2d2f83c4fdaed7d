//! The passes of rate-distortion optimisation in ASTC, and the tables and values that they ask for.

use bytemuck::{cast_slice, pod_collect_to_vec};

use super::astc_decode;
use super::compose::{Definitions, vector};
use super::pass::{GROUP_BLOCKS, Groups, Pass, Source, encoder_definitions};
use crate::format::astc::decimation::{NEAREST_VALUES, shares};
use crate::format::astc::quantizers::digit_codes;
use crate::format::rdo::CHUNK_BLOCKS;
use crate::format::rdo::astc::{self, AstcPlan};
use crate::format::rdo::tuning::{COLUMNS, SOFT_SPAN};
use crate::format::{EncodeParams, Footprint};

/// What the scratch buffer holds for each block: a `Record` of `shaders/rdo/astc/scratch.wgsl`.
pub(super) const RECORD_BYTES: u64 = 160;
/// The blocks of each chunk that one pass of the selection takes. It has an invocation for each
/// column and move, and those also load and store a block each.
const STEPS: u32 = 2 * COLUMNS as u32;

pub(super) fn passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let definitions = definitions(params, source);
    let pass = |entry, groups| Pass { groups, ..Pass::new(entry, &definitions) };
    let mut passes = vec![
        pass("rdo/repeats", Groups::Chunks),
        Pass::new("rdo/astc/survey", &definitions),
        pass("rdo/astc/screen", Groups::Layers(GROUP_BLOCKS, COLUMNS as u32)),
    ];
    passes.extend(vec![pass("rdo/astc/select", Groups::Chunks); (CHUNK_BLOCKS / STEPS) as usize]);
    passes.push(Pass::new("rdo/astc/store", &definitions));
    passes
}

/// The words at binding 0: the decoder's tables, and then those for making weights.
pub(super) fn tables(footprint: Footprint) -> Vec<u32> {
    let own = own_tables(footprint).into_iter().flat_map(|table| table.1);
    astc_decode::tables(footprint).into_iter().chain(own).collect()
}

/// The name and the words of each table. Their lengths are the same in every footprint, so all
/// footprints share their shaders.
fn own_tables(footprint: Footprint) -> [(&'static str, Vec<u32>); 4] {
    let tables: [(_, &[u8]); 4] = [
        ("NEAREST_VALUES", NEAREST_VALUES.as_flattened()),
        ("SHARES_ACROSS", cast_slice(shares(footprint.width))),
        ("SHARES_DOWN", cast_slice(shares(footprint.height))),
        ("DIGIT_CODES", &[digit_codes(3), digit_codes(5)].concat()),
    ];
    tables.map(|(name, bytes)| (name, pod_collect_to_vec(bytes)))
}

fn definitions(params: &EncodeParams, source: Source) -> Definitions {
    let (plan, footprint) = (AstcPlan::new(params), params.format.footprint());
    let mut definitions = astc_decode::with_tables(encoder_definitions(params, source));
    let mut start = astc_decode::tables(footprint).len();
    for (name, words) in own_tables(footprint) {
        (definitions, start) = (definitions.with(name, start), start + words.len());
    }
    definitions
        .with("IS_ASTC", true)
        .with("CHUNK_BLOCKS", CHUNK_BLOCKS)
        .with("STEPS", STEPS)
        .with("COLUMNS", COLUMNS)
        .with("WINDOW", plan.window)
        .with("BY_ALPHA", plan.by_alpha)
        .with("WEIGHTS", vector("i32", plan.weights))
        .with("WEIGHT_SHIFT", plan.weight_shift)
        .with("ROOTS", vector("i32", plan.roots))
        .with("SHARE", plan.share)
        .with("COPY_BITS", astc::COPY_BITS)
        .with("REINDEX_BITS", astc::REINDEX_BITS)
        .with("STAY_BITS", astc::STAY_BITS)
        .with("FORBIDDEN", astc::FORBIDDEN)
        .with("WORST_TEXEL", astc::WORST_TEXEL)
        .with("SMOOTH", astc::SMOOTH)
        .with("GRAINY", astc::GRAINY)
        .with("OWN_PER_GRAIN", astc::OWN_PER_GRAIN)
        .with("FAINT", astc::FAINT)
        .with("SOFT_SPAN", SOFT_SPAN)
}
