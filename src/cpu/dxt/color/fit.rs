//! The first fit of a colour sub-block: a range fit with one least-squares refinement.
//!
//! It finds an axis through the colours, assigns indices by each texel's position along it, solves
//! for the endpoints that best suit those indices, and then assigns the final indices.
//! Every value fits in a 16-bit lane.
//! See <https://www.sjbrown.co.uk/posts/dxt-compression-techniques/>.

use fearless_simd::prelude::*;

use super::solid::fill_solid;
use crate::cpu::bytes::{blend_bytes, byte_pair, dot_pair, low_byte, push_bit};
use crate::cpu::exact::{dot, fraction, peak, scale, shift_down};
use crate::cpu::lanes::{Bits, Short, lanes_of, rgb, short, stage};
use crate::cpu::prefetch::{PrefetchSpan, Prefetcher};
use crate::cpu::texels::{Group, Plane, Texels};

type Rgb<S> = [Short<S>; 3];
/// Red, green and blue with two texels in each lane, so that a dot product of bytes sums both.
pub(super) type Pairs<S> = [Rgb<S>; 8];

/// The state of one group's fit, which is passed from step to step.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct ColorFit<S: Simd> {
    pairs: Pairs<S>,
    /// Each texel's projection onto the axis.
    along: Plane<S>,
    sum: Rgb<S>,
    range: Rgb<S>,
    axis_scale: Short<S>,
    axis: Rgb<S>,
    /// The middle of the projections, and the Q15 factor that turns them into 16ths of a step.
    extent: [Short<S>; 2],
    /// First in 16ths of an 8-bit value, and then as RGB565 levels.
    ends: [Rgb<S>; 2],
    /// The lanes whose block is one solid colour.
    pub is_solid: S::mask16s,
    pub bits: Bits<S>,
}

/// Fits several groups of blocks. `punch_through` allows the three-colour mode, which only DXT1
/// has.
///
/// Each step ends in a long chain of dependent instructions, so the groups take each step in turn,
/// and the processor works on the next group while it waits.
#[inline(always)]
pub(in crate::cpu) fn fit_color<S: Simd>(
    simd: S,
    groups: &[Group<S>],
    fits: &mut [ColorFit<S>],
    punch_through: bool,
    prefetcher: &mut Prefetcher,
) {
    stage!(simd, {
        let mut varied = 0;
        for (i, (Group { texels, bounds }, fit)) in groups.iter().zip(&mut *fits).enumerate() {
            let range = rgb!(c => bounds[c].1 - bounds[c].0);
            fit.is_solid = (range[0] | range[1] | range[2]).simd_eq(0);
            if fit.is_solid.all_true() {
                (fit.sum, fit.bits) = (rgb!(c => bounds[c].0 << 4), [short(simd, 0); 4]);
                continue;
            }
            varied |= 1 << i;
            fit.axis_scale = axis_scale::<S>(range);
            let mut sum = [short(simd, 0); 3];
            let ahead = prefetcher.half(simd);
            for (i, pair) in fit.pairs.iter_mut().enumerate() {
                ahead.fetch_pair(i);
                *pair = pair_texels::<S>(texels, i);
                sum = rgb!(c => sum[c] + dot_pair::<S>(pair[c], short(simd, 0x0101)));
            }
            (fit.sum, fit.range) = (sum, range);
        }
        for i in lanes_of(varied) {
            let fit = &mut fits[i];
            fit.axis = find_axis::<S>(&fit.pairs, fit.range, fit.sum, fit.axis_scale);
        }
        for i in lanes_of(varied) {
            let (texels, fit) = (&groups[i].texels, &mut fits[i]);
            fit.extent =
                measure_extent::<S>(texels, fit.axis, &mut fit.along, prefetcher.half(simd));
        }
        for i in lanes_of(varied) {
            let fit = &mut fits[i];
            let (start, end) = solve_endpoints::<S>(
                &fit.pairs,
                &fit.along,
                fit.extent,
                fit.sum,
                prefetcher.half(simd),
            );
            fit.ends = [start, end];
        }
        for i in lanes_of(varied) {
            fits[i].ends = quantize_endpoints::<S>(fits[i].ends[0], fits[i].ends[1]);
        }
        for i in lanes_of(varied) {
            fits[i].bits =
                assign_indices::<S>(&groups[i].texels, fits[i].ends, prefetcher.half(simd));
        }
        for fit in &mut fits[..groups.len()] {
            let use_table = fit.is_solid | fit.bits[0].simd_eq(fit.bits[1]);
            if use_table.any_true() {
                let mean = rgb!(c => (fit.sum[c] + 8) >> 4);
                fill_solid::<S>(&mut fit.bits, use_table, mean, punch_through);
            }
        }
    });
}

/// The Q15 factor that scales the axis to at most 42 in each channel, so that a texel's projection
/// fits in 16 bits. The sizes of the axis's two groups multiply to at most 64, so unscaled it is at
/// most 64 times the range.
#[inline(always)]
fn axis_scale<S: Simd>(range: Rgb<S>) -> Short<S> {
    fraction::<S>(21, peak(range).max(1) << 5)
}

/// Estimates the principal axis. The texels are split at the mean of the channel with the widest
/// range, and the axis runs from the mean of the lower group to the mean of the upper one.
#[inline(always)]
fn find_axis<S: Simd>(pairs: &Pairs<S>, range: Rgb<S>, sum: Rgb<S>, factor: Short<S>) -> Rgb<S> {
    let [red, green, blue] = widest_channel::<S>(range);
    let (simd, mean) = (red.token(), (sum[0] & red | sum[1] & green | sum[2] & blue) >> 4);
    let mean: S::u8s = (mean | mean << 8).bitcast();
    let [is_red, is_blue] =
        [S::mask8s::from_vector(red.bitcast()), S::mask8s::from_vector(blue.bitcast())];
    // A mask is -1, so these are negated.
    let (mut counts, mut below) = (S::i8s::splat(simd, 0), [short(simd, 0); 3]);
    for pair in pairs {
        let [r, g, b] = rgb!(c => pair[c].bitcast::<S::u8s>());
        let is_below: S::i8s = is_red.select(r, is_blue.select(b, g)).simd_le(mean).to_vector();
        counts += is_below;
        below = rgb!(c => below[c] + dot_pair::<S>(pair[c], is_below.bitcast()));
    }
    let count = dot_pair::<S>(short(simd, 0x0101), counts.bitcast());
    rgb!(c => scale::<S>((below[c] << 4) - count * sum[c], factor))
}

/// All ones for the channel with the greatest range, and 0 for the others. Green wins a tie, then
/// red.
#[inline(always)]
pub(super) fn widest_channel<S: Simd>(range: Rgb<S>) -> Rgb<S> {
    let not_green = range[0].max(range[2]).simd_gt(range[1]).to_vector();
    let not_red = range[2].simd_gt(range[0]).to_vector();
    [not_green & !not_red, !not_green, not_green & not_red]
}

/// Projects the texels onto the axis. Returns the middle of their extent, and the factor that turns
/// a distance from it into 16ths of a step.
#[inline(always)]
fn measure_extent<S: Simd>(
    texels: &Texels<S>,
    axis: Rgb<S>,
    along: &mut Plane<S>,
    prefetcher: PrefetchSpan<S>,
) -> [Short<S>; 2] {
    let simd = axis[0].token();
    let axis = [byte_pair::<S>(axis[0], axis[1]), low_byte::<S>(axis[2])];
    let (mut least, mut greatest) = (short(simd, i16::MAX), short(simd, i16::MIN));
    for (i, along) in along.iter_mut().enumerate() {
        prefetcher.fetch(i);
        *along = project::<S>(texels, i, axis);
        (least, greatest) = (least.min(*along), greatest.max(*along));
    }
    // Steps run from -2 to 1, and the boundaries between them are 16/57 of the extent apart. That
    // gives the outer steps a little more than their even share, because the best endpoints lie
    // inside the extent.
    [least + ((greatest - least) >> 1), fraction::<S>(57, (greatest - least).max(57))]
}

/// Gives each texel one of four steps along the axis, and returns the least-squares endpoints for
/// those steps, in 16ths of an 8-bit value.
#[inline(always)]
fn solve_endpoints<S: Simd>(
    pairs: &Pairs<S>,
    along: &Plane<S>,
    [middle, per_value]: [Short<S>; 2],
    sum: Rgb<S>,
    prefetcher: PrefetchSpan<S>,
) -> (Rgb<S>, Rgb<S>) {
    let zero = short(middle.token(), 0);
    let (mut steps, mut squares, mut moments) = (zero.bitcast::<S::i8s>(), zero, [zero; 3]);
    for (i, (pair, along)) in pairs.iter().zip(along.as_chunks::<2>().0).enumerate() {
        prefetcher.fetch_pair(i);
        let (even, odd) =
            (scale::<S>(along[0] - middle, per_value), scale::<S>(along[1] - middle, per_value));
        let both = blend_bytes::<S>(even >> 4, odd << 4);
        let sizes: Short<S> = both.bitcast::<S::i8s>().abs().bitcast();
        steps += both.bitcast::<S::i8s>();
        squares += dot_pair::<S>(sizes, sizes);
        moments = rgb!(c => moments[c] + dot_pair::<S>(pair[c], both));
    }
    let steps = dot_pair::<S>(zero + 0x0101, steps.bitcast());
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
pub(super) fn widen<S: Simd>(level: Short<S>, channel: usize) -> Short<S> {
    if channel == 1 { level << 2 | level >> 4 } else { level << 3 | level >> 2 }
}

/// Orders the endpoints for the four-colour mode, and gives each texel the index for its position
/// between them.
#[inline(always)]
fn assign_indices<S: Simd>(
    texels: &Texels<S>,
    [a, b]: [Rgb<S>; 2],
    prefetcher: PrefetchSpan<S>,
) -> Bits<S> {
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
    let axis = [byte_pair::<S>(axis[0], axis[1]), low_byte::<S>(axis[2])];
    let mut indices = [short(c0.token(), 0); 2];
    for i in 0..8 {
        prefetcher.fetch_pair(i);
        for (word, indices) in indices.iter_mut().enumerate() {
            let along = project::<S>(texels, 8 * word + i, axis) - middle;
            *indices = push_bit::<S>(*indices, along.simd_gt(0));
            *indices = push_bit::<S>(*indices, (third + 1).simd_gt(along.abs()));
        }
    }
    [c0, c1, indices[0], indices[1]]
}

/// Packs three levels into an RGB565 endpoint.
#[inline(always)]
pub(super) fn pack_levels<S: Simd>([r, g, b]: Rgb<S>) -> Short<S> {
    r << 11 | g << 5 | b
}

// CPU only.

/// The dot product of texel `i` with an axis, whose signed bytes are paired as a texel's are.
#[inline(always)]
pub(super) fn project<S: Simd>(texels: &Texels<S>, i: usize, axis: [Short<S>; 2]) -> Short<S> {
    dot_pair::<S>(texels[0][i], axis[0]) + dot_pair::<S>(texels[1][i], axis[1])
}

impl<S: Simd> ColorFit<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = short(simd, 0);
        Self {
            pairs: [[zero; 3]; 8],
            along: [zero; 16],
            sum: [zero; 3],
            range: [zero; 3],
            axis_scale: zero,
            axis: [zero; 3],
            extent: [zero; 2],
            ends: [[zero; 3]; 2],
            is_solid: S::mask16s::splat(simd, false),
            bits: [zero; 4],
        }
    }
}

/// Texels `2i` and `2i + 1`.
#[inline(always)]
pub(super) fn pair_texels<S: Simd>([rg, ba]: &Texels<S>, i: usize) -> Rgb<S> {
    let (even, odd) = (2 * i, 2 * i + 1);
    [
        blend_bytes::<S>(rg[even], rg[odd] << 8),
        blend_bytes::<S>(rg[even] >> 8, rg[odd]),
        blend_bytes::<S>(ba[even], ba[odd] << 8),
    ]
}
