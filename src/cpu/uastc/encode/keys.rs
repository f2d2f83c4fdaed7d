//! What the stages of the search hand to each other.
//!
//! A *candidate* is 10 bits: the mode above 5 bits for its variant. A *key* is `error << 10 |
//! candidate`, so the least key is the best whatever the order of the work. A *job* is `block << 10
//! | candidate`.

use fearless_simd::prelude::*;

use crate::cpu::lanes::Int;
use crate::cpu::lines::batch::Batch;
use crate::format::bc7::metric::Metric;
use crate::format::uastc::modes::MODES;
use crate::format::uastc::search::{SHORTLIST, Search};

pub(super) const CANDIDATE_BITS: u32 = 10;
pub(super) const CANDIDATE: u32 = (1 << CANDIDATE_BITS) - 1;
/// The key of nothing, which every candidate beats.
pub(super) const NO_KEY: u32 = u32::MAX;

#[inline(always)]
pub(super) fn make_key<S: Simd>(error: Int<S>, candidate: Int<S>) -> S::u32s {
    let error = error.max(0).min((NO_KEY >> CANDIDATE_BITS) as i32 - 1);
    (error << CANDIDATE_BITS | candidate).cast_unsigned()
}

/// Enters a key in a sorted list, by insertion. The greatest drops out.
#[inline(always)]
pub(super) fn enter(list: &mut [u32], mut key: u32) {
    for kept in list {
        (*kept, key) = (key.min(*kept), key.max(*kept));
    }
}

// CPU only.

/// What all blocks of a run have in common.
pub(super) struct Plan {
    pub search: &'static Search,
    pub metric: Metric,
    pub is_srgb: bool,
}

/// A batch of blocks, and the state of their search.
#[derive(Default)]
pub(super) struct Scratch {
    pub batch: Batch,
    /// The least keys of each block, in order: predicted at first, and then from the trials.
    pub shortlists: Vec<[u32; SHORTLIST]>,
    /// The error of making each block grey, with its evenness in the five bits below that.
    pub traits: Vec<i32>,
    /// The key of what the output holds.
    pub stored: Vec<u32>,
    /// The jobs for each mode.
    pub jobs: [Vec<u32>; MODES.len()],
    /// The blocks that wait for each search of the partitions.
    pub splits: [Vec<u32>; 3],
}
