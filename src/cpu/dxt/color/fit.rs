//! The first fit of a colour sub-block: a range fit with one least-squares refinement.
//!
//! It finds an axis through the colours, assigns indices by each texel's position along it, solves
//! for the endpoints that best suit those indices, and then assigns the final indices.
//! Every value fits in a 16-bit lane.

#![expect(clippy::needless_range_loop, reason = "a texel's number indexes three planes")]

use fearless_simd::prelude::*;

use super::solid::fill_solid;
use crate::cpu::exact::{dot, fraction, peak, scale, shift_down};
use crate::cpu::lanes::{Bits, Short, rgb, short, stage};
use crate::cpu::prefetch::{PrefetchSpan, Prefetcher};
use crate::cpu::texels::Texels;

type Rgb<S> = [Short<S>; 3];

/// Returns the sub-block, and a mask of the lanes whose block is one solid colour. `punch_through`
/// allows the three-colour mode, which only DXT1 has.
#[inline(always)]
pub(in crate::cpu) fn fit_color<S: Simd>(
    simd: S,
    texels: &Texels<S>,
    punch_through: bool,
    prefetcher: &mut Prefetcher,
) -> (Bits<S>, u64) {
    stage!(simd, {
        let first = rgb!(c => texels[c][0]);
        let (mut low, mut high, mut sum) = (first, first, first);
        for i in 1..16 {
            low = rgb!(c => low[c].min(texels[c][i]));
            high = rgb!(c => high[c].max(texels[c][i]));
            sum = rgb!(c => sum[c] + texels[c][i]);
        }
        let range = rgb!(c => high[c] - low[c]);
        let is_solid = (range[0] | range[1] | range[2]).simd_eq(0);
        let mut bits = [short(simd, 0); 4];
        if !is_solid.all_true() {
            let axis = find_axis::<S>(texels, range, sum);
            let (start, end) = solve_endpoints::<S>(texels, axis, sum, prefetcher.half(simd));
            bits = assign_indices::<S>(texels, quantize_endpoints::<S>(start, end));
        }
        let use_table = is_solid | bits[0].simd_eq(bits[1]);
        if use_table.any_true() {
            fill_solid::<S>(&mut bits, use_table, rgb!(c => (sum[c] + 8) >> 4), punch_through);
        }
        (bits, is_solid.to_bitmask())
    })
}

/// Estimates the principal axis. The texels are split at the mean of the channel with the widest
/// range, and the axis runs from the mean of the lower group to the mean of the upper one. It is
/// scaled to at most 42 in each channel, so that a texel's projection fits in 16 bits.
#[inline(always)]
fn find_axis<S: Simd>(texels: &Texels<S>, range: Rgb<S>, sum: Rgb<S>) -> Rgb<S> {
    let green = range[1].simd_ge(range[0].max(range[2]));
    let red = range[0].simd_ge(range[2]);
    let mean = green.select(sum[1], red.select(sum[0], sum[2])) >> 4;
    // The sizes of the two groups multiply to at most 64, so the unscaled axis is at most 64 times
    // the range.
    let factor = fraction::<S>(21, peak(range).max(1) << 5);
    let mut count = short(mean.token(), 0);
    let mut above = [count; 3];
    for i in 0..16 {
        let is_above =
            green.select(texels[1][i], red.select(texels[0][i], texels[2][i])).simd_gt(mean);
        count = is_above.select(count + 1, count);
        above = rgb!(c => is_above.select(above[c] + texels[c][i], above[c]));
    }
    rgb!(c => scale::<S>((above[c] << 4) - count * sum[c], factor))
}

/// Gives each texel one of four steps along the axis, and returns the least-squares endpoints for
/// those steps, in 16ths of an 8-bit value.
#[inline(always)]
fn solve_endpoints<S: Simd>(
    texels: &Texels<S>,
    axis: Rgb<S>,
    sum: Rgb<S>,
    prefetcher: PrefetchSpan<S>,
) -> (Rgb<S>, Rgb<S>) {
    let simd = sum[0].token();
    let zero = short(simd, 0);
    let mut along = [zero; 16];
    let (mut least, mut greatest) = (short(simd, i16::MAX), short(simd, i16::MIN));
    for (i, along) in along.iter_mut().enumerate() {
        prefetcher.fetch(i);
        *along = dot(rgb!(c => texels[c][i]), axis);
        (least, greatest) = (least.min(*along), greatest.max(*along));
    }
    // Steps run from -2 to 1, and the boundaries between them are 16/57 of the extent apart. That
    // gives the outer steps a little more than their even share, because the best endpoints lie
    // inside the extent.
    let middle = least + ((greatest - least) >> 1);
    let per_value = fraction::<S>(57, (greatest - least).max(57));
    let (mut steps, mut squares, mut moments) = (zero, zero, [zero; 3]);
    for (i, &along) in along.iter().enumerate() {
        let step = scale::<S>(along - middle, per_value) >> 4;
        steps += step;
        squares += step * step;
        moments = rgb!(c => moments[c] + step * texels[c][i]);
    }
    let per_variance = fraction::<S>(48, ((squares << 4) - steps * steps).max(48));
    // The whole covariance would overflow 16 bits, so this is half of it. The terms may wrap, but
    // their sum does not.
    let covariance =
        rgb!(c => (moments[c] << 3) - steps * (sum[c] >> 1) - (steps >> 1) * (sum[c] & 1));
    let span = rgb!(c => scale::<S>(covariance[c], per_variance) << 1);
    // The mean lies (steps + 32) / 48 of the way along the span.
    let to_mean = (steps + 32).min(47) * 683;
    let start = rgb!(c => sum[c] - scale::<S>(span[c], to_mean));
    (start, rgb!(c => start[c] + span[c]))
}

/// Rounds both endpoints to RGB565 levels. The second is shifted to make up for 3/8 of the first's
/// rounding error, which keeps the block's mean.
#[inline(always)]
fn quantize_endpoints<S: Simd>(start: Rgb<S>, end: Rgb<S>) -> [Rgb<S>; 2] {
    let first = rgb!(c => nearest_level::<S>(start[c], c));
    let lost = rgb!(c => start[c] - (widen::<S>(first[c], c) << 4));
    [first, rgb!(c => nearest_level::<S>(end[c] + scale::<S>(lost[c], 12288), c))]
}

/// Rounds from 16ths of an 8-bit value to the nearest RGB565 level.
#[inline(always)]
fn nearest_level<S: Simd>(sixteenths: Short<S>, channel: usize) -> Short<S> {
    scale::<S>(sixteenths.max(0).min(4080), if channel == 1 { 506 } else { 249 })
}

/// Widens an RGB565 level to 8 bits.
#[inline(always)]
fn widen<S: Simd>(level: Short<S>, channel: usize) -> Short<S> {
    if channel == 1 { level << 2 | level >> 4 } else { level << 3 | level >> 2 }
}

/// Orders the endpoints for the four-colour mode, and gives each texel the index for its position
/// between them.
#[inline(always)]
fn assign_indices<S: Simd>(texels: &Texels<S>, [a, b]: [Rgb<S>; 2]) -> Bits<S> {
    let packed_a = pack_levels::<S>(a).cast_unsigned();
    let packed_b = pack_levels::<S>(b).cast_unsigned();
    let (c0, c1) = (packed_a.max(packed_b).cast_signed(), packed_a.min(packed_b).cast_signed());
    let swap = c0.simd_ne(packed_a.cast_signed());
    // The axis is in units of green's levels. A long axis has its middle near grey, so no texel
    // projects more than 25,000 from the middle. The terms may wrap, but that difference does not.
    let axis = rgb!(c => swap.select(a[c] - b[c], b[c] - a[c]) << u32::from(c != 1));
    let (a, b) = (rgb!(c => widen::<S>(a[c], c)), rgb!(c => widen::<S>(b[c], c)));
    let half = shift_down::<S>(dot(rgb!(c => (b[c] - a[c]).abs()), rgb!(c => axis[c].abs())), 1);
    let middle = dot(rgb!(c => swap.select(b[c], a[c])), axis) + half;
    let third = scale::<S>(half, 21845);
    let mut indices = [short(c0.token(), 0); 2];
    for (word, indices) in indices.iter_mut().enumerate() {
        for i in 0..8 {
            let along = dot(rgb!(c => texels[c][8 * word + i]), axis) - middle;
            *indices = along.simd_gt(0).select(*indices | 1 << (2 * i), *indices);
            *indices = along.abs().simd_le(third).select(*indices | 2 << (2 * i), *indices);
        }
    }
    [c0, c1, indices[0], indices[1]]
}

/// Packs three levels into an RGB565 endpoint.
#[inline(always)]
fn pack_levels<S: Simd>([r, g, b]: Rgb<S>) -> Short<S> {
    r << 11 | g << 5 | b
}
