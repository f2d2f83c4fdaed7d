//! The vectors of the BC6H and BC7 encoders, which hold one block in each 32-bit lane.
//!
//! A lane has two 16-bit halves: two texels of one channel, or the two endpoints of a line. Work on
//! texels thus runs 16 bits wide, while `pmaddwd` sums it straight into the 32-bit lanes that the
//! work on whole blocks needs.

use fearless_simd::prelude::*;

use super::bytes::dot_words;
use super::lanes::{Int, Short, each, short};

/// One channel of a block. Element `i` has texels `2i` and `2i + 1`.
pub(super) type Plane<S> = [Short<S>; 8];

/// The lanes of the widest [`Int`].
pub(super) const MAX_BLOCKS: usize = 16;

/// Copies the lower half of each lane to both halves.
#[inline(always)]
pub(super) fn both<S: Simd>(value: Int<S>) -> Short<S> {
    first::<S>(value.bitcast())
}

#[inline(always)]
pub(super) fn first<S: Simd>(pair: Short<S>) -> Short<S> {
    pair.swizzle_dyn_within_blocks(S::u8s::from_fn(pair.token(), |i| (i & 13) as u8))
}

/// Copies the upper half of each lane to both halves.
#[inline(always)]
pub(super) fn second<S: Simd>(pair: Short<S>) -> Short<S> {
    pair.swizzle_dyn_within_blocks(S::u8s::from_fn(pair.token(), |i| (i & 15 | 2) as u8))
}

#[inline(always)]
pub(super) fn swapped<S: Simd>(pair: Short<S>) -> Short<S> {
    pair.swizzle_dyn_within_blocks(S::u8s::from_fn(pair.token(), |i| (i & 15 ^ 2) as u8))
}

/// The same two halves in every lane.
#[inline(always)]
pub(super) fn pair<S: Simd>(simd: S, first: i16, second: i16) -> Short<S> {
    Int::<S>::splat(simd, i32::from(first) & 0xffff | i32::from(second) << 16).bitcast()
}

/// The upper half of each lane, widened.
#[inline(always)]
pub(super) fn upper<S: Simd>(pair: Short<S>) -> Int<S> {
    pair.bitcast::<Int<S>>() >> 16
}

/// The products of the two halves, added.
#[inline(always)]
pub(super) fn dot<S: Simd>(a: Short<S>, b: Short<S>) -> Int<S> {
    dot_words::<S>(a, b).bitcast()
}

/// The sum over the 16 texels. That of either eight must fit in 16 bits.
#[inline(always)]
pub(super) fn total<S: Simd>(plane: &Plane<S>) -> Int<S> {
    let [a, b, c, d, e, f, g, h] = *plane;
    dot::<S>(a + b + c + d + (e + f + g + h), short(a.token(), 1))
}

/// The sum of the products of two planes.
#[inline(always)]
pub(super) fn inner<S: Simd>(p: &Plane<S>, q: &Plane<S>) -> Int<S> {
    let mut sum = dot::<S>(p[0], q[0]);
    for i in 1..8 {
        sum += dot::<S>(p[i], q[i]);
    }
    sum
}

/// The least value, in both halves.
#[inline(always)]
pub(super) fn least<S: Simd>(plane: &Plane<S>) -> Short<S> {
    let [a, b, c, d, e, f, g, h] = *plane;
    let low = a.min(b).min(c.min(d)).min(e.min(f).min(g.min(h)));
    low.min(swapped::<S>(low))
}

/// The greatest value, in both halves.
#[inline(always)]
pub(super) fn greatest<S: Simd>(plane: &Plane<S>) -> Short<S> {
    let [a, b, c, d, e, f, g, h] = *plane;
    let high = a.max(b).max(c.max(d)).max(e.max(f).max(g.max(h)));
    high.max(swapped::<S>(high))
}

/// All ones for each texel whose bit is set, and 0 for the others.
#[inline(always)]
pub(super) fn spread<S: Simd>(bits: Int<S>) -> Plane<S> {
    let bits = both::<S>(bits);
    each!(i in 8 => {
        let own = pair(bits.token(), 1 << (2 * i), (2_u16 << (2 * i)).cast_signed());
        (bits & own).simd_eq(own).to_vector()
    })
}

/// `yes` in the lanes of a mask, and `no` in the others.
#[inline(always)]
pub(super) fn choose<S: Simd>(mask: S::mask32s, yes: Short<S>, no: Short<S>) -> Short<S> {
    mask.select(yes.bitcast::<Int<S>>(), no.bitcast::<Int<S>>()).bitcast()
}
