//! Encodes blocks in one mode, with a given partition or rotation.

use fearless_simd::prelude::*;

use super::nudge::nudge_endpoints;
use super::pack::{Fields, orient};
use super::rules::{Precision, index_weights, misses, quantize};
use crate::cpu::lanes::{Int, Short, each, int};
use crate::cpu::lines::ends::Pins;
use crate::cpu::lines::layouts::{Fitting, fit_planes, fit_subset};
use crate::cpu::lines::line::Line;
use crate::cpu::lines::metric::opaque_error;
use crate::cpu::lines::rules::Rules;
use crate::cpu::pairs::{Plane, choose, spread};
use crate::format::bc7::effort::Effort;
use crate::format::bc7::metric::Metric;
use crate::format::bc7::modes::{Mode, Parity};
use crate::format::bc7::partitions::partitions;

/// What all blocks of a pass have in common.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub mode: Mode,
    pub metric: Metric,
    pub effort: Effort,
}

/// Encodes a mode in which all `N` channels of a texel share one index, and returns the error. A
/// trial needs no more than that, and so has no `fields`. `inside` is `None` without padding.
#[inline(always)]
pub(super) fn encode_subsets<S: Simd, const N: usize, const IS_SPLIT: bool>(
    planes: &[Plane<S>; 4],
    inside: Option<&Plane<S>>,
    partition: Int<S>,
    Task { mode, metric, effort }: &Task,
    mut fields: Option<&mut Fields<S>>,
) -> Int<S> {
    let simd = partition.token();
    let top = int(simd, (1 << mode.index_bits) - 1);
    let mut error =
        if N == 3 { opaque_error::<S>(&planes[3], inside, metric) } else { int(simd, 0) };
    let fitting = Fitting::<S> { planes, inside, metric, effort: *effort };
    let bits = mode.color_bits + u32::from(mode.parity != Parity::None);
    let rules = Precision { bits, parity: mode.parity };
    let table = partitions(mode.subsets);
    for subset in 0..if IS_SPLIT { mode.subsets as usize } else { 1 } {
        let mut shape = int(simd, 0xffff);
        if IS_SPLIT {
            shape = Int::<S>::from_fn(simd, |lane| {
                let partition = &table[partition[lane] as usize];
                i32::from(partition.masks[subset]) | i32::from(partition.anchors[subset]) << 16
            });
        }
        let members = spread::<S>(shape);
        let mut fit = fit_subset::<S, N>(&fitting, IS_SPLIT.then_some(&members), (rules, top));
        error += fit.error;
        let Some(fields) = &mut fields else { continue };
        orient(&mut fit, top, (subset > 0).then_some(shape >> 16));
        fields.ends[subset][..N].copy_from_slice(&fit.ends);
        if subset == 0 {
            fields.indices[0] = fit.indices;
        } else {
            let old = &fields.indices[0];
            fields.indices[0] = each!(i in 8 => old[i] & !members[i] | fit.indices[i] & members[i]);
            fields.anchors[subset - 1] = shape >> 16;
        }
    }
    error
}

/// The same for modes 4 and 5, whose planes come in the order of their rotation. The variant is the
/// rotation, with the index selection above it.
#[inline(always)]
pub(super) fn encode_planes<S: Simd>(
    planes: &[Plane<S>; 4],
    inside: Option<&Plane<S>>,
    variant: Int<S>,
    Task { mode, metric, effort }: &Task,
    fields: Option<&mut Fields<S>>,
) -> Int<S> {
    let simd = variant.token();
    let (rotation, is_swapped) = (variant & 3, variant.simd_gt(3));
    let tops = [int(simd, 3), int(simd, (1 << mode.second_index_bits) - 1)];
    let tops = [is_swapped.select(tops[1], tops[0]), is_swapped.select(tops[0], tops[1])];
    let rules =
        [mode.color_bits, mode.alpha_bits].map(|bits| Precision { bits, parity: Parity::None });
    let fitting = Fitting::<S> { planes, inside, metric, effort: *effort };
    let (mut vector, mut scalar) = fit_planes(&fitting, rotation, (rules, tops));
    if let Some(fields) = fields {
        orient(&mut vector, tops[0], None);
        orient(&mut scalar, tops[1], None);
        let ([x, y, z], first, second) = (vector.ends, vector.indices, scalar.indices);
        let (swaps_x, swaps_y) = (rotation.simd_eq(1), rotation.simd_eq(2));
        fields.ends[0] = [
            choose::<S>(swaps_x, z, x),
            choose::<S>(swaps_y, z, y),
            choose::<S>(swaps_x, x, choose::<S>(swaps_y, y, z)),
            scalar.ends[0],
        ];
        fields.indices = [
            each!(i in 8 => choose::<S>(is_swapped, second[i], first[i])),
            each!(i in 8 => choose::<S>(is_swapped, first[i], second[i])),
        ];
    }
    vector.error + scalar.error
}

// CPU only.

impl Rules for Precision {
    const HOLDS_PINS: bool = true;

    #[inline(always)]
    fn quantize<S: Simd, const N: usize>(
        &self,
        pins: Option<&Pins<S>>,
        weights: &[Short<S>; N],
        ends: [Short<S>; N],
    ) -> [Short<S>; N] {
        quantize::<S, N>(self, pins, weights, ends)
    }

    #[inline(always)]
    fn index_weights<S: Simd>(&self, indices: &Plane<S>, top: Int<S>) -> Plane<S> {
        index_weights::<S>(indices, top)
    }

    #[inline(always)]
    fn misses<S: Simd>(&self, values: &Plane<S>, ends: Short<S>, weights: &Plane<S>) -> Plane<S> {
        misses::<S>(values, ends, weights)
    }

    #[inline(always)]
    fn nudge_endpoints<S: Simd, const N: usize>(
        line: &Line<'_, S, N, Self>,
        ends: &[Short<S>; N],
        weights: &Plane<S>,
    ) -> [Short<S>; N] {
        nudge_endpoints(line, ends, weights)
    }
}
