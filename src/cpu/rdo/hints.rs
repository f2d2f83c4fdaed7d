//! Gives new hints to the UASTC blocks that have changed.
//!
//! Blocks that share their endpoints share their hints too, since those lie in the same run of bytes.
//! The hints are chosen for the first block of the ring.

use fearless_simd::prelude::*;

use super::chunk::{Chunk, ENDS, ring};
use crate::cpu::uastc::fields::mode_of;
use crate::cpu::uastc::hints::add_hints;
use crate::format::uastc::modes::{MODES, SOLID};
use crate::format::uastc::search::RDO_HINTS;

/// `encoded` are the blocks as the encoder made them.
#[inline(always)]
pub(super) fn renew_hints<S: Simd>(simd: S, chunk: &mut Chunk, encoded: &[[u8; 16]]) {
    let mut blocks: Vec<_> = chunk.parts.iter().map(|bits| bits.to_le_bytes()).collect();
    let is_stale = |&at: &usize| {
        chunk.links[at][ENDS].is_first
            && blocks[at] != encoded[at]
            && mode_of(chunk.parts[at]) != SOLID
    };
    let firsts: Vec<_> = (0..blocks.len()).filter(is_stale).map(|at| at as u32).collect();
    let texels: Vec<_> =
        firsts.iter().map(|&at| bytemuck::cast(chunk.texels[at as usize])).collect();
    add_hints(simd, (&texels, &firsts), &RDO_HINTS, &mut blocks);
    for first in firsts {
        let bits = u128::from_le_bytes(blocks[first as usize]);
        let mask = u128::from(MODES[mode_of(bits)].hint_mask());
        for member in ring(&chunk.links, ENDS, first as usize) {
            chunk.parts[member] = chunk.parts[member] & !mask | bits & mask;
        }
    }
}
