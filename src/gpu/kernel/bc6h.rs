//! The passes of BC6H, and the values that its shaders ask for.

use super::compose::{Definitions, vector};
use super::pass::{Pass, Source, encoder_definitions};
use super::tables::TABLES;
use crate::format::bc6h::effort::{Effort, Search};
use crate::format::{EncodeParams, Format};

pub(super) fn encode_passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let search = Search::new(params.quality);
    let effort = |effort: Effort| vector("u32", [effort.starts, effort.rounds]);
    let definitions = with_format(encoder_definitions(params, source), params.format)
        .with("SPLIT_ABOVE", vector("f32", search.split_above))
        .with("TRIED", search.tried)
        .with("IS_THOROUGH", search.is_thorough)
        .with("QUICK", effort(Effort::QUICK))
        .with("THOROUGH", effort(Effort::THOROUGH))
        .with("STARTS", TABLES.bc6h.starts)
        .with("SLACKS", TABLES.bc6h.slacks)
        .with("SUMMARIES", vector("u32", TABLES.bc6h.summaries))
        .with("TOUR", TABLES.bc7.tours[0]);
    vec![Pass::new("bc6h/encode", &definitions)]
}

pub(super) fn decode_pass(format: Format) -> Pass {
    Pass::new("bc6h/decode_band", &with_format(Definitions::default(), format))
}

fn with_format(definitions: Definitions, format: Format) -> Definitions {
    definitions
        .with("IS_SIGNED", format.info().is_signed)
        .with("LAYOUTS", TABLES.bc6h.layouts)
        .with("PARTITIONS", TABLES.bc7.partitions)
}
