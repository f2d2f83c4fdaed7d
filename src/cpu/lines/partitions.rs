//! Ranks partitions: predicts the error of each from its subsets' covariance, as `summary.rs` does
//! for whole blocks.

use fearless_simd::prelude::*;

use crate::cpu::exact::divide;
use crate::cpu::lanes::{Float, Int, each, float, int, lanes_of};
use crate::cpu::pairs::{Plane, both, inner, total, upper};
use crate::cpu::short_float::{real, reciprocal, shorten, whole};
use crate::format::bc7::metric::Metric;
use crate::format::bc7::rounds::MOST_PROPOSALS;
use crate::format::bc7::tour::Stop;

/// What a search looks for. Each pair is for a fine mode, whose indices have 3 bits, and for a
/// coarse one, whose indices have 2.
pub(in crate::cpu) struct Ranking<'a, S: Simd> {
    pub tour: &'a [Stop],
    /// How many of the best partitions are wanted.
    pub counts: [usize; 2],
    /// The fine mode has only the partitions below this one.
    pub fine_below: u8,
    /// The factor of the squared distance from a subset's line, in 64ths.
    pub distance: i32,
    /// The factor of a subset's variance, in 1024ths and below 64.
    pub indices: [Float<S>; 2],
}

/// The sums over some texels of each of `N` channels, and then of the product of each pair.
pub(in crate::cpu) type Sums<S, const M: usize> = [Float<S>; M];

/// Centres and weights the texels, and scales them so that their squares sum to less than 2¹². All
/// that follows is then exact. Also returns the error that one unit of their squares stands for.
#[inline(always)]
pub(in crate::cpu) fn normalize_texels<S: Simd, const N: usize>(
    planes: &[Plane<S>; 4],
    metric: &Metric,
) -> ([[Float<S>; 16]; N], Float<S>) {
    let simd = planes[0][0].token();
    let (mut centered, mut squares) = ([planes[0]; N], int(simd, 16));
    for c in 0..N {
        let mean = both::<S>((total::<S>(&planes[c]) + 8) >> 4);
        centered[c] = each!(i in 8 => planes[c][i] - mean);
        squares += inner::<S>(&centered[c], &centered[c]) * i32::from(metric.roots[c]).pow(2);
    }
    // This is the fast inverse square root trick. The gain is from 53 to 58 over the root of
    // `squares`, with 7 significant bits.
    let bits: Int<S> = real::<S>(squares >> 4).bitcast();
    let gain: Float<S> = ((int(simd, 0x611b_0000) - (bits >> 1)) & !0x1_ffff).bitcast();
    let mut texels = [[gain; 16]; N];
    for c in 0..N {
        let gain = gain * f32::from(metric.roots[c]);
        for i in 0..8 {
            let first = centered[c][i].bitcast::<Int<S>>() << 16 >> 16;
            texels[c][2 * i] = real::<S>(first).mul_add(gain, 0.5).floor();
            texels[c][2 * i + 1] = real::<S>(upper::<S>(centered[c][i])).mul_add(gain, 0.5).floor();
        }
    }
    (texels, reciprocal::<S>(gain * gain * 16.0))
}

/// The squared distance of a subset's texels from their principal axis, and from their mean.
#[inline(always)]
fn measure_subset<S: Simd, const N: usize, const M: usize>(
    sums: &Sums<S, M>,
    members: u16,
) -> [Float<S>; 2] {
    let per_texel = const {
        let (mut table, mut size) = ([0.0; 16], 1);
        while size < 16 {
            table[size] = ((4096 + size / 2) / size) as f32 / 4096.0;
            size += 1;
        }
        table
    }[members.count_ones() as usize % 16];
    let means = each!(c in N => sums[c] * per_texel);
    let scatter = each!(a in N => each!(b in N => {
        (-sums[a.max(b)]).mul_add(means[a.min(b)], sums[product_at(N, a, b)]).trunc()
    }));
    let (mut trace, mut minors) = (scatter[0][0] + scatter[1][1], scatter[0][0] * scatter[1][1]);
    let mut squares = scatter[1][0] * scatter[1][0];
    for a in 2..N {
        minors = trace.mul_add(scatter[a][a], minors);
        trace += scatter[a][a];
        for b in 0..a {
            squares = scatter[a][b].mul_add(scatter[a][b], squares);
        }
    }
    [divide::<S>(minors - squares, trace.max(1.0)), trace]
}

/// Keeps the least scores in order.
#[inline(always)]
fn keep_least<S: Simd>(least: &mut [Float<S>], mut score: Float<S>) {
    for kept in least {
        (*kept, score) = (score.min(*kept), score.max(*kept));
    }
}

/// The best partitions for a fine mode and for a coarse one. A score is an error in 64ths of the
/// normalised texels' unit, times 64, plus the partition.
#[inline(always)]
pub(in crate::cpu) fn score_partitions<
    S: Simd,
    const N: usize,
    const M: usize,
    const SUBSETS: usize,
>(
    texels: &[[Float<S>; 16]; N],
    &Ranking { tour, counts, fine_below, distance: per_distance, indices }: &Ranking<'_, S>,
    terms: &mut [Sums<S, M>; 16],
) -> [[Float<S>; MOST_PROPOSALS]; 2] {
    const { assert!(M == product_at(N, N - 1, N - 1) + 1) };
    let simd = texels[0][0].token();
    let (zero, indices) = (float(simd, 0.0), each!(i in 2 => indices[i] * (1.0 / 16.0)));
    let mut all = [zero; M];
    for i in 0..16 {
        for a in 0..N {
            terms[i][a] = texels[a][i];
            for b in 0..=a {
                terms[i][product_at(N, a, b)] = texels[a][i] * texels[b][i];
            }
        }
        all = each!(m in M => all[m] + terms[i][m]);
    }

    let mut least = [[float(simd, 16_777_215.0); MOST_PROPOSALS]; 2];
    let (mut running, mut last) = ([[zero; M]; 2], [0; 2]);
    for stop in tour {
        let (mut rest, mut measures) = (all, [zero; 2]);
        for (subset, sums) in running[..SUBSETS - 1].iter_mut().enumerate() {
            let (joining, leaving) =
                (stop.masks[subset] & !last[subset], last[subset] & !stop.masks[subset]);
            for texel in lanes_of(joining.into()) {
                *sums = each!(m in M => sums[m] + terms[texel % 16][m]);
            }
            for texel in lanes_of(leaving.into()) {
                *sums = each!(m in M => sums[m] - terms[texel % 16][m]);
            }
            let own = measure_subset::<S, N, M>(sums, stop.masks[subset]);
            measures = if subset == 0 { own } else { each!(i in 2 => measures[i] + own[i]) };
            rest = each!(m in M => rest[m] - sums[m]);
        }
        let own = measure_subset::<S, N, M>(&rest, !(stop.masks[0] | stop.masks[1]));
        last = stop.masks;
        let [distance, variance] = each!(i in 2 => measures[i] + own[i]);
        for i in 0..2 {
            if counts[i] > 0 && (i == 1 || stop.partition < fine_below) {
                let rounding = (variance * indices[i]).floor();
                let error = distance.mul_add(per_distance as f32, rounding);
                let score = error.mul_add(64.0, f32::from(stop.partition));
                keep_least::<S>(&mut least[i][..counts[i]], score);
            }
        }
    }
    least
}

/// The error that a score predicts, without that of rounding the endpoints.
#[inline(always)]
pub(in crate::cpu) fn scored_error<S: Simd>(score: Int<S>, unit: Float<S>) -> Int<S> {
    whole::<S>(shorten::<S>(real::<S>((score >> 6).max(0))) * unit * (1.0 / 64.0))
}

// CPU only.

/// Where [`Sums`] has the product of two channels.
const fn product_at(channels: usize, a: usize, b: usize) -> usize {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    channels + high * (high + 1) / 2 + low
}
