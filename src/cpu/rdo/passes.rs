//! Runs the passes on one part of each block of a chunk.

use fearless_simd::prelude::*;

use super::bits::Bits;
use super::chunk::{Chunk, ENDS, LEVELS};
use super::hints::renew_hints;
use super::kind::{self, Kind};
use super::polish::polish_rings;
use super::select::select_parts;
use super::survey::survey_part;
use super::target::load_target;
use crate::cpu::lanes::stage;
use crate::format::Prepare;
use crate::format::rdo::{Part, PartPlan};

/// `blocks` are those of the chunk's texels.
#[inline(always)]
pub(super) fn optimize_parts<S: Simd>(
    simd: S,
    plan: &PartPlan,
    price: i32,
    chunk: &mut Chunk,
    blocks: &mut [u8],
) {
    match plan.part {
        Part::Color => run::<S, kind::Color>(simd, plan, price, chunk, blocks),
        Part::PunchThroughColor => {
            run::<S, kind::PunchThroughColor>(simd, plan, price, chunk, blocks)
        }
        Part::Alpha4 => run::<S, kind::Alpha4>(simd, plan, price, chunk, blocks),
        Part::Ramp => run::<S, kind::Ramp>(simd, plan, price, chunk, blocks),
        Part::Bc7 => run::<S, kind::Bc7>(simd, plan, price, chunk, blocks),
        Part::Uastc => run::<S, kind::Uastc>(simd, plan, price, chunk, blocks),
    }
}

fn run<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    price: i32,
    chunk: &mut Chunk,
    blocks: &mut [u8],
) {
    let (block_bytes, len) = (blocks.len() / chunk.texels.len(), K::PART.bytes());
    chunk.start(blocks.chunks(block_bytes).map(|block| {
        let mut bytes = [0; 16];
        bytes[..len].copy_from_slice(&block[8 * plan.slot..][..len]);
        Bits::from_le_bytes(bytes)
    }));
    stage!(simd, survey_parts::<S, K>(simd, plan, chunk));
    select_parts::<S, K>(simd, plan, price, chunk);
    polish_rings::<S, K>(simd, plan, chunk, LEVELS);
    if K::PART.has_ends() {
        polish_rings::<S, K>(simd, plan, chunk, ENDS);
    }
    if K::PART == Part::Uastc {
        renew_hints(simd, chunk, blocks.as_chunks().0);
    }
    for (block, bits) in blocks.chunks_mut(block_bytes).zip(&chunk.parts) {
        block[8 * plan.slot..][..len].copy_from_slice(&bits.to_le_bytes()[..len]);
    }
}

#[inline(always)]
fn survey_parts<S: Simd, K: Kind>(simd: S, plan: &PartPlan, chunk: &mut Chunk) {
    // The bits of a texel that the part is made from, so that equal neighbours are surveyed once.
    let mask = if K::CHANNELS == 1 && plan.prepare == Prepare::Nothing {
        255 << (8 * plan.channel)
    } else {
        !0
    };
    for (number, block) in chunk.texels.iter().enumerate() {
        let (before, bits) = (number.saturating_sub(1), chunk.parts[number]);
        let changes = block.iter().zip(&chunk.texels[before]).fold(0, |all, (a, b)| all | (a ^ b));
        let survey = match chunk.surveys.last() {
            Some(&last) if changes & mask == 0 && bits == chunk.parts[before] => last,
            _ => survey_part::<S, K>(plan, &load_target::<S, K>(simd, plan, block), bits),
        };
        chunk.surveys.push(survey);
    }
}
