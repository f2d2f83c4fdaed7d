//! Prepares a block for the colour search: its texels, their weights, and their weighted sums.

use fearless_simd::prelude::*;

use crate::cpu::exact::{divide, peak};
use crate::cpu::lanes::{Float, Int, Short, float, int, rgb};
use crate::cpu::texels::{Plane, Texels, bounds};
use crate::format::EncodeParams;
use crate::format::dxt::color_moves::SMOOTH_RANGE;

pub(in crate::cpu) struct ColorBlock<S: Simd> {
    pub colors: [[Float<S>; 3]; 16],
    /// The exact weight of each texel's squared error. It is 0 for padding and for transparent
    /// texels, and otherwise alpha squared or 1.
    pub importance: [Int<S>; 16],
    /// The texel's colour times its weight, as `red | green << 16` and `blue | weight << 16`. The
    /// weights are the importances scaled to sum to 256, so no sum overflows its 16 bits, and one
    /// addition sums two channels.
    pub weighted: [[Int<S>; 2]; 16],
    /// The sums of `weighted`.
    pub total: [Int<S>; 2],
    /// The weighted mean colour, in 16ths of an 8-bit value.
    pub mean: [Float<S>; 3],
    /// 1 for the channel with the widest weighted range, and 0 for the others.
    pub widest: [Float<S>; 3],
    /// Whether the range is below `SMOOTH_RANGE` in every channel.
    pub smooth: S::mask32s,
    /// The packed indices, with 3 for each texel that DXT1 makes transparent and 0 for the others.
    pub transparent: Int<S>,
    pub channel_weights: [f32; 3],
    pub params: EncodeParams,
}

/// Fills `block` from the first or the `second` half of the lanes of `texels`.
#[inline(always)]
pub(super) fn weigh_texels<S: Simd>(
    block: &mut ColorBlock<S>,
    texels: &Texels<S>,
    inside: Int<S>,
    second: bool,
) {
    let simd = inside.token();
    let zero = int(simd, 0);
    find_importance(block, &texels[3], inside, second);
    let mut differ = zero;
    for &value in &block.importance {
        differ |= value ^ block.importance[0];
    }
    let shares = if differ.simd_eq(0).all_true() {
        None
    } else {
        Some(normalize_weights::<S>(&block.importance))
    };
    let (mut low, mut high, mut total) = ([int(simd, 255); 3], [zero; 3], [zero; 2]);
    for i in 0..16 {
        let weight = if let Some(shares) = &shares { shares[i] } else { int(simd, 16) };
        let color = rgb!(c => widen_lanes::<S>(texels[c][i], second));
        let weighted = [(color[0] | color[1] << 16) * weight, (color[2] | 1 << 16) * weight];
        (block.colors[i], block.weighted[i]) = (rgb!(c => color[c].to_float()), weighted);
        total = [total[0] + weighted[0], total[1] + weighted[1]];
        let counts = weight.simd_gt(0);
        low = rgb!(c => counts.select(low[c].min(color[c]), low[c]));
        high = rgb!(c => counts.select(high[c].max(color[c]), high[c]));
    }
    let sums = unpack_sums::<S>(total);
    (block.total, block.mean) = (total, rgb!(c => (sums[c] * 0.0625).floor()));
    block.smooth = peak(rgb!(c => high[c] - low[c])).simd_lt(i32::from(SMOOTH_RANGE));
    let range = rgb!(c => (high[c] - low[c]) * i32::from(block.params.channel_weights[c]));
    let green = range[1].simd_ge(range[0].max(range[2]));
    let red = range[0].simd_ge(range[2]);
    let is_widest = [red & !green, green, !red & !green];
    block.widest = rgb!(c => is_widest[c].select(float(simd, 1.0), float(simd, 0.0)));
}

/// Finds each texel's importance from the padding, the alpha cutoff and weighting by alpha.
#[inline(always)]
fn find_importance<S: Simd>(
    block: &mut ColorBlock<S>,
    alpha: &Plane<S>,
    inside: Int<S>,
    second: bool,
) {
    let zero = int(inside.token(), 0);
    for (i, importance) in (0_u32..).zip(&mut block.importance) {
        *importance = inside >> i & 1;
    }
    if block.params.alpha_cutoff > 0 {
        block.transparent = zero;
        for (i, importance) in block.importance.iter_mut().enumerate() {
            let transparent =
                widen_lanes::<S>(alpha[i], second).simd_lt(i32::from(block.params.alpha_cutoff));
            *importance = transparent.select(zero, *importance);
            block.transparent =
                transparent.select(block.transparent | 3 << (2 * i), block.transparent);
        }
    }
    if block.params.weight_by_alpha {
        // A block with no visible texel keeps equal weights, since filtering still reads its
        // colour.
        let visible = widen_lanes::<S>(bounds::<S>(alpha).1, second).simd_gt(0);
        for (importance, &alpha) in block.importance.iter_mut().zip(alpha) {
            *importance =
                visible.select(widen_lanes::<S>(alpha * alpha, second) & -*importance, *importance);
        }
    }
}

/// Scales the importances to integer weights that sum to exactly 256. It rounds the running total
/// and takes differences, so that rounding errors do not add up.
#[inline(always)]
fn normalize_weights<S: Simd>(importance: &[Int<S>; 16]) -> [Int<S>; 16] {
    let simd = importance[0].token();
    let mut weights = [int(simd, 0); 16];
    let mut running = [float(simd, 0.0); 16];
    let mut sum = running[0];
    for (running, &value) in running.iter_mut().zip(importance) {
        // Dividing by 16 keeps 256 times the total below 2²⁴.
        sum += ((value + 15) >> 4).to_float::<Float<S>>();
        *running = sum;
    }
    let mut given = int(simd, 0);
    for (weight, &running) in weights.iter_mut().zip(&running) {
        let due: Int<S> = divide::<S>(running * 256.0, sum.max(1.0)).to_int();
        (*weight, given) = (due - given, due);
    }
    weights
}

/// Returns the lowest value among the texels that have weight, and the distance to the highest.
#[inline(always)]
pub(super) fn weighted_extent<S: Simd>(
    block: &ColorBlock<S>,
    along: &[Float<S>; 16],
) -> (Float<S>, Float<S>) {
    let simd = along[0].token();
    let (mut least, mut greatest) = (float(simd, f32::MAX), float(simd, f32::MIN));
    // Padding only repeats texels of the image, so it needs no masking.
    if block.params.weight_by_alpha || block.params.alpha_cutoff > 0 {
        for (&along, weighted) in along.iter().zip(&block.weighted) {
            let counts = weighted[1].simd_ne(0);
            least = counts.select(least.min(along), least);
            greatest = counts.select(greatest.max(along), greatest);
        }
    } else {
        for &along in along {
            (least, greatest) = (least.min(along), greatest.max(along));
        }
    }
    (least, greatest - least)
}

// CPU only.

/// Widens the first or the `second` half of the 16-bit lanes to 32 bits.
#[inline(always)]
pub(super) fn widen_lanes<S: Simd>(value: Short<S>, second: bool) -> Int<S> {
    let (low, high) = value.cast_unsigned().widen();
    if second { high.bitcast() } else { low.bitcast() }
}

/// Unpacks sums of [`ColorBlock::weighted`] into red, green, blue and weight.
#[inline(always)]
pub(super) fn unpack_sums<S: Simd>([rg, bw]: [Int<S>; 2]) -> [Float<S>; 4] {
    let green: Int<S> = (rg.cast_unsigned() >> 16).cast_signed();
    [(rg & 0xffff).to_float(), green.to_float(), (bw & 0xffff).to_float(), (bw >> 16).to_float()]
}

impl<S: Simd> ColorBlock<S> {
    #[inline(always)]
    pub fn new(simd: S, params: &EncodeParams) -> Self {
        let (zero, none) = (int(simd, 0), float(simd, 0.0));
        Self {
            colors: [[none; 3]; 16],
            importance: [zero; 16],
            weighted: [[zero; 2]; 16],
            total: [zero; 2],
            mean: [none; 3],
            widest: [none; 3],
            smooth: S::mask32s::splat(simd, false),
            transparent: zero,
            channel_weights: params.channel_weights.map(f32::from),
            params: *params,
        }
    }
}
