//! The partition search: predicts the error of all 32 partitions from their subsets' covariance.

use fearless_simd::prelude::*;

use super::load::Texels;
use crate::cpu::exact::divide;
use crate::cpu::lanes::{Float, Int, each, float, int, lanes_of, rgb};
use crate::cpu::short_float::{normalizer, shorten, whole};
use crate::format::bc6h::effort::MOST_TRIED;
use crate::format::bc7::tour::TOURS;

/// The sums over some texels of each channel, of its square, and of its product with the next.
type Sums<S> = [Float<S>; 9];

/// The sum of the principal 2×2 minors of a subset's scatter matrix, and the matrix's trace. The
/// first is of the matrix scaled to 12 bits, and the second is times the number of texels.
#[inline(always)]
fn measure_scatter<S: Simd>(sums: &Sums<S>, count: f32) -> [Float<S>; 2] {
    let squares = rgb!(c => (-sums[c]).mul_add(sums[c], sums[3 + c] * count));
    let products = rgb!(c => (-sums[c]).mul_add(sums[(c + 1) % 3], sums[6 + c] * count));
    let trace = (squares[0] + squares[1] + squares[2]).max(1.0);
    let gain = normalizer::<S>(trace, 12);
    let [rr, gg, bb] = rgb!(c => (squares[c] * gain).round_ties_even());
    let [rg, gb, br] = rgb!(c => (products[c] * gain).round_ties_even());
    [(-br).mul_add(br, (-gb).mul_add(gb, (-rg).mul_add(rg, (rr + gg).mul_add(bb, rr * gg)))), trace]
}

/// A subset's squared distance from its principal axis, plus 1/128 of its variance for the rounding
/// to eight indices. The first is taken as the minors over the trace, which is close when the
/// texels lie near a line.
#[inline(always)]
fn predict_error<S: Simd>([minors, trace]: [Float<S>; 2], count: f32) -> Int<S> {
    let bits: Int<S> = trace.bitcast();
    let scaled: Float<S> = (bits & 0x7f_f000 | 0x4500_0000).bitcast();
    let power: Float<S> = (bits & 0x7f80_0000).bitcast();
    let error = scaled.mul_add(1.0 / 128.0, divide::<S>(minors, scaled));
    whole::<S>(shorten::<S>(error) * power * ((4096.0 / count).floor() / (4096.0 * 1024.0)))
}

/// The `tried` partitions with the least predicted error, the best first.
#[inline(always)]
pub(super) fn rank_partitions<S: Simd>(texels: &Texels<S>, tried: usize) -> [Int<S>; MOST_TRIED] {
    let simd = texels.gain.token();
    // The texels are scaled to 8 bits, and by about the root of their channel's weight.
    let gain = normalizer::<S>(texels.range, 8) * (1.0 / 32.0);
    let gains = rgb!(c => (texels.weights[c] + 16.0) * gain);
    let mut terms = [[gain; 9]; 16];
    let mut all = [float(simd, 0.0); 9];
    for i in 0..16 {
        let [r, g, b] = rgb!(c => (texels.planes[c][i] * gains[c]).round_ties_even());
        terms[i] = [r, g, b, r * r, g * g, b * b, r * g, g * b, b * r];
        all = each!(m in 9 => all[m] + terms[i][m]);
    }

    // Three short loops keep more partitions in flight than one long one.
    let tour = &TOURS[0][..32];
    let mut subsets = [all; 32];
    let (mut sums, mut last) = ([float(simd, 0.0); 9], 0);
    for (stop, subset) in tour.iter().zip(&mut subsets) {
        let members = stop.masks[0];
        for texel in lanes_of((members & !last).into()) {
            sums = each!(m in 9 => sums[m] + terms[texel % 16][m]);
        }
        for texel in lanes_of((last & !members).into()) {
            sums = each!(m in 9 => sums[m] - terms[texel % 16][m]);
        }
        (*subset, last) = (sums, members);
    }
    for (stop, sums) in tour.iter().zip(&mut subsets) {
        let count = stop.masks[0].count_ones() as f32;
        let own = measure_scatter::<S>(sums, count);
        [sums[2], sums[3]] = measure_scatter::<S>(&each!(m in 9 => all[m] - sums[m]), 16.0 - count);
        [sums[0], sums[1]] = own;
    }
    let mut least = [int(simd, i32::MAX); MOST_TRIED];
    for (stop, &[a, b, c, d, ..]) in tour.iter().zip(&subsets) {
        let count = stop.masks[0].count_ones() as f32;
        let error = predict_error::<S>([a, b], count) + predict_error::<S>([c, d], 16.0 - count);
        let mut key = error << 5 | i32::from(stop.partition);
        for kept in &mut least[..tried] {
            (*kept, key) = (key.min(*kept), key.max(*kept));
        }
    }
    each!(i in MOST_TRIED => least[i] & 31)
}
