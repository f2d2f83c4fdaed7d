//! Gives each texel the index of its nearest palette colour, and measures the exact error.

use fearless_simd::prelude::*;

use super::fit::pack_levels;
use super::refit::{ColorEndpoints, per_step, solid_error};
use super::weights::ColorBlock;
use crate::cpu::bytes::{dot_words, half, high_byte, join_halves, low_byte, unpack_16};
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Bits, Int, Short, int, rgb, short, stage};
use crate::cpu::texels::Texels;

/// An encoded colour sub-block, and its errors for each half of the lanes.
#[derive(Clone, Copy)]
pub(super) struct Encoded<S: Simd> {
    pub bits: Bits<S>,
    /// The error weighted by each texel's exact importance. It needs 43 bits, so it is split into
    /// the bits above the lowest 11, and those 11.
    pub exact: [[Int<S>; 2]; 2],
    /// The error weighted by the search's rounded weights.
    pub error: [Int<S>; 2],
}

/// If two palette colours are equally near, the lower index wins.
#[inline(always)]
pub(super) fn nearest_color_indices<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    colors: &Colors<S>,
    ends: &ColorEndpoints<S>,
) -> Encoded<S> {
    let simd = ends.three.token();
    stage!(simd, {
        let (a, b) = (pack_widened::<S>(ends.a), pack_widened::<S>(ends.b));
        let swap = a.cast_unsigned().simd_lt(b.cast_unsigned()) ^ ends.three;
        let first = rgb!(c => swap.select(ends.b[c], ends.a[c]));
        let second = rgb!(c => swap.select(ends.a[c], ends.b[c]));
        let per_step = per_step::<S, PUNCH_THROUGH>(ends.three);
        let t = rgb!(c => scale::<S>(second[c] - first[c], per_step));
        let palette = [first, second, rgb!(c => first[c] + t[c]), rgb!(c => second[c] - t[c])];
        let zero = [int(simd, 0); 2];
        let (mut indices, mut exact) = (zero, [zero; 2]);
        let mut error = solid_error(block, first);
        for which in 0..2 {
            let scores = Scores::new::<PUNCH_THROUGH>(block, &palette, ends.three, which);
            (indices[which], exact[which], error[which]) = if block.is_even {
                scores.assign_evenly(&colors[which], error[which])
            } else {
                scores.assign(block, &colors[which], which)
            };
        }
        let low = join_halves::<S>([(indices[0] << 16) >> 16, (indices[1] << 16) >> 16]);
        let high = join_halves::<S>([indices[0] >> 16, indices[1] >> 16]);
        let (low, high) = (low | block.transparent[0], high | block.transparent[1]);
        Encoded { bits: [swap.select(b, a), swap.select(a, b), low, high], exact, error }
    })
}

/// Packs an endpoint that was widened to 8 bits back into RGB565.
#[inline(always)]
fn pack_widened<S: Simd>([r, g, b]: [Short<S>; 3]) -> Short<S> {
    pack_levels::<S>([r >> 3, g >> 2, b >> 3])
}

/// Replaces `best` with `other` where its exact error is less.
#[inline(always)]
pub(super) fn keep_more_exact<S: Simd>(best: &mut Encoded<S>, other: &Encoded<S>) {
    let mut masks = best.error;
    for ((mask, best), other) in masks.iter_mut().zip(&mut best.exact).zip(&other.exact) {
        let tie = other[0].simd_eq(best[0]);
        let better = other[0].simd_lt(best[0]) | tie & other[1].simd_lt(best[1]);
        *best = [better.select(other[0], best[0]), better.select(other[1], best[1])];
        *mask = better.to_vector();
    }
    let better = S::mask16s::from_vector(join_halves::<S>(masks));
    for (best, &other) in best.bits.iter_mut().zip(&other.bits) {
        *best = better.select(other, *best);
    }
}

// CPU only.

/// A colour for half of the lanes, as pairs of 16-bit words: red with green, and blue with 0.
type Words<S> = [Short<S>; 2];
/// The colours of the 16 texels, for each half of the lanes.
pub(super) type Colors<S> = [[Words<S>; 16]; 2];

#[inline(always)]
fn words<S: Simd>([r, g, b]: [Short<S>; 3], which: usize) -> Words<S> {
    [unpack_16::<S>(r, g)[which], unpack_16::<S>(b, short(b.token(), 0))[which]]
}

#[inline(always)]
fn dot<S: Simd>(a: &Words<S>, b: &Words<S>) -> Int<S> {
    dot_words::<S>(a[0], b[0]).bitcast::<Int<S>>() + dot_words::<S>(a[1], b[1]).bitcast::<Int<S>>()
}

#[inline(always)]
pub(super) fn load_colors<S: Simd>([rg, ba]: &Texels<S>, colors: &mut Colors<S>) {
    for i in 0..16 {
        let color = [low_byte::<S>(rg[i]), high_byte::<S>(rg[i]), low_byte::<S>(ba[i])];
        (colors[0][i], colors[1][i]) = (words::<S>(color, 0), words::<S>(color, 1));
    }
}

/// The score of palette colour p for texel x is 4·(|p|² - 2x·p) + index, so one minimum finds both
/// the least error and its index.
struct Scores<S: Simd> {
    /// A score is linear in the texel. These are the coefficients of index 0's score, and those of
    /// how much the scores of indices 1 and 2 exceed it.
    linear: [(Words<S>, Int<S>); 3],
    /// Colour 3 mirrors colour 2, so its score follows from the others and this constant.
    mirror: Int<S>,
}

type Assigned<S> = (Int<S>, [Int<S>; 2], Int<S>);

impl<S: Simd> Scores<S> {
    #[inline(always)]
    fn new<const PUNCH_THROUGH: bool>(
        block: &ColorBlock<S>,
        palette: &[[Short<S>; 3]; 4],
        three: S::mask16s,
        which: usize,
    ) -> Self {
        let weights = rgb!(c => 4 * i16::from(block.params.channel_weights[c]));
        let mut own = [(words::<S>(palette[0], which), int(three.token(), 0)); 4];
        for (index, p) in palette.iter().enumerate() {
            let pull = words::<S>(rgb!(c => p[c] * weights[c]), which);
            let base = dot::<S>(&pull, &words::<S>(*p, which)) + index as i32;
            own[index] = ([-pull[0] << 1, -pull[1] << 1], base);
        }
        let mut linear = [own[0]; 3];
        for (linear, (pull, base)) in linear[1..].iter_mut().zip(&own[1..]) {
            *linear = ([pull[0] - own[0].0[0], pull[1] - own[0].0[1]], *base - own[0].1);
        }
        let mut mirror = own[3].1 - own[1].1 + linear[2].1;
        if PUNCH_THROUGH {
            // With three colours, index 3 must never win.
            mirror += half::<S>(three.to_vector(), which) & 1 << 30;
        }
        Self { linear, mirror }
    }

    #[inline(always)]
    fn of(&self, index: usize, x: &Words<S>) -> Int<S> {
        dot::<S>(x, &self.linear[index].0) + self.linear[index].1
    }

    /// The least score, less that of index 0.
    #[inline(always)]
    fn least(&self, x: &Words<S>) -> Int<S> {
        let (second, third) = (self.of(1, x), self.of(2, x));
        second.min(third).min((second - third + self.mirror).min(0))
    }

    /// Returns the indices and both errors.
    #[inline(always)]
    fn assign(&self, block: &ColorBlock<S>, colors: &[Words<S>; 16], which: usize) -> Assigned<S> {
        let zero = int(self.mirror.token(), 0);
        let (mut indices, mut exact, mut weighted) = (zero, [zero; 2], zero);
        for (i, x) in colors.iter().enumerate().rev() {
            let least = self.least(x) + self.of(0, x);
            indices = indices << 2 | least & 3;
            let (error, importance) = (least >> 2, half::<S>(block.importance[i], which) & 0xffff);
            weighted += error * half::<S>(block.weights[i], which);
            if block.params.weight_by_alpha {
                exact[0] += (error >> 11) * importance;
                exact[1] += (error & 2047) * importance;
            } else {
                exact[1] += error & -importance;
            }
        }
        (indices, [exact[0] + (exact[1] >> 11), exact[1] & 2047], weighted)
    }

    /// The same where all texels weigh alike. The rounded weights are then exact, and the error
    /// follows from that of giving every texel index 0.
    #[inline(always)]
    fn assign_evenly(&self, colors: &[Words<S>; 16], at_first: Int<S>) -> Assigned<S> {
        let zero = int(self.mirror.token(), 0);
        let (mut indices, mut total) = (zero, zero);
        for x in colors.iter().rev() {
            let least = self.least(x);
            indices = indices << 2 | least & 3;
            total += least >> 2;
        }
        let error = at_first + (total << 3);
        (indices, [error, zero], error)
    }
}
