//! The texels that share a line: all of a block's, or those on one side of a partition.

use fearless_simd::prelude::*;

use super::load::Texels;
use crate::cpu::lanes::{Float, Int, Short, each, float, rgb};
use crate::cpu::pairs::{Plane, spread, total};
use crate::cpu::short_float::real;

/// One of a block's `N` subsets.
#[derive(Clone, Copy)]
pub(super) struct Subset<S: Simd, const N: usize> {
    /// All ones for each of its texels, and 0 for the others.
    members: Plane<S>,
    pub count: Float<S>,
    /// The sum of its texels in each channel.
    pub sums: [Float<S>; 3],
}

/// `mask` has a bit for each of the subset's texels.
#[inline(always)]
pub(super) fn make_subset<S: Simd, const N: usize>(
    texels: &Texels<S>,
    mask: Int<S>,
) -> Subset<S, N> {
    let members = spread::<S>(mask);
    let count = if N == 1 { float(mask.token(), 16.0) } else { real::<S>(-total::<S>(&members)) };
    let mut subset = Subset { members, count, sums: [count; 3] };
    subset.sums =
        rgb!(c => real::<S>(total::<S>(&each!(i in 8 => subset.only(i, texels.planes[c][i])))));
    subset
}

// CPU only.

impl<S: Simd, const N: usize> Subset<S, N> {
    /// The last index of the palette.
    pub const LAST: i16 = if N == 1 { 15 } else { 7 };

    /// Keeps the values of those of a pair of texels that are in the subset, and clears the others.
    #[inline(always)]
    pub fn only(&self, pair: usize, values: Short<S>) -> Short<S> {
        if N == 1 { values } else { values & self.members[pair] }
    }
}
