//! One channel of a block, with a texel in each lane. `exact.rs` says what its floats may hold.

use fearless_simd::{f32x4, f32x16, i32x4, prelude::*, u32x16};

pub(super) type Plane<S> = f32x16<S>;
/// A plane for each channel of a part. The planes after those mean nothing.
pub(super) type Planes<S> = [Plane<S>; 4];

#[inline(always)]
pub(super) fn filled<S: Simd>(simd: S, value: f32) -> Plane<S> {
    Plane::splat(simd, value)
}

#[inline(always)]
pub(super) fn total<S: Simd>(plane: Plane<S>) -> f32 {
    quarter_sums(plane).reduce_sum()
}

/// The totals of four planes, which costs little more than two on their own.
#[inline(always)]
pub(super) fn totals<S: Simd>([a, b, c, d]: Planes<S>) -> f32x4<S> {
    let (a, b, c, d) = (quarter_sums(a), quarter_sums(b), quarter_sums(c), quarter_sums(d));
    let (ab, cd) = (a.unzip_low(b) + a.unzip_high(b), c.unzip_low(d) + c.unzip_high(d));
    ab.unzip_low(cd) + ab.unzip_high(cd)
}

#[inline(always)]
pub(super) fn whole_totals<S: Simd>(planes: Planes<S>) -> [i32; 4] {
    totals(planes).to_int::<i32x4<S>>().to_array()
}

/// One channel of RGBA8 texels.
#[inline(always)]
pub(super) fn unpack_plane<S: Simd>(texels: u32x16<S>, channel: usize) -> Plane<S> {
    (texels >> (8 * channel as u32) & 255).cast_signed().to_float()
}

#[inline(always)]
fn quarter_sums<S: Simd>(plane: Plane<S>) -> f32x4<S> {
    let (low, high) = plane.split();
    let (low, high) = (low + high).split();
    low + high
}
