//! The pass of the ASTC decoder, and its tables.

use bytemuck::cast_slice;

use super::compose::Definitions;
use super::pass::Pass;
use crate::format::Footprint;
use crate::format::astc::decoding::{
    Alphabet, DECODING, ERROR_COLOR, MAX_ENDPOINT_VALUES, packed_waves,
};

/// The name and the bytes of each table that all footprints share. Each is whole words.
fn shared_tables() -> [(&'static str, &'static [u8]); 6] {
    [
        ("BLOCK_MODES", cast_slice(&DECODING.modes)),
        ("WEIGHT_ALPHABETS", cast_slice(&DECODING.weights)),
        ("ENDPOINT_ALPHABETS", cast_slice(&DECODING.endpoints)),
        ("ENDPOINT_RANGES", DECODING.endpoint_ranges.as_flattened()),
        ("TRITS", DECODING.trits.as_flattened()),
        ("QUINTS", DECODING.quints.as_flattened()),
    ]
}

/// The shared tables, and then the footprint's partition patterns.
pub(super) fn tables(footprint: Footprint) -> Vec<u32> {
    let mut bytes = shared_tables().map(|table| table.1).concat();
    bytes.extend_from_slice(cast_slice(&packed_waves(footprint)));
    bytemuck::pod_collect_to_vec(&bytes)
}

pub(super) fn pass() -> Pass {
    Pass::new("astc/decode/band", &with_tables(Definitions::default()))
}

/// Defines what the decoder's shaders ask for.
pub(super) fn with_tables(definitions: Definitions) -> Definitions {
    let mut definitions = definitions
        .with("ALPHABET_WORDS", size_of::<Alphabet>() / 4)
        .with("MAX_ENDPOINT_VALUES", MAX_ENDPOINT_VALUES)
        .with("ERROR_COLOR", u32::from_le_bytes(ERROR_COLOR));
    let mut start = 0;
    for (name, bytes) in shared_tables() {
        (definitions, start) = (definitions.with(name, start), start + bytes.len() / 4);
    }
    definitions.with("WAVES", start)
}
