//! Fits one candidate by alternating least squares: the weights to the endpoints, then the
//! endpoints to the weights, each quantised before the other is fitted to it.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, over};
use super::block::{Block, Ends, Values, join_color, plane_channels};
use super::endpoints::{Coding, quantize_endpoints};
use super::ideal::{find_ideals, longest, spread};
use super::measure::{decode_fit, measure, measure_visible};
use super::regress::regress;
use super::weights::{Plane, Steps, settle_weights, start_weights, weight_bounds};
use crate::cpu::lanes::{Int, each, int, stage};
use crate::cpu::short_float::whole;
use crate::format::astc::block_mode::MAX_WEIGHTS;
use crate::format::astc::effort::Fitting;
use crate::format::astc::grid::Grid;
use crate::format::astc::plan::Plan;

/// A candidate in each lane. They share a grid.
pub(super) struct Job<'a, S: Simd> {
    pub grid: &'a Grid,
    pub steps: Steps<S>,
    pub coding: Coding<'a, S>,
    pub ends: [Ends<S>; 4],
    /// Four bits for the endpoint mode of each partition.
    pub modes: Int<S>,
}

pub(super) struct Buffers<S: Simd> {
    pub ideals: Box<Values<S>>,
    pub importance: Box<Values<S>>,
    pub grid_weights: Box<[Values<S>; 2]>,
    pub texel_weights: Box<[Values<S>; 2]>,
    pub decoded: Vec<Four<S>>,
    /// The block's own texels, while `measure_visible` changes those that the fits see.
    pub sources: Vec<Four<S>>,
}

/// The best round of a fit.
pub(super) struct Fitted<S: Simd> {
    pub error: Int<S>,
    /// For each partition, the first and the second levels, as bytes.
    pub stored: [[Int<S>; 2]; 4],
    /// The weights as bytes, in the order stored, and then zeros.
    pub weights: [Int<S>; MAX_WEIGHTS / 4],
}

/// Fits every plane to the endpoints. The first time, it has the effort for a fresh start.
#[inline(always)]
fn fit_weights<S: Simd>(
    block: &Block<S>,
    buffers: &mut Buffers<S>,
    job: &Job<'_, S>,
    bias: f32,
    start: Option<Fitting>,
) {
    for number in 0..block.planes {
        let lengths =
            find_ideals(block, number, &job.ends, (&job.coding.metric, bias), &mut buffers.ideals);
        let is_weighted = block.parts > 1 && !job.grid.is_full;
        if is_weighted {
            // With the 1, a lane that has no length at all gets what it would with one partition.
            let longest = longest::<S>(&lengths) + 1.0;
            let shares =
                each!(p in 4 => over::<S>((lengths[p] + 1.0) * 16.0, longest).round_ties_even());
            spread(block, &shares, &mut buffers.importance);
        }
        let mut plane = Plane {
            grid: job.grid,
            steps: &job.steps,
            weights: &mut buffers.grid_weights[number],
            ideals: &mut buffers.ideals,
            importance: is_weighted.then_some(&*buffers.importance),
        };
        if let Some(fitting) = start {
            let bounds = weight_bounds::<S>(
                &job.ends[..block.parts],
                plane_channels::<S>(block.dual, number),
            );
            start_weights(&mut plane, bounds, fitting.relaxations, fitting.insets);
        }
        settle_weights(&mut plane, &mut buffers.texel_weights[number]);
    }
}

/// Only a finish keeps more than its error.
#[inline(always)]
pub(super) fn fit<S: Simd>(
    (block, buffers): (&mut Block<S>, &mut Buffers<S>),
    (plan, fitting, is_finish): (&Plan, Fitting, bool),
    job: &mut Job<'_, S>,
    fitted: &mut Fitted<S>,
) {
    let (simd, count) = (block.dual.token(), block.count);
    let mut stored = fitted.stored;
    fitted.error = int(simd, i32::MAX);
    if plan.by_alpha {
        buffers.sources.copy_from_slice(block.texels());
    }
    for round in 0..=fitting.rounds {
        for part in 0..if round > 0 { block.parts } else { 0 } {
            let fit = stage!(simd, regress(block, part, &buffers.texel_weights, plan.bias()));
            job.coding.mode = job.modes >> (4 * part as u32) & 15;
            let quantized = stage!(simd, quantize_endpoints(&fit, &job.coding));
            job.ends[part] = quantized.ends;
            stored[part] = each!(i in 2 => join_color::<S>(&quantized.stored[i]));
        }
        fit_weights(block, buffers, job, plan.bias(), (round == 0).then_some(fitting));
        if round == 0 {
            continue;
        }
        let mut error = int(simd, 0);
        if plan.effort.compares_fits() {
            let (decoded, metric) = (&mut buffers.decoded[..], &job.coding.metric);
            stage!(
                simd,
                decode_fit(block, plan.is_srgb, &job.ends, &buffers.texel_weights, decoded)
            );
            error = stage!(
                simd,
                if plan.by_alpha {
                    measure_visible::<S>(
                        &buffers.sources,
                        decoded,
                        metric,
                        &mut block.texels[..count],
                    )
                } else {
                    measure::<S>(block.texels(), decoded, metric)
                }
            );
        }
        let is_better = error.simd_lt(fitted.error);
        fitted.error = fitted.error.min(error);
        if is_finish && is_better.any_true() {
            for part in 0..block.parts {
                let kept = &mut fitted.stored[part];
                *kept = each!(i in 2 => blend::<S>(is_better, stored[part][i], kept[i]));
            }
            keep_weights(
                &buffers.grid_weights,
                (job.grid.weights.len(), block.planes),
                is_better,
                fitted,
            );
        }
    }
}

// CPU only.

/// A select whose result replaces `no` in memory becomes a masked store, which is slow on AMD's
/// processors. This does not.
#[inline(always)]
fn blend<S: Simd>(mask: S::mask32s, yes: Int<S>, no: Int<S>) -> Int<S> {
    no + ((yes - no) & mask.to_vector())
}

#[inline(always)]
fn keep_weights<S: Simd>(
    weights: &[Values<S>; 2],
    (count, planes): (usize, usize),
    mask: S::mask32s,
    fitted: &mut Fitted<S>,
) {
    let shift = planes - 1;
    for (word, kept) in fitted.weights[..(count << shift).div_ceil(4)].iter_mut().enumerate() {
        let mut bytes = int(kept.token(), 0);
        for at in (4 * word..4 * word + 4).filter(|at| at >> shift < count) {
            bytes |=
                whole::<S>(weights[at & shift & 1][(at >> shift) & 255]) << (at % 4 * 8) as u32;
        }
        *kept = blend::<S>(mask, bytes, *kept);
    }
}
