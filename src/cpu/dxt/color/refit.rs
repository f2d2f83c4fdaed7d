//! Least-squares refit: finds the best RGB565 endpoints for texels whose indices are fixed.
//!
//! With fixed indices the error separates by channel, and depends only on the total weight `n` and
//! the weighted sum `s` of each cluster. A palette value `p` adds `p·(n·p - 2s)` to it. That
//! leaves out the squares of the texels, which no choice of endpoints changes. The weights sum to
//! 256, so the error stays within 256·255², which is below 2²⁴.

use fearless_simd::prelude::*;

use super::weights::{ColorBlock, unpack_sums};
use crate::cpu::exact::divide;
use crate::cpu::lanes::{Float, Int, float, rgb};

/// Two endpoints, widened to 8 bits, in either order.
#[derive(Clone, Copy)]
pub(super) struct ColorEndpoints<S: Simd> {
    pub a: [Float<S>; 3],
    pub b: [Float<S>; 3],
    /// Whether they are for DXT1's three-colour mode.
    pub three: S::mask32s,
    pub error: Int<S>,
}

/// `beyond` holds the packed sums of the texels beyond each of three cuts.
#[inline(always)]
pub(super) fn refit<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    beyond: [[Int<S>; 2]; 3],
    three: S::mask32s,
) -> ColorEndpoints<S> {
    let simd = beyond[0][0].token();
    let mut clusters = [unpack_sums::<S>(beyond[2]); 4];
    let mut from = block.total;
    for (cluster, &to) in clusters.iter_mut().zip(&beyond) {
        *cluster = unpack_sums::<S>([from[0] - to[0], from[1] - to[1]]);
        from = to;
    }
    // The clusters lie at steps 0, 1, 2 and 3 along the line, or at 0, 1, 1 and 2 with three
    // colours.
    let last = if PUNCH_THROUGH {
        three.select(float(simd, 2.0), float(simd, 3.0))
    } else {
        float(simd, 3.0)
    };
    let inner = last - 1.0;
    let mut moments = clusters[1];
    for (c, moment) in moments.iter_mut().enumerate() {
        *moment = clusters[3][c].mul_add(last, clusters[2][c].mul_add(inner, *moment));
    }
    let steps = moments[3];
    let squares =
        clusters[3][3].mul_add(last * last, clusters[2][3].mul_add(inner * inner, clusters[1][3]));
    let variance = (squares * 16.0 - steps * steps * 0.0625).floor().max(1.0);

    // Linear regression of colour on step. The slope is in quarters of an 8-bit value per step,
    // and the endpoints are in 16ths.
    let covariance = rgb!(c => moments[c].mul_sub(64.0, steps * 4.0 * block.mean[c]));
    let slope = rgb!(c => divide::<S>(covariance[c], variance));
    let slope = rgb!(c => slope[c].max(-1020.0).min(1020.0));
    let a = rgb!(c => slope[c].mul_add(steps * (-1.0 / 64.0), block.mean[c]).floor());
    let b = rgb!(c => slope[c].mul_add(last * 4.0, a[c]));
    let best = round_channels::<S, PUNCH_THROUGH>(&clusters, a, b, three);
    let error = weigh_channels(block, rgb!(c => best[c][2]));
    ColorEndpoints { a: rgb!(c => best[c][0]), b: rgb!(c => best[c][1]), three, error }
}

/// Quantises the endpoints. Each channel tries the RGB565 levels on both sides of both endpoints,
/// and keeps the pair with the least error.
#[inline(always)]
fn round_channels<S: Simd, const PUNCH_THROUGH: bool>(
    clusters: &[[Float<S>; 4]; 4],
    a: [Float<S>; 3],
    b: [Float<S>; 3],
    three: S::mask32s,
) -> [[Float<S>; 3]; 3] {
    // Each step is done for all three channels before the next, which hides its latency.
    // When an endpoint is clamped to black or white, the other one moves the same way to
    // compensate.
    let over_a = rgb!(c => a[c] - a[c].max(0.0).min(4080.0));
    let over_b = rgb!(c => b[c] - b[c].max(0.0).min(4080.0));
    let starts = rgb!(c => levels_around::<S>(over_b[c].mul_add(0.25, a[c]), c));
    let stops = rgb!(c => levels_around::<S>(over_a[c].mul_add(0.25, b[c]), c));
    rgb!(c => {
        let mut tried = [[starts[c][0]; 3]; 4];
        for (i, tried) in tried.iter_mut().enumerate() {
            *tried = measure_rounding::<S, PUNCH_THROUGH>(clusters, starts[c][i / 2], stops[c][i % 2], three, c);
        }
        better::<S>(better::<S>(tried[0], tried[1]), better::<S>(tried[2], tried[3]))
    })
}

/// The RGB565 levels just below and just above a value in 16ths, widened to 8 bits.
#[inline(always)]
fn levels_around<S: Simd>(sixteenths: Float<S>, channel: usize) -> [Float<S>; 2] {
    let (per_sixteenth, top) =
        if channel == 1 { (253.0 / 16384.0, 62.0) } else { (249.0 / 32768.0, 30.0) };
    let below = (sixteenths * per_sixteenth).floor().max(0.0).min(top);
    [widen_float::<S>(below, channel), widen_float::<S>(below + 1.0, channel)]
}

/// Returns one channel's two endpoints, and their error.
#[inline(always)]
fn measure_rounding<S: Simd, const PUNCH_THROUGH: bool>(
    clusters: &[[Float<S>; 4]; 4],
    a: Float<S>,
    b: Float<S>,
    three: S::mask32s,
    c: usize,
) -> [Float<S>; 3] {
    let [near_a, near_b] = interpolate::<S, PUNCH_THROUGH>(a, b, three);
    let ends = b.mul_add(cost_factor::<S>(b, &clusters[3], c), cost::<S>(a, &clusters[0], c));
    let error = near_a.mul_add(cost_factor::<S>(near_a, &clusters[1], c), ends);
    [a, b, near_b.mul_add(cost_factor::<S>(near_b, &clusters[2], c), error)]
}

/// Picks the rounding with the lower error. In a tie the first wins.
#[inline(always)]
fn better<S: Simd>(first: [Float<S>; 3], second: [Float<S>; 3]) -> [Float<S>; 3] {
    let take = second[2].simd_lt(first[2]);
    [take.select(second[0], first[0]), take.select(second[1], first[1]), first[2].min(second[2])]
}

/// Returns the two interpolated palette values, the one nearer `a` first. In the three-colour mode
/// both are the midpoint.
#[inline(always)]
pub(super) fn interpolate<S: Simd, const PUNCH_THROUGH: bool>(
    a: Float<S>,
    b: Float<S>,
    three: S::mask32s,
) -> [Float<S>; 2] {
    // A multiple of 1/3 is never near a half, so the product rounds correctly without being exact.
    let third = ((b - a) * (1.0 / 3.0)).round_ties_even();
    if PUNCH_THROUGH {
        let middle = ((a + b) * 0.5).ceil();
        return [three.select(middle, a + third), three.select(middle, b - third)];
    }
    [a + third, b - third]
}

/// The error that a cluster adds when its palette value is `p`.
#[inline(always)]
pub(super) fn cost<S: Simd>(p: Float<S>, cluster: &[Float<S>; 4], channel: usize) -> Float<S> {
    p * cost_factor::<S>(p, cluster, channel)
}

/// Sums the errors of red, green and blue, each times its channel weight.
#[inline(always)]
pub(super) fn weigh_channels<S: Simd>(block: &ColorBlock<S>, error: [Float<S>; 3]) -> Int<S> {
    let weighted = rgb!(c => error[c].to_int::<Int<S>>() * block.channel_weights[c] as i32);
    weighted[0] + weighted[1] + weighted[2]
}

// CPU only.

/// Widens an RGB565 level to 8 bits, as `fit.rs` does in 16-bit lanes.
#[inline(always)]
pub(super) fn widen_float<S: Simd>(level: Float<S>, channel: usize) -> Float<S> {
    (level * if channel == 1 { 4.0625 } else { 8.25 }).floor()
}

/// [`cost`] divided by `p`, so that a sum of costs can use fused multiply-adds.
#[inline(always)]
fn cost_factor<S: Simd>(p: Float<S>, cluster: &[Float<S>; 4], channel: usize) -> Float<S> {
    p.mul_sub(cluster[3], cluster[channel] + cluster[channel])
}
