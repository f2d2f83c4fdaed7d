//! Predicts the error of the modes without partitions from each block's covariance, and lists the
//! blocks whose partitions are worth a search.

use fearless_simd::prelude::*;

use super::keys::{CANDIDATE_BITS, NO_KEY, Plan, Scratch, make_key};
use crate::cpu::exact::divide;
use crate::cpu::lanes::{Int, each, int};
use crate::cpu::lines::lists::append;
use crate::cpu::lines::load::load_planes;
use crate::cpu::lines::summary::{Spread, find_spread, summarize};
use crate::cpu::pairs::{Plane, inner};
use crate::cpu::short_float::whole;
use crate::format::uastc::costs::COSTS;
use crate::format::uastc::modes::MODES;
use crate::format::uastc::search::{SHORTLIST, WHOLE_MODES};

/// The error of giving each texel the mean of its three colours. It is a third of the squares of
/// their differences.
#[inline(always)]
fn grey_error<S: Simd>(planes: &[Plane<S>; 4], plan: &Plan) -> Int<S> {
    let mut sum = int(planes[0][0].token(), 0);
    for c in 0..3 {
        let gaps = each!(i in 8 => planes[c][i] - planes[(c + 1) % 3][i]);
        sum += inner::<S>(&gaps, &gaps);
    }
    (sum * (plan.metric.total(3) * 7)) >> 6
}

/// How evenly the texels fill their range, in 16ths. Those that keep to its ends, as in text or at
/// the edge of a cut-out, lose far less to coarse weights than their variance suggests.
#[inline(always)]
fn find_evenness<S: Simd>(spread: &Spread<S>) -> Int<S> {
    let interior = spread.interiors[4].max(0.0).min(spread.variance * 4.0);
    whole::<S>(divide::<S>(interior * 10.0, spread.variance.max(1.0))).min(16)
}

/// The predicted error of a mode. `lone` is the channel of its second plane, if it has one.
#[inline(always)]
fn predict<S: Simd>(spread: &Spread<S>, number: usize, lone: usize) -> Int<S> {
    let Spread { distances, interiors, .. } = spread;
    let bits = MODES[number].weight_bits as usize - 1;
    let fitting = if MODES[number].planes == 2 {
        distances[lone] * COSTS.distance[1] as f32
            + (interiors[4] - interiors[lone]) * COSTS.line_weights[bits] as f32
            + interiors[lone] * COSTS.channel_weights[bits] as f32
    } else {
        distances[4] * COSTS.distance[0] as f32 + interiors[4] * COSTS.line_weights[bits] as f32
    };
    whole::<S>(fitting * spread.unit)
        + whole::<S>(spread.rounded[4] * COSTS.endpoints[number] as f32)
}

/// Surveys a vector of blocks, from number `first` on.
#[inline(always)]
pub(super) fn survey<S: Simd>(simd: S, scratch: &mut Scratch, first: usize, plan: &Plan) {
    let count = (scratch.batch.texels.len() - first).min(Int::<S>::LEN);
    let blocks = Int::<S>::from_fn(simd, |lane| lane as i32).min(count as i32 - 1) + first as i32;
    let planes = load_planes::<S>(&scratch.batch.texels, blocks, None);
    let (summary, grey) = (summarize::<S>(&planes), grey_error::<S>(&planes, plan));
    let (spread, is_opaque) = (find_spread(&summary, &plan.metric), summary.lows[3].simd_eq(255));

    let mut shortlist = [S::u32s::splat(simd, NO_KEY); SHORTLIST];
    for (suits, numbers) in [is_opaque, !is_opaque].into_iter().zip(WHOLE_MODES) {
        for &number in if suits.any_true() { numbers } else { &[] } {
            let mode = &MODES[number];
            for lone in mode.second_planes() {
                let mut error = predict(&spread, number, lone as usize);
                if mode.channels == 2 {
                    error += grey;
                }
                let key = make_key::<S>(error, int(simd, (number << 5) as i32 | lone as i32));
                let mut key = suits.select(key, S::u32s::splat(simd, NO_KEY));
                for kept in &mut shortlist[..plan.search.shortlist] {
                    (*kept, key) = (key.min(*kept), key.max(*kept));
                }
            }
        }
    }
    scratch.shortlists.resize(first + count, [NO_KEY; SHORTLIST]);
    for (place, keys) in shortlist[..plan.search.shortlist].iter().enumerate() {
        for (list, &key) in scratch.shortlists[first..].iter_mut().zip(keys.as_slice()) {
            list[place] = key;
        }
    }
    let traits = grey << 5 | find_evenness(&spread);
    scratch.traits.extend_from_slice(&traits.as_slice()[..count]);

    let bar = (shortlist[0] >> CANDIDATE_BITS).cast_signed();
    for (i, suits) in [is_opaque, !is_opaque, is_opaque].into_iter().enumerate() {
        if let Some(floor) = plan.search.split_above[i] {
            let is_worth = suits & bar.simd_gt(plan.metric.weigh(floor));
            append::<S>(&mut scratch.splits[i], blocks, is_worth, count);
        }
    }
}
