//! The colour search: from the first fit, splits the texels anew for each move, refits the
//! endpoints, and keeps the best.

use fearless_simd::prelude::*;

use super::codes::nearest_codes;
use super::refit::{Ends, between, factor, refit, weigh_channels, widen};
use super::weights::{Block, part, unpack};
use crate::Quality;
use crate::block::solid::SOLID;
use crate::cpu::exact::{Bits, Float, Int, Short, dot, float, int, peak, rgb, stage};
use crate::cpu::texels::Texels;
use crate::moves::color::{Cuts, Move, Span, THREE_COLOR_INSET, round};

/// Improves on `fitted`, the first fit's endpoints, with the rounds of moves for `qualities`.
/// Only the first `count` lanes matter, and only the texels with a bit in `real`. `block` is
/// scratch space.
#[inline(always)]
pub(in crate::cpu) fn refine<S: Simd>(
    block: &mut Block<S>,
    texels: &Texels<S>,
    real: Short<S>,
    fitted: [Short<S>; 2],
    qualities: &[Quality],
    count: usize,
) -> Bits<S> {
    let simd = real.token();
    let mut parts = [[int(simd, 0); 2]; 2];
    for (i, bits) in parts.iter_mut().enumerate().take(count.div_ceil(Int::<S>::LEN)) {
        let second = i == 1;
        stage!(simd, block.fill(texels, part::<S>(real, second), second));
        let fitted = part::<S>(fitted[0], second) | part::<S>(fitted[1], second) << 16;
        *bits = if block.recipe.may_clear() {
            search::<S, true>(block, fitted, qualities)
        } else {
            search::<S, false>(block, fitted, qualities)
        };
    }
    let [ends, codes] = [0, 1];
    let (c0, c1) =
        parts[0][ends].bitcast::<Short<S>>().deinterleave(parts[1][ends].bitcast::<Short<S>>());
    let (low, high) =
        parts[0][codes].bitcast::<Short<S>>().deinterleave(parts[1][codes].bitcast::<Short<S>>());
    [c0, c1, low, high]
}

#[inline(always)]
fn search<S: Simd, const MAY_CLEAR: bool>(
    block: &Block<S>,
    fitted: Int<S>,
    qualities: &[Quality],
) -> [Int<S>; 2] {
    let simd = fitted.token();
    stage!(simd, {
        let in_order = (fitted & 0xffff).simd_le(fitted >> 16 & 0xffff);
        let three = block.clear.simd_ne(0) | in_order & S::mask32s::splat(simd, MAY_CLEAR);
        let mut best = unpack_ends::<S>(fitted, three);
        let mut result = nearest_codes::<S, MAY_CLEAR>(block, &best);
        best.error = result.error;
        keep_better(&mut best, &solid::<S, MAY_CLEAR>(block));
        for &quality in qualities {
            for step in round(quality).iter().filter(|step| MAY_CLEAR || !step.three) {
                let ends = try_move::<S, MAY_CLEAR>(block, &best, step);
                keep_better(&mut best, &ends);
            }
            // The search's weights are rounded, so each round's winner must also win by the exact
            // ones. That makes a block never worse for a higher quality.
            let coded = nearest_codes::<S, MAY_CLEAR>(block, &best);
            best.error = coded.error;
            result.keep_better(&coded);
        }
        result.bits
    })
}

#[inline(always)]
fn keep_better<S: Simd>(best: &mut Ends<S>, other: &Ends<S>) {
    let better = other.error.simd_lt(best.error);
    best.a = rgb!(c => better.select(other.a[c], best.a[c]));
    best.b = rgb!(c => better.select(other.b[c], best.b[c]));
    best.three = better.select(other.three, best.three);
    best.error = other.error.min(best.error);
}

#[inline(always)]
fn unpack_ends<S: Simd>(ends: Int<S>, three: S::mask32s) -> Ends<S> {
    const FIELDS: [(u32, i32); 3] = [(11, 31), (5, 63), (0, 31)];
    Ends {
        a: rgb!(c => widen::<S>((ends >> FIELDS[c].0 & FIELDS[c].1).to_float(), c)),
        b: rgb!(c => widen::<S>((ends >> (16 + FIELDS[c].0) & FIELDS[c].1).to_float(), c)),
        three,
        error: int(ends.token(), 0),
    }
}

/// One colour for all texels: the nearest to their mean.
#[inline(always)]
fn solid<S: Simd, const MAY_CLEAR: bool>(block: &Block<S>) -> Ends<S> {
    let mean: [Int<S>; 3] = rgb!(c => (block.mean[c].to_int::<Int<S>>() + 8) >> 4);
    let (table, mut packed) = (&*SOLID, block.clear);
    for lane in 0..Int::<S>::LEN {
        packed[lane] = table.ends(rgb!(c => mean[c][lane] as u8), block.clear[lane] != 0) as i32;
    }
    let mut ends = unpack_ends::<S>(packed, block.clear.simd_ne(0));
    let total = unpack::<S>(block.total);
    let p = rgb!(c => between::<S, MAY_CLEAR>(ends.a[c], ends.b[c], ends.three)[0]);
    ends.error = weigh_channels(block, rgb!(c => p[c] * factor::<S>(p[c], &total, c)));
    ends
}

#[inline(always)]
fn try_move<S: Simd, const MAY_CLEAR: bool>(
    block: &Block<S>,
    best: &Ends<S>,
    step: &Move,
) -> Ends<S> {
    let simd = best.error.token();
    let (mut a, mut b) = (best.a, best.b);
    if step.shake != [[0; 3]; 2] {
        let reach = peak(rgb!(c => b[c] - a[c])).mul_add(11.0 / 64.0, 8.0).floor() * 0.0625;
        a = rgb!(c => reach.mul_add(f32::from(step.shake[0][c]), a[c]).floor());
        b = rgb!(c => reach.mul_add(f32::from(step.shake[1][c]), b[c]).floor());
    }
    // Shaken endpoints are at most 411 apart in a channel, so projections stay below 2²³.
    let span = rgb!(c => b[c] - a[c]);
    let Move { cuts: Cuts(rough_span, rough), smooth_cuts: Cuts(smooth_span, smooth), .. } = *step;
    let on_ends = by_class(block, rough_span == Span::Ends, smooth_span == Span::Ends);
    let axis = rgb!(c => span[c] * block.channel_weights[c]);
    let on_widest = by_class(block, rough_span == Span::Widest, smooth_span == Span::Widest)
        | !on_ends & peak(axis).simd_eq(0.0);
    let axis = rgb!(c => on_widest.select(block.widest[c], axis[c]));
    let mut along = [float(simd, 0.0); 16];
    for (along, x) in along.iter_mut().zip(&block.colors) {
        *along = x[2].mul_add(axis[2], x[1].mul_add(axis[1], x[0] * axis[0]));
    }
    let (mut start, mut length) = (dot(a, axis), dot(span, axis));
    if rough_span != Span::Ends || smooth_span != Span::Ends {
        let texels = extent(block, &along);
        (start, length) = (on_ends.select(start, texels.0), on_ends.select(length, texels.1));
    }

    let stays_three = best.three & on_ends;
    let three = block.clear.simd_ne(0) | stays_three | S::mask32s::splat(simd, step.three);
    let inset = if MAY_CLEAR {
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
    let mut past = [[int(simd, 0); 2]; 3];
    for (along, &[rg, bw]) in along.iter().zip(&block.weighted) {
        for (past, &cut) in past.iter_mut().zip(&cuts) {
            let beyond = along.simd_gt(cut);
            *past = [beyond.select(past[0] + rg, past[0]), beyond.select(past[1] + bw, past[1])];
        }
    }
    refit::<S, MAY_CLEAR>(block, past, three)
}

#[inline(always)]
fn by_class<S: Simd>(block: &Block<S>, rough: bool, smooth: bool) -> S::mask32s {
    let simd = block.clear.token();
    block.smooth.select(S::mask32s::splat(simd, smooth), S::mask32s::splat(simd, rough))
}

/// Where the texels that have weight start along the axis, and how far they go on.
#[inline(always)]
fn extent<S: Simd>(block: &Block<S>, along: &[Float<S>; 16]) -> (Float<S>, Float<S>) {
    let simd = along[0].token();
    let (mut least, mut greatest) = (float(simd, f32::MAX), float(simd, f32::MIN));
    // Padding only repeats the real texels, so it cannot stretch the extent.
    if block.recipe.weight_by_alpha || block.recipe.alpha_cutoff > 0 {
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
