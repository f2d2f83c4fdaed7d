//! The best RGB565 endpoints for texels whose codes are fixed.
//!
//! The error then splits by channel, and needs only the weight `n` and the weighted sum `s` of
//! each code: a palette value `p` costs `p·(n·p - 2s)`, leaving out the texels' own squares, which
//! no choice changes. With weights that sum to 256 that stays within 256·255², below 2²⁴.

use fearless_simd::prelude::*;

use super::weights::{Block, unpack};
use crate::cpu::exact::{Float, Int, divide, float, rgb};

/// Two endpoints, widened to 8 bits, in either order.
#[derive(Clone, Copy)]
pub(super) struct Ends<S: Simd> {
    pub a: [Float<S>; 3],
    pub b: [Float<S>; 3],
    /// DXT1's three-colour mode.
    pub three: S::mask32s,
    pub error: Int<S>,
}

#[inline(always)]
pub(super) fn widen<S: Simd>(level: Float<S>, channel: usize) -> Float<S> {
    (level * if channel == 1 { 4.0625 } else { 8.25 }).floor()
}

/// The palette's values next to `a` and next to `b`. With three colours both are the middle.
#[inline(always)]
pub(super) fn between<S: Simd, const MAY_CLEAR: bool>(
    a: Float<S>,
    b: Float<S>,
    three: S::mask32s,
) -> [Float<S>; 2] {
    // A third is never near a half, so the product need not be exact.
    let third = ((b - a) * (1.0 / 3.0)).round_ties_even();
    if MAY_CLEAR {
        let middle = ((a + b) * 0.5).ceil();
        return [three.select(middle, a + third), three.select(middle, b - third)];
    }
    [a + third, b - third]
}

/// `past` holds the packed sums of the texels beyond each of three cuts.
#[inline(always)]
pub(super) fn refit<S: Simd, const MAY_CLEAR: bool>(
    block: &Block<S>,
    past: [[Int<S>; 2]; 3],
    three: S::mask32s,
) -> Ends<S> {
    let simd = past[0][0].token();
    let mut groups = [unpack::<S>(past[2]); 4];
    let mut from = block.total;
    for (group, &to) in groups.iter_mut().zip(&past) {
        *group = unpack::<S>([from[0] - to[0], from[1] - to[1]]);
        from = to;
    }
    // The groups stand at steps 0, 1, 2 and 3; with three colours at 0, 1, 1 and 2.
    let last =
        if MAY_CLEAR { three.select(float(simd, 2.0), float(simd, 3.0)) } else { float(simd, 3.0) };
    let inner = last - 1.0;
    let mut moments = groups[1];
    for (c, moment) in moments.iter_mut().enumerate() {
        *moment = groups[3][c].mul_add(last, groups[2][c].mul_add(inner, *moment));
    }
    let steps = moments[3];
    let squares =
        groups[3][3].mul_add(last * last, groups[2][3].mul_add(inner * inner, groups[1][3]));
    let variance = (squares * 16.0 - steps * steps * 0.0625).floor().max(1.0);

    // The slope is in quarters a step, and the endpoints are in 16ths.
    let covariance = rgb!(c => moments[c].mul_sub(64.0, steps * 4.0 * block.mean[c]));
    let slope = rgb!(c => divide::<S>(covariance[c], variance));
    let slope = rgb!(c => slope[c].max(-1020.0).min(1020.0));
    let a = rgb!(c => slope[c].mul_add(steps * (-1.0 / 64.0), block.mean[c]).floor());
    let b = rgb!(c => slope[c].mul_add(last * 4.0, a[c]));
    let best = round_channels::<S, MAY_CLEAR>(&groups, a, b, three);
    let error = weigh_channels(block, rgb!(c => best[c][2]));
    Ends { a: rgb!(c => best[c][0]), b: rgb!(c => best[c][1]), three, error }
}

#[inline(always)]
pub(super) fn weigh_channels<S: Simd>(block: &Block<S>, error: [Float<S>; 3]) -> Int<S> {
    let weighted = rgb!(c => error[c].to_int::<Int<S>>() * block.channel_weights[c] as i32);
    weighted[0] + weighted[1] + weighted[2]
}

/// Tries the levels on either side of both endpoints. For each channel, the best two and their
/// error. The channels take turns, since each step waits on the one before it.
#[inline(always)]
fn round_channels<S: Simd, const MAY_CLEAR: bool>(
    groups: &[[Float<S>; 4]; 4],
    a: [Float<S>; 3],
    b: [Float<S>; 3],
    three: S::mask32s,
) -> [[Float<S>; 3]; 3] {
    // An endpoint that is cut off at black or white pushes the other the same way.
    let over_a = rgb!(c => a[c] - a[c].max(0.0).min(4080.0));
    let over_b = rgb!(c => b[c] - b[c].max(0.0).min(4080.0));
    let starts = rgb!(c => levels_around::<S>(over_b[c].mul_add(0.25, a[c]), c));
    let stops = rgb!(c => levels_around::<S>(over_a[c].mul_add(0.25, b[c]), c));
    rgb!(c => {
        let mut tried = [[starts[c][0]; 3]; 4];
        for (i, tried) in tried.iter_mut().enumerate() {
            let (a, b) = (starts[c][i / 2], stops[c][i % 2]);
            let [near_a, near_b] = between::<S, MAY_CLEAR>(a, b, three);
            let ends = b.mul_add(factor::<S>(b, &groups[3], c), a * factor::<S>(a, &groups[0], c));
            let error = near_a.mul_add(factor::<S>(near_a, &groups[1], c), ends);
            *tried = [a, b, near_b.mul_add(factor::<S>(near_b, &groups[2], c), error)];
        }
        better::<S>(better::<S>(tried[0], tried[1]), better::<S>(tried[2], tried[3]))
    })
}

/// A palette value times this is its cost.
#[inline(always)]
pub(super) fn factor<S: Simd>(p: Float<S>, group: &[Float<S>; 4], channel: usize) -> Float<S> {
    p.mul_sub(group[3], group[channel] + group[channel])
}

#[inline(always)]
fn better<S: Simd>(first: [Float<S>; 3], second: [Float<S>; 3]) -> [Float<S>; 3] {
    let take = second[2].simd_lt(first[2]);
    [take.select(second[0], first[0]), take.select(second[1], first[1]), first[2].min(second[2])]
}

#[inline(always)]
fn levels_around<S: Simd>(sixteenths: Float<S>, channel: usize) -> [Float<S>; 2] {
    let (per_sixteenth, top) =
        if channel == 1 { (253.0 / 16384.0, 62.0) } else { (249.0 / 32768.0, 30.0) };
    let below = (sixteenths * per_sixteenth).floor().max(0.0).min(top);
    [widen::<S>(below, channel), widen::<S>(below + 1.0, channel)]
}
