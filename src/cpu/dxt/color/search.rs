//! The colour search: an iterated cluster fit that starts from the first fit.
//!
//! Each move sorts the texels into four clusters in a new way, and refits the endpoints to them.
//! The endpoints with the least error are kept. src/format/dxt/color_moves.rs lists the moves.

use fearless_simd::prelude::*;

use super::indices::{keep_more_exact, nearest_color_indices};
use super::refit::{ColorEndpoints, cost, interpolate, refit, weigh_channels, widen_float};
use super::solid::solid_endpoints;
use super::weights::{ColorBlock, unpack_sums, weigh_texels, weighted_extent, widen_lanes};
use crate::cpu::exact::{dot, peak};
use crate::cpu::lanes::{Bits, Float, Int, Short, float, int, rgb, stage};
use crate::cpu::texels::Texels;
use crate::format::Quality;
use crate::format::dxt::color_moves::{Cuts, Move, Span, THREE_COLOR_INSET, round};
use crate::format::dxt::solid::SOLID;

/// Improves on `fitted`, the first fit's endpoints, with the round of moves of each quality.
#[inline(always)]
fn search_color<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    fitted: Int<S>,
    qualities: &[Quality],
) -> [Int<S>; 2] {
    let simd = fitted.token();
    stage!(simd, {
        let in_order = (fitted & 0xffff).simd_le(fitted >> 16 & 0xffff);
        let three =
            block.transparent.simd_ne(0) | in_order & S::mask32s::splat(simd, PUNCH_THROUGH);
        let mut best = unpack_endpoints::<S>(fitted, three);
        let mut result = nearest_color_indices::<S, PUNCH_THROUGH>(block, &best);
        best.error = result.error;
        keep_better(&mut best, &solid_candidate::<S, PUNCH_THROUGH>(block));
        for &quality in qualities {
            for step in round(quality).iter().filter(|step| PUNCH_THROUGH || !step.three) {
                let ends = try_move::<S, PUNCH_THROUGH>(block, &best, step);
                keep_better(&mut best, &ends);
            }
            // The search uses rounded weights, so the winner of a round is accepted only if it also
            // wins by the exact weights. A higher quality thus never makes a block worse.
            let encoded = nearest_color_indices::<S, PUNCH_THROUGH>(block, &best);
            best.error = encoded.error;
            keep_more_exact(&mut result, &encoded);
        }
        result.bits
    })
}

/// Keeps the endpoints with the lower error. In a tie the earlier ones stay.
#[inline(always)]
fn keep_better<S: Simd>(best: &mut ColorEndpoints<S>, other: &ColorEndpoints<S>) {
    let better = other.error.simd_lt(best.error);
    best.a = rgb!(c => better.select(other.a[c], best.a[c]));
    best.b = rgb!(c => better.select(other.b[c], best.b[c]));
    best.three = better.select(other.three, best.three);
    best.error = other.error.min(best.error);
}

/// Widens the packed endpoints `c0 | c1 << 16`. Their error is left at 0.
#[inline(always)]
fn unpack_endpoints<S: Simd>(ends: Int<S>, three: S::mask32s) -> ColorEndpoints<S> {
    const FIELDS: [(u32, i32); 3] = [(11, 31), (5, 63), (0, 31)];
    ColorEndpoints {
        a: rgb!(c => widen_float::<S>((ends >> FIELDS[c].0 & FIELDS[c].1).to_float(), c)),
        b: rgb!(c => widen_float::<S>((ends >> (16 + FIELDS[c].0) & FIELDS[c].1).to_float(), c)),
        three,
        error: int(ends.token(), 0),
    }
}

/// The endpoints that encode the whole block as its mean colour.
#[inline(always)]
fn solid_candidate<S: Simd, const PUNCH_THROUGH: bool>(block: &ColorBlock<S>) -> ColorEndpoints<S> {
    let mean: [Int<S>; 3] = rgb!(c => (block.mean[c].to_int::<Int<S>>() + 8) >> 4);
    let (table, mut packed) = (&*SOLID, block.transparent);
    for lane in 0..Int::<S>::LEN {
        packed[lane] =
            solid_endpoints(table, rgb!(c => mean[c][lane] as u8), block.transparent[lane] != 0)
                as i32;
    }
    let mut ends = unpack_endpoints::<S>(packed, block.transparent.simd_ne(0));
    let total = unpack_sums::<S>(block.total);
    let p = rgb!(c => interpolate::<S, PUNCH_THROUGH>(ends.a[c], ends.b[c], ends.three)[0]);
    ends.error = weigh_channels(block, rgb!(c => cost::<S>(p[c], &total, c)));
    ends
}

/// Clusters the texels as one move says, and returns the refitted endpoints.
#[inline(always)]
fn try_move<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    best: &ColorEndpoints<S>,
    step: &Move,
) -> ColorEndpoints<S> {
    let simd = best.error.token();
    let (mut a, mut b) = (best.a, best.b);
    if step.jitter != [[0; 3]; 2] {
        let reach = peak(rgb!(c => b[c] - a[c])).mul_add(11.0 / 64.0, 8.0).floor() * 0.0625;
        a = rgb!(c => reach.mul_add(f32::from(step.jitter[0][c]), a[c]).floor());
        b = rgb!(c => reach.mul_add(f32::from(step.jitter[1][c]), b[c]).floor());
    }
    // Jittered endpoints are at most 411 apart in a channel, so projections stay below 2²³.
    let span = rgb!(c => b[c] - a[c]);
    let Move { cuts: Cuts(rough_span, rough), smooth_cuts: Cuts(smooth_span, smooth), .. } = *step;
    let on_ends = by_class(block, rough_span == Span::Endpoints, smooth_span == Span::Endpoints);
    let axis = rgb!(c => span[c] * block.channel_weights[c]);
    let on_widest = by_class(block, rough_span == Span::Widest, smooth_span == Span::Widest)
        | !on_ends & peak(axis).simd_eq(0.0);
    let axis = rgb!(c => on_widest.select(block.widest[c], axis[c]));
    let mut along = [float(simd, 0.0); 16];
    for (along, x) in along.iter_mut().zip(&block.colors) {
        *along = x[2].mul_add(axis[2], x[1].mul_add(axis[1], x[0] * axis[0]));
    }
    let (mut start, mut length) = (dot(a, axis), dot(span, axis));
    if rough_span != Span::Endpoints || smooth_span != Span::Endpoints {
        let texels = weighted_extent(block, &along);
        (start, length) = (on_ends.select(start, texels.0), on_ends.select(length, texels.1));
    }

    let stays_three = best.three & on_ends;
    let three = block.transparent.simd_ne(0) | stays_three | S::mask32s::splat(simd, step.three);
    let inset = if PUNCH_THROUGH {
        three.select(int(simd, THREE_COLOR_INSET.into()), int(simd, 0))
    } else {
        int(simd, 0)
    };
    let length: Int<S> = length.to_int();
    let cuts = rgb!(i => {
        let place = block.smooth.select(int(simd, smooth[i].into()), int(simd, rough[i].into()));
        let place = place + inset * (1 - i as i32);
        start + ((length * place) >> 6).to_float::<Float<S>>()
    });
    refit::<S, PUNCH_THROUGH>(block, sums_beyond(block, &along, cuts), three)
}

/// For each cut, the packed weighted sums of the texels that project beyond it.
#[inline(always)]
fn sums_beyond<S: Simd>(
    block: &ColorBlock<S>,
    along: &[Float<S>; 16],
    cuts: [Float<S>; 3],
) -> [[Int<S>; 2]; 3] {
    let mut sums = [[int(cuts[0].token(), 0); 2]; 3];
    for (along, &[rg, bw]) in along.iter().zip(&block.weighted) {
        for (sum, &cut) in sums.iter_mut().zip(&cuts) {
            let beyond = along.simd_gt(cut);
            *sum = [beyond.select(sum[0] + rg, sum[0]), beyond.select(sum[1] + bw, sum[1])];
        }
    }
    sums
}

// CPU only.

/// Runs the search on 16-bit lanes, one half of them at a time, since it works in 32 bits. Only the
/// first `count` lanes matter, and only the texels with a bit in `inside`. `block` is scratch
/// space.
#[inline(always)]
pub(in crate::cpu) fn refine_color<S: Simd>(
    block: &mut ColorBlock<S>,
    texels: &Texels<S>,
    inside: Short<S>,
    fitted: [Short<S>; 2],
    qualities: &[Quality],
    count: usize,
) -> Bits<S> {
    let simd = inside.token();
    let mut parts = [[int(simd, 0); 2]; 2];
    for (i, bits) in parts.iter_mut().enumerate().take(count.div_ceil(Int::<S>::LEN)) {
        let second = i == 1;
        stage!(simd, weigh_texels(block, texels, widen_lanes::<S>(inside, second), second));
        let fitted =
            widen_lanes::<S>(fitted[0], second) | widen_lanes::<S>(fitted[1], second) << 16;
        *bits = if block.params.punch_through() {
            search_color::<S, true>(block, fitted, qualities)
        } else {
            search_color::<S, false>(block, fitted, qualities)
        };
    }
    let [ends, indices] = [0, 1];
    let (c0, c1) =
        parts[0][ends].bitcast::<Short<S>>().deinterleave(parts[1][ends].bitcast::<Short<S>>());
    let (low, high) = parts[0][indices]
        .bitcast::<Short<S>>()
        .deinterleave(parts[1][indices].bitcast::<Short<S>>());
    [c0, c1, low, high]
}

/// A mask that is `smooth` in the lanes of smooth blocks, and `rough` in the others.
#[inline(always)]
fn by_class<S: Simd>(block: &ColorBlock<S>, rough: bool, smooth: bool) -> S::mask32s {
    let simd = block.transparent.token();
    block.smooth.select(S::mask32s::splat(simd, smooth), S::mask32s::splat(simd, rough))
}
