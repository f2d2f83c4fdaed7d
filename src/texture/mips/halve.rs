//! The box filter where it is the mean of 2×2 texels, which is nearly all the work of most chains.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::light::{self, Curve, LANES, Light};

#[inline(always)]
pub(super) fn row<S: Simd>(simd: S, light: Light, [top, bottom]: [&[u8]; 2], out: &mut [u8]) {
    let mut done = 0;
    // The usual case gets a loop of its own, free of branches on the settings and the length.
    if light == Light::USUAL {
        let [top, bottom] = [top, bottom].map(|row| row.as_chunks::<{ 8 * LANES }>().0);
        for ((top, bottom), out) in
            top.iter().zip(bottom).zip(out.as_chunks_mut::<{ 4 * LANES }>().0)
        {
            group(simd, Light::USUAL, [top, bottom], out);
        }
        done = 8 * LANES * top.len();
    }
    let pairs = top[done..].chunks(8 * LANES).zip(bottom[done..].chunks(8 * LANES));
    for ((top, bottom), out) in pairs.zip(out[done / 2..].chunks_mut(4 * LANES)) {
        group(simd, light, [top, bottom], out);
    }
}

#[inline(always)]
fn group<S: Simd>(simd: S, light: Light, [top, bottom]: [&[u8]; 2], out: &mut [u8]) {
    let ((a, b), (c, d)) = (evens_and_odds(simd, top), evens_and_odds(simd, bottom));
    let keeps_flat = matches!(light.curve, Curve::Linear | Curve::Srgb);
    if keeps_flat && ((a ^ b) | (a ^ c) | (a ^ d)).simd_eq(0).all_true() {
        return light::write(a, out);
    }
    let top = light::add(light.load(a), light.load(b));
    let bottom = light::add(light.load(c), light.load(d));
    light::write(light.store(light::add(top, bottom), 4.0), out);
}

#[inline(always)]
fn evens_and_odds<S: Simd>(simd: S, rgba: &[u8]) -> (i32x16<S>, i32x16<S>) {
    let (left, right) = rgba.split_at(rgba.len().min(4 * LANES));
    light::read(simd, left).deinterleave(light::read(simd, right))
}
