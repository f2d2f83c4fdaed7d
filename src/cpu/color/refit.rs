//! The best RGB565 endpoints for texels whose codes are fixed.
//!
//! The error then splits by channel, and needs only the weight `n` and the weighted sum `s` of
//! each code: a palette value `p` costs `p·(n·p - 2s)`, leaving out the texels' own squares, which
//! no choice changes. With weights that sum to 256 that stays within 256·255², below 2²⁴.

use fearless_simd::prelude::*;

use super::weights::{Block, unpack};
use crate::cpu::exact::{Float, Int, divide, float, int, rgb};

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
    for (group, to) in groups.iter_mut().zip(past) {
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

    let mut ends = Ends { a: block.mean, b: block.mean, three, error: int(simd, 0) };
    let channels = rgb!(c => {
        // The slope is in quarters a step, and the endpoints are in 16ths.
        let covariance = moments[c].mul_sub(16.0, steps * block.mean[c]);
        let slope = divide::<S>(covariance * 4.0, variance).max(-1020.0).min(1020.0);
        let a = (slope * steps).mul_add(-1.0 / 64.0, block.mean[c]).floor();
        let b = slope.mul_add(last * 4.0, a);
        round_channel::<S, MAY_CLEAR>(&groups, c, [a, b], three)
    });
    for (c, [a, b, error]) in channels.into_iter().enumerate() {
        (ends.a[c], ends.b[c]) = (a, b);
        ends.error += error.to_int::<Int<S>>() * block.channel_weights[c] as i32;
    }
    ends
}

/// Tries the levels on either side of both endpoints. Returns the best two and their error.
#[inline(always)]
fn round_channel<S: Simd, const MAY_CLEAR: bool>(
    groups: &[[Float<S>; 4]; 4],
    c: usize,
    [a, b]: [Float<S>; 2],
    three: S::mask32s,
) -> [Float<S>; 3] {
    // An endpoint that is cut off at black or white pushes the other the same way.
    let (over_a, over_b) = (a - a.max(0.0).min(4080.0), b - b.max(0.0).min(4080.0));
    let starts = levels_around::<S>(over_b.mul_add(0.25, a), c);
    let stops = levels_around::<S>(over_a.mul_add(0.25, b), c);
    let mut best = [a, b, float(a.token(), f32::MAX)];
    for a in starts {
        for b in stops {
            let [near_a, near_b] = between::<S, MAY_CLEAR>(a, b, three);
            let mut error = a * a.mul_sub(groups[0][3], groups[0][c] * 2.0);
            for (p, group) in [(b, &groups[3]), (near_a, &groups[1]), (near_b, &groups[2])] {
                error = p.mul_add(p.mul_sub(group[3], group[c] * 2.0), error);
            }
            let better = error.simd_lt(best[2]);
            best = [better.select(a, best[0]), better.select(b, best[1]), error.min(best[2])];
        }
    }
    best
}

#[inline(always)]
fn levels_around<S: Simd>(sixteenths: Float<S>, channel: usize) -> [Float<S>; 2] {
    let (per_sixteenth, top) =
        if channel == 1 { (253.0 / 16384.0, 62.0) } else { (249.0 / 32768.0, 30.0) };
    let below = (sixteenths * per_sixteenth).floor().max(0.0).min(top);
    [widen::<S>(below, channel), widen::<S>(below + 1.0, channel)]
}
