//! The passes of BC6H, and the values that its shaders ask for.

use super::compose::Definitions;
use super::pass::{Pass, Source, encoder_definitions};
use super::tables::TABLES;
use crate::format::{EncodeParams, Format, Quality};

pub(super) fn encode_passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    let definitions = with_format(encoder_definitions(params, source), params.format);
    vec![Pass::new("bc6h/encode", &definitions)]
}

pub(super) fn decode_pass(format: Format) -> Pass {
    Pass::new("bc6h/decode_band", &with_format(Definitions::default(), format))
}

pub(super) fn blocks_per_submission(quality: Quality) -> u32 {
    match quality {
        Quality::Fast => 1 << 17,
        Quality::Balanced => 1 << 16,
        Quality::Best => 1 << 15,
    }
}

fn with_format(definitions: Definitions, format: Format) -> Definitions {
    definitions
        .with("IS_SIGNED", format.info().is_signed)
        .with("LAYOUTS", TABLES.bc6h.layouts)
        .with("PARTITIONS", TABLES.bc7.partitions)
}
