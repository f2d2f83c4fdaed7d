//! Encodes blocks in one mode, with a given partition or rotation.

use fearless_simd::prelude::*;

use super::fit::fit_line;
use super::line::{Line, find_pins, masked};
use super::load::ROTATED;
use super::metric::{find_visibility, opaque_error};
use super::pack::{Fields, orient};
use crate::cpu::lanes::{Int, Short, each, int, short};
use crate::cpu::pairs::{Plane, both, choose, spread};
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
    let by_alpha;
    let mut importance = None;
    if metric.by_alpha {
        let seen = find_visibility::<S>(&planes[3]);
        by_alpha = [if N == 3 { seen.importance } else { [seen.mean; 8] }, seen.importance];
        importance = Some(by_alpha.each_ref());
    }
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
        let mask = IS_SPLIT.then_some(&members);
        let counted = masked::<S>(&members, inside);
        let line = Line::<S, N> {
            values: planes.first_chunk().expect("a line has at most four channels"),
            counted: if IS_SPLIT { Some(&counted) } else { inside },
            fitted: mask,
            importance,
            weights: each!(c in N => short(simd, metric.weights[c].into())),
            bits: mode.color_bits + u32::from(mode.parity != Parity::None),
            parity: mode.parity,
            top,
            pins: if N == 4 { find_pins::<S>(&planes[3], mask, short(simd, -1)) } else { None },
        };
        let mut fit = fit_line(line, *effort);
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
    let is_rotated = rotation.simd_gt(0);
    let tops = [int(simd, 3), int(simd, (1 << mode.second_index_bits) - 1)];
    let tops = [is_swapped.select(tops[1], tops[0]), is_swapped.select(tops[0], tops[1])];
    let weights = rotated_weights::<S>(metric, rotation);

    let by_alpha;
    let (mut fitted, mut importance) = (None, [None; 2]);
    if metric.by_alpha {
        let alpha = each!(i in 8 => choose::<S>(is_rotated, planes[2][i], planes[3][i]));
        let seen = find_visibility::<S>(&alpha);
        by_alpha = [
            // A line with alpha in it must be fitted to all texels.
            each!(i in 8 => choose::<S>(is_rotated, short(simd, -1), seen.visible[i])),
            seen.importance,
            each!(i in 8 => choose::<S>(is_rotated, seen.mean, seen.importance[i])),
            each!(i in 8 => choose::<S>(is_rotated, seen.importance[i], seen.mean)),
        ];
        fitted = Some(&by_alpha[0]);
        importance = [Some([&by_alpha[2], &by_alpha[1]]), Some([&by_alpha[3]; 2])];
    }

    let has_alpha: Short<S> = is_rotated.to_vector().bitcast();
    let line = Line::<S, 3> {
        values: planes.first_chunk().expect("there are four planes"),
        counted: inside,
        fitted,
        importance: importance[0],
        weights: each!(c in 3 => weights[c]),
        bits: mode.color_bits,
        parity: Parity::None,
        top: tops[0],
        pins: find_pins::<S>(&planes[2], None, has_alpha),
    };
    let mut vector = fit_line(line, *effort);
    let line = Line::<S, 1> {
        values: planes.last_chunk().expect("there are four planes"),
        counted: inside,
        fitted: None,
        importance: importance[1],
        weights: [weights[3]],
        bits: mode.alpha_bits,
        parity: Parity::None,
        top: tops[1],
        pins: find_pins::<S>(&planes[3], None, !has_alpha),
    };
    let mut scalar = fit_line(line, *effort);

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

/// The weight of each plane, in the order of the rotation.
#[inline(always)]
fn rotated_weights<S: Simd>(metric: &Metric, rotation: Int<S>) -> [Short<S>; 4] {
    let simd = rotation.token();
    let weights: S::u8s = S::u32s::splat(simd, u32::from_le_bytes(metric.weights)).bitcast();
    let order = S::u8s::from_fn(simd, |i| ROTATED.as_flattened()[i % 16]);
    let table = weights.swizzle_dyn_within_blocks(order);
    each!(c in 4 => {
        let at: S::u8s = both::<S>((rotation << 2) + c as i32).bitcast();
        table.swizzle_dyn_within_blocks(at).bitcast::<Short<S>>() & 255
    })
}
