//! The passes of the ASTC encoder, and the values that its shaders ask for.

use std::ops::RangeInclusive;

use super::pass::{GROUP_BLOCKS, Pass, Source, encoder_definitions};
use crate::format::EncodeParams;

pub(super) fn encode_passes(params: &EncodeParams, source: Source) -> Vec<Pass> {
    vec![Pass::new("astc/encode", &encoder_definitions(params, source))]
}

/// The words at binding 0. There is at least one.
pub(super) fn encoder_tables(_params: &EncodeParams) -> Vec<u32> {
    vec![0]
}

/// The fewest and the most blocks that a workgroup of any pass takes.
pub(super) fn group_blocks(_params: &EncodeParams) -> RangeInclusive<u32> {
    GROUP_BLOCKS..=GROUP_BLOCKS
}

/// The bytes of the scratch buffer for each block, after its header. There is at least one word.
pub(super) fn scratch_block_bytes(_params: &EncodeParams) -> u64 {
    4
}
