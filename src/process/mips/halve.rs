//! The fast path of the box filter, where each new texel is the mean of 2×2 old ones. It does
//! nearly all the work for most mip chains.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::space::{self, Curve, FilterSpace, LANES};

#[inline(always)]
pub(super) fn row<S: Simd>(simd: S, space: FilterSpace, [top, bottom]: [&[u8]; 2], out: &mut [u8]) {
    let mut done = 0;
    // Straight sRGB is the usual case, so it gets a loop with no branches on settings or length.
    if space == FilterSpace::STRAIGHT_SRGB {
        let [top, bottom] = [top, bottom].map(|row| row.as_chunks::<{ 8 * LANES }>().0);
        for ((top, bottom), out) in
            top.iter().zip(bottom).zip(out.as_chunks_mut::<{ 4 * LANES }>().0)
        {
            group(simd, FilterSpace::STRAIGHT_SRGB, [top, bottom], out);
        }
        done = 8 * LANES * top.len();
    }
    let pairs = top[done..].chunks(8 * LANES).zip(bottom[done..].chunks(8 * LANES));
    for ((top, bottom), out) in pairs.zip(out[done / 2..].chunks_mut(4 * LANES)) {
        group(simd, space, [top, bottom], out);
    }
}

#[inline(always)]
fn group<S: Simd>(simd: S, space: FilterSpace, [top, bottom]: [&[u8]; 2], out: &mut [u8]) {
    let ((a, b), (c, d)) = (evens_and_odds(simd, top), evens_and_odds(simd, bottom));
    let keeps_solid = matches!(space.curve, Curve::Linear | Curve::Srgb);
    if keeps_solid && ((a ^ b) | (a ^ c) | (a ^ d)).simd_eq(0).all_true() {
        return space::write(a, out);
    }
    let top = space::add(space.load(a), space.load(b));
    let bottom = space::add(space.load(c), space.load(d));
    space::write(space.store(space::add(top, bottom), 4.0), out);
}

#[inline(always)]
fn evens_and_odds<S: Simd>(simd: S, rgba: &[u8]) -> (i32x16<S>, i32x16<S>) {
    let (left, right) = rgba.split_at(rgba.len().min(4 * LANES));
    space::read(simd, left).deinterleave(space::read(simd, right))
}
