//! The texels that share a line: all of a block's, or those on one side of a partition.

use fearless_simd::prelude::*;

use super::load::{Plane, Texels};
use crate::cpu::lanes::{Float, Int, each, float, rgb};
use crate::cpu::short_float::real;

/// One of a block's `N` subsets.
#[derive(Clone, Copy)]
pub(super) struct Subset<S: Simd, const N: usize> {
    /// All ones for each of its texels, and 0 for the others.
    members: [Int<S>; 16],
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
    let members = each!(i in 16 => mask << (31 - i as u32) >> 31);
    let count = -real::<S>(total::<S, _>(&members));
    let count = if N == 1 { float(mask.token(), 16.0) } else { count };
    let mut subset = Subset { members, count, sums: [count; 3] };
    subset.sums = rgb!(c => total::<S, _>(&each!(i in 16 => subset.only(i, texels.planes[c][i]))));
    subset
}

// CPU only.

impl<S: Simd, const N: usize> Subset<S, N> {
    /// The last index of the palette.
    pub const LAST: f32 = if N == 1 { 15.0 } else { 7.0 };

    /// The value if this texel is in the subset, and otherwise 0.
    #[inline(always)]
    pub fn only(&self, texel: usize, value: Float<S>) -> Float<S> {
        if N == 1 { value } else { (value.bitcast::<Int<S>>() & self.members[texel]).bitcast() }
    }
}

#[inline(always)]
pub(super) fn total<S: Simd, V: SimdBase<S>>(plane: &[V; 16]) -> V {
    let rows = each!(x in 4 => plane[x] + plane[x + 4] + (plane[x + 8] + plane[x + 12]));
    rows[0] + rows[1] + (rows[2] + rows[3])
}

/// The sum of the products of two planes.
#[inline(always)]
pub(super) fn inner<S: Simd>(p: &Plane<S>, q: &Plane<S>) -> Float<S> {
    let mut sums = [p[0] * q[0], p[1] * q[1]];
    for i in 2..16 {
        sums[i % 2] = p[i].mul_add(q[i], sums[i % 2]);
    }
    sums[0] + sums[1]
}
