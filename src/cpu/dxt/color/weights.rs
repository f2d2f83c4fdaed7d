//! Prepares a block for the colour search: its texels, their weights, and their weighted sums.

use fearless_simd::prelude::*;

use super::fit::{Pairs, pair_texels, widest_channel};
use crate::cpu::bytes::{byte_pair, dot_pair, half, join_halves};
use crate::cpu::exact::{divide, peak};
use crate::cpu::lanes::{Float, Int, Short, float, int, rgb, short};
use crate::cpu::texels::{Plane, Texels, bounds, channel, channel_bounds};
use crate::format::EncodeParams;
use crate::format::dxt::color_moves::SMOOTH_RANGE;

pub(in crate::cpu) struct ColorBlock<S: Simd> {
    /// The texels, with each that has no weight replaced by one that has. So the extent of a
    /// projection needs no mask.
    pub counted: Texels<S>,
    /// Red, green and blue of `counted`, with two texels in each lane.
    pub pairs: Pairs<S>,
    /// The weights of those two texels.
    pub pair_weights: [Short<S>; 8],
    /// Whether every texel of every block has the same importance. If so, the next two are not set.
    pub is_even: bool,
    /// The exact weight of each texel's squared error, unsigned. It is 0 for padding and for
    /// transparent texels, and otherwise alpha squared or 1.
    pub importance: Plane<S>,
    /// The importances, scaled to sum to 128.
    pub weights: Plane<S>,
    /// The weighted sums of red, green and blue.
    pub sums: [Short<S>; 3],
    /// 1 for the channel with the widest weighted range, and 0 for the others.
    pub widest: [Short<S>; 3],
    /// Whether the range is below `SMOOTH_RANGE` in every channel.
    pub smooth: S::mask16s,
    /// The packed indices, with 3 for each texel that DXT1 makes transparent and 0 for the others.
    pub transparent: [Short<S>; 2],
    pub params: EncodeParams,
}

#[inline(always)]
pub(super) fn weigh_texels<S: Simd>(
    block: &mut ColorBlock<S>,
    texels: &Texels<S>,
    inside: Short<S>,
) {
    let simd = inside.token();
    block.counted = *texels;
    block.pair_weights = [short(simd, 0x0808); 8];
    block.is_even = find_importance(block, texels, inside);
    if !block.is_even {
        block.weights = normalize_weights::<S>(&block.importance);
        leave_out_weightless(block);
    }
    let mut sums = [short(simd, 0); 3];
    for (i, pairs) in block.pairs.iter_mut().enumerate() {
        *pairs = pair_texels::<S>(&block.counted, i);
        sums = rgb!(c => sums[c] + dot_pair::<S>(pairs[c], block.pair_weights[i]));
    }
    block.sums = sums;
    let bounds = channel_bounds::<S>(&block.counted);
    let range = rgb!(c => bounds[c].1 - bounds[c].0);
    block.smooth = peak(range).simd_lt(i16::from(SMOOTH_RANGE));
    let weights = block.params.channel_weights;
    let widest = widest_channel::<S>(rgb!(c => range[c] * i16::from(weights[c])));
    block.widest = rgb!(c => widest[c] & 1);
}

/// Finds each texel's importance from the padding, the alpha cutoff and weighting by alpha. Returns
/// whether all are equal.
#[inline(always)]
fn find_importance<S: Simd>(
    block: &mut ColorBlock<S>,
    texels: &Texels<S>,
    inside: Short<S>,
) -> bool {
    let zero = short(inside.token(), 0);
    let EncodeParams { alpha_cutoff, weight_by_alpha, .. } = block.params;
    let is_whole = inside.simd_eq(-1).all_true();
    block.transparent = [zero; 2];
    if is_whole && alpha_cutoff == 0 && !weight_by_alpha {
        return true;
    }
    let alpha = channel::<S>(texels, 3);
    let (least, greatest) = bounds::<S>(&alpha);
    let is_flat = !weight_by_alpha || least.simd_eq(greatest).all_true();
    if is_whole && is_flat && least.simd_ge(i16::from(alpha_cutoff)).all_true() {
        return true;
    }
    // A block with no visible texel keeps equal weights, since filtering still reads its colour.
    let by_alpha = greatest.simd_gt(if weight_by_alpha { 0 } else { 255 });
    for (i, (importance, &alpha)) in block.importance.iter_mut().zip(&alpha).enumerate() {
        let transparent: Short<S> = alpha.simd_lt(i16::from(alpha_cutoff)).to_vector();
        let counts = inside >> i as u32 & 1 & !transparent;
        *importance = by_alpha.select((alpha * alpha) & -counts, counts);
        block.transparent[i / 8] |= transparent & 3 << (2 * (i % 8));
    }
    false
}

/// Scales the importances to integer weights that sum to exactly 128. It rounds the running total
/// and takes differences, so that rounding errors do not add up.
#[inline(always)]
fn normalize_weights<S: Simd>(importance: &Plane<S>) -> Plane<S> {
    let simd = importance[0].token();
    let mut running = [[float(simd, 0.0); 2]; 16];
    let mut sum = running[0];
    for (running, &value) in running.iter_mut().zip(importance) {
        // Dividing by 16 keeps 128 times the total below 2²⁴.
        let part = ((value.cast_unsigned() + 15) >> 4).cast_signed();
        for (which, sum) in sum.iter_mut().enumerate() {
            *sum += half::<S>(part, which).to_float::<Float<S>>();
        }
        *running = sum;
    }
    let mut given = short(simd, 0);
    let mut weights = [given; 16];
    for (weight, running) in weights.iter_mut().zip(&running) {
        let mut due: [Int<S>; 2] = [int(simd, 0); 2];
        for (which, due) in due.iter_mut().enumerate() {
            // The half rounds to the nearest, so that the first texel is as likely to count as any.
            let (part, whole) = (running[which] * 128.0, sum[which].max(1.0));
            *due = divide::<S>(part + (whole * 0.5).floor(), whole).to_int();
        }
        let due = join_halves::<S>(due);
        (*weight, given) = (due - given, due);
    }
    weights
}

// CPU only.

/// Replaces the texels without weight in `counted`, and pairs the weights.
#[inline(always)]
fn leave_out_weightless<S: Simd>(block: &mut ColorBlock<S>) {
    for plane in &mut block.counted {
        let mut stand_in = plane[0];
        for (&value, weight) in plane.iter().zip(&block.weights) {
            stand_in = weight.simd_eq(0).select(stand_in, value);
        }
        for (value, weight) in plane.iter_mut().zip(&block.weights) {
            *value = weight.simd_eq(0).select(stand_in, *value);
        }
    }
    // 128 does not fit a signed byte. But a texel with that weight now fills its block, so even
    // weights give the same sums.
    let is_alone = bounds::<S>(&block.weights).1.simd_eq(128);
    for (pair, weights) in block.pair_weights.iter_mut().zip(block.weights.as_chunks::<2>().0) {
        *pair = is_alone.select(*pair, byte_pair::<S>(weights[0], weights[1]));
    }
}

impl<S: Simd> ColorBlock<S> {
    #[inline(always)]
    pub fn new(simd: S, params: &EncodeParams) -> Self {
        let zero = short(simd, 0);
        Self {
            counted: [[zero; 16]; 2],
            pairs: [[zero; 3]; 8],
            pair_weights: [zero; 8],
            is_even: true,
            importance: [zero; 16],
            weights: [zero; 16],
            sums: [zero; 3],
            widest: [zero; 3],
            smooth: S::mask16s::splat(simd, false),
            transparent: [zero; 2],
            params: *params,
        }
    }
}
