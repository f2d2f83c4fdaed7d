//! The first fit of a colour half, in 16-bit lanes: find an axis, split the texels along it, solve
//! for the endpoints by least squares, and give each texel its code.

#![expect(clippy::needless_range_loop, reason = "a texel's number indexes three planes")]

use fearless_simd::prelude::*;

use crate::block::solid::SOLID;
use crate::cpu::ahead::{Ahead, Stretch};
use crate::cpu::exact::{
    Bits, Short, dot, fraction, lanes_of, peak, rgb, scale, shift_down, short, stage,
};
use crate::cpu::texels::Texels;

type Rgb<S> = [Short<S>; 3];

/// The half, and a bit for each block that is one flat colour. Only DXT1 `may_clear`.
#[inline(always)]
pub(in crate::cpu) fn fit<S: Simd>(
    simd: S,
    texels: &Texels<S>,
    may_clear: bool,
    ahead: &mut Ahead,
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
        let flat = (range[0] | range[1] | range[2]).simd_eq(0);
        let mut bits = [short(simd, 0); 4];
        if !flat.all_true() {
            let axis = find_axis::<S>(texels, range, sum);
            let (start, end) = solve::<S>(texels, axis, sum, ahead.half(simd));
            bits = assign::<S>(texels, quantize::<S>(start, end));
        }
        let solid = flat | bits[0].simd_eq(bits[1]);
        if solid.any_true() {
            fill_solid::<S>(&mut bits, solid, rgb!(c => (sum[c] + 8) >> 4), may_clear);
        }
        (bits, flat.to_bitmask())
    })
}

/// From the texels below the mean of the widest channel to those above it. At most 42 a
/// channel, so that a texel's projection fits 16 bits.
#[inline(always)]
fn find_axis<S: Simd>(texels: &Texels<S>, range: Rgb<S>, sum: Rgb<S>) -> Rgb<S> {
    let green = range[1].simd_ge(range[0].max(range[2]));
    let red = range[0].simd_ge(range[2]);
    let mean = green.select(sum[1], red.select(sum[0], sum[2])) >> 4;
    // The two sides' counts multiply to at most 64, so the axis is at most 64 ranges long.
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

/// The least-squares endpoints, in 16ths, for codes spread along the axis.
#[inline(always)]
fn solve<S: Simd>(
    texels: &Texels<S>,
    axis: Rgb<S>,
    sum: Rgb<S>,
    ahead: Stretch<S>,
) -> (Rgb<S>, Rgb<S>) {
    let simd = sum[0].token();
    let zero = short(simd, 0);
    let mut along = [zero; 16];
    let (mut least, mut greatest) = (short(simd, i16::MAX), short(simd, i16::MIN));
    for (i, along) in along.iter_mut().enumerate() {
        ahead.fetch(i);
        *along = dot(rgb!(c => texels[c][i]), axis);
        (least, greatest) = (least.min(*along), greatest.max(*along));
    }
    // Steps run from -2 to 1 and change 16/57 of the length apart: the outer codes take a little
    // more than their share, since the best endpoints lie inside the range.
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
    // Half the covariance, which fits where the whole would not; the terms may wrap.
    let covariance =
        rgb!(c => (moments[c] << 3) - steps * (sum[c] >> 1) - (steps >> 1) * (sum[c] & 1));
    let span = rgb!(c => scale::<S>(covariance[c], per_variance) << 1);
    // The mean lies (steps + 32) / 48 of the way along the span.
    let to_mean = (steps + 32).min(47) * 683;
    let start = rgb!(c => sum[c] - scale::<S>(span[c], to_mean));
    (start, rgb!(c => start[c] + span[c]))
}

/// Rounds both endpoints to RGB565. The second makes up for part of what the first lost.
#[inline(always)]
fn quantize<S: Simd>(start: Rgb<S>, end: Rgb<S>) -> [Rgb<S>; 2] {
    let first = rgb!(c => nearest_level::<S>(start[c], c));
    let lost = rgb!(c => start[c] - (widen::<S>(first[c], c) << 4));
    [first, rgb!(c => nearest_level::<S>(end[c] + scale::<S>(lost[c], 12288), c))]
}

#[inline(always)]
fn nearest_level<S: Simd>(sixteenths: Short<S>, channel: usize) -> Short<S> {
    scale::<S>(sixteenths.max(0).min(4080), if channel == 1 { 506 } else { 249 })
}

#[inline(always)]
fn widen<S: Simd>(level: Short<S>, channel: usize) -> Short<S> {
    if channel == 1 { level << 2 | level >> 4 } else { level << 3 | level >> 2 }
}

/// Puts the greater endpoint first, and codes each texel by its place between them.
#[inline(always)]
fn assign<S: Simd>(texels: &Texels<S>, [a, b]: [Rgb<S>; 2]) -> Bits<S> {
    let packed_a = (a[0] << 11 | a[1] << 5 | a[2]).cast_unsigned();
    let packed_b = (b[0] << 11 | b[1] << 5 | b[2]).cast_unsigned();
    let (c0, c1) = (packed_a.max(packed_b).cast_signed(), packed_a.min(packed_b).cast_signed());
    let swap = c0.simd_ne(packed_a.cast_signed());
    // In green's levels. A long axis has its middle near grey, so no texel is over 25,000 from the
    // middle along it, although the terms may wrap.
    let axis = rgb!(c => swap.select(a[c] - b[c], b[c] - a[c]) << u32::from(c != 1));
    let (a, b) = (rgb!(c => widen::<S>(a[c], c)), rgb!(c => widen::<S>(b[c], c)));
    let half = shift_down::<S>(dot(rgb!(c => (b[c] - a[c]).abs()), rgb!(c => axis[c].abs())), 1);
    let middle = dot(rgb!(c => swap.select(b[c], a[c])), axis) + half;
    let third = scale::<S>(half, 21845);
    let mut codes = [short(c0.token(), 0); 2];
    for (word, codes) in codes.iter_mut().enumerate() {
        for i in 0..8 {
            let along = dot(rgb!(c => texels[c][8 * word + i]), axis) - middle;
            *codes = along.simd_gt(0).select(*codes | 1 << (2 * i), *codes);
            *codes = along.abs().simd_le(third).select(*codes | 2 << (2 * i), *codes);
        }
    }
    [c0, c1, codes[0], codes[1]]
}

/// Gives the `solid` blocks the nearest single colour to their mean.
#[inline(always)]
fn fill_solid<S: Simd>(bits: &mut Bits<S>, solid: S::mask16s, mean: Rgb<S>, may_clear: bool) {
    let (simd, table) = (mean[0].token(), &*SOLID);
    // Most are one background colour, so all that match the first are filled at once.
    let first = solid.to_bitmask().trailing_zeros() as usize;
    let color = rgb!(c => mean[c][first]);
    let same =
        solid & ((mean[0] ^ color[0]) | (mean[1] ^ color[1]) | (mean[2] ^ color[2])).simd_eq(0);
    let half = table.half(rgb!(c => color[c] as u8), may_clear);
    for (i, word) in bits.iter_mut().enumerate() {
        *word = same.select(short(simd, (half >> (16 * i)) as i16), *word);
    }
    for lane in lanes_of((solid & !same).to_bitmask()) {
        let half = table.half(rgb!(c => mean[c][lane] as u8), may_clear);
        for (i, word) in bits.iter_mut().enumerate() {
            word[lane] = (half >> (16 * i)) as i16;
        }
    }
}
