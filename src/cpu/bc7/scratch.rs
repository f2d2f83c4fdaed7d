//! What the passes of the search hand to each other: each block's best candidates so far, and the
//! lists of the work that is waiting.
//!
//! A *candidate* is 9 bits: the mode in bits 6 to 8, and in bits 0 to 5 its partition, or its
//! rotation and index selection. A *key* is `error << 9 | candidate`, so the least key is the best
//! whatever the order of the work. A *job* is `block << 9 | candidate`.

use fearless_simd::prelude::*;

use crate::cpu::lanes::Int;
use crate::cpu::lines::batch::Batch;
use crate::format::bc7::rounds::LEADERS;

pub(super) const CANDIDATE_BITS: u32 = 9;
pub(super) const CANDIDATE: u32 = (1 << CANDIDATE_BITS) - 1;
/// The key of nothing, which every candidate beats.
pub(super) const NO_KEY: u32 = u32::MAX;

/// A batch of blocks, and the state of their search.
#[derive(Default)]
pub(super) struct Scratch {
    pub batch: Batch,
    /// The key of what the output holds.
    pub stored: Vec<u32>,
    /// The least keys of this round, in order.
    pub leaders: Vec<[u32; LEADERS]>,
    /// The jobs for each mode.
    pub jobs: [Vec<u32>; 8],
    /// The blocks that wait for each search of the partitions.
    pub splits: [Vec<u32>; 3],
}

#[inline(always)]
pub(super) fn make_key<S: Simd>(error: Int<S>, candidate: Int<S>) -> S::u32s {
    (error.min((NO_KEY >> CANDIDATE_BITS) as i32 - 1) << CANDIDATE_BITS | candidate).cast_unsigned()
}

/// Enters a key among a block's leaders, by insertion.
#[inline(always)]
pub(super) fn rank(leaders: &mut [u32; LEADERS], mut key: u32) {
    for leader in leaders {
        (*leader, key) = (key.min(*leader), key.max(*leader));
    }
}

/// Lists a block for the mode of a key or a candidate.
#[inline(always)]
pub(super) fn add_job(jobs: &mut [Vec<u32>; 8], block: u32, key: u32) {
    jobs[(key >> 6 & 7) as usize].push(block << CANDIDATE_BITS | key & CANDIDATE);
}

// CPU only.

/// The key of each lane's stored block.
#[inline(always)]
pub(super) fn stored_keys<S: Simd>(scratch: &Scratch, blocks: Int<S>) -> S::u32s {
    S::u32s::from_fn(blocks.token(), |lane| scratch.stored[blocks[lane] as usize])
}
