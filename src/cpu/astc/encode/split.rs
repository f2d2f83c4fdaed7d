//! The searches for layouts. That for partitions clusters a block's texels, shortlists the patterns
//! whose signatures are nearest to the clustering's, and ranks those by how well lines fit them.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, MAX_TERM, NO_KEY, inner, make_key, over, rank, times};
use super::block::{Block, Values, plane_channels};
use super::line::{Moments, find_moments, find_scatter, fit_line, without_channel};
use crate::cpu::lanes::{Float, Int, each, float, int, stage};
use crate::cpu::pairs::MAX_BLOCKS;
use crate::cpu::short_float::shorten;
use crate::format::astc::patterns::{Pairs, Patterns};
use crate::format::astc::plan::Plan;
use crate::format::astc::tables::MAX_TEXELS;

/// The bits of a key that number a pattern or a channel.
pub(super) const CHOICE: i32 = 1023;

/// The texels less their mean. If they are flattened, they also lose their distance along their
/// line, so that the clusters are the two sides of the line and not its two ends.
#[inline(always)]
fn find_points<S: Simd>(
    block: &Block<S>,
    (moments, axis): (&Moments<S>, &Four<S>),
    is_flattened: bool,
    points: &mut [Four<S>],
) {
    let mean = each!(c in 4 => over::<S>(moments.sums[c], moments.count).floor());
    let rate = over::<S>(float(mean[0].token(), 1.0), inner::<S>(axis, axis));
    for (texel, point) in block.texels().iter().zip(points) {
        *point = each!(c in 4 => texel[c] - mean[c]);
        if is_flattened {
            let steps = shorten::<S>(times::<S>(inner::<S>(point, axis), rate));
            *point = each!(c in 4 => point[c] - (steps * axis[c]).round_ties_even());
        }
    }
}

/// Farthest-first clustering: each centre is the point that is farthest from those before it, and
/// the first such texel wins a tie. It leaves the clusters in `labels`.
#[inline(always)]
fn cluster<S: Simd>(
    points: &[Four<S>],
    parts: usize,
    nearest: &mut Values<S>,
    labels: &mut [Int<S>; MAX_TEXELS],
) {
    let simd = labels[0].token();
    for (point, nearest) in points.iter().zip(&mut *nearest) {
        *nearest = inner::<S>(point, point);
    }
    for part in 0..parts {
        let (mut farthest, mut centre) = (float(simd, -1.0), points[0]);
        for (point, &nearest) in points.iter().zip(&*nearest) {
            let is_farther = nearest.simd_gt(farthest);
            centre = each!(c in 4 => is_farther.select(point[c], centre[c]));
            farthest = farthest.max(nearest);
        }
        for ((point, nearest), label) in points.iter().zip(&mut *nearest).zip(&mut *labels) {
            let gap = each!(c in 4 => point[c] - centre[c]);
            let distance = inner::<S>(&gap, &gap);
            if part == 0 {
                (*nearest, *label) = (distance, int(simd, 0));
            } else {
                *label = label.max(int(simd, part as i32) & distance.simd_lt(*nearest).to_vector());
                *nearest = nearest.min(distance);
            }
        }
    }
}

#[inline(always)]
fn find_signature<S: Simd>(labels: &[Int<S>; MAX_TEXELS], pairs: &Pairs) -> [Int<S>; 2] {
    each!(half in 2 => {
        let mut word = int(labels[0].token(), 0);
        for &[a, b] in &pairs[32 * half..32 * half + 32] {
            let is_same = labels[usize::from(a)].simd_eq(labels[usize::from(b)]);
            word = word + word + 1 + is_same.to_vector();
        }
        word
    })
}

/// The pattern with the nearest signature among every `groups`th, from number `group` on.
#[inline(always)]
fn nearest_pattern<S: Simd>(
    signature: [Int<S>; 2],
    signatures: &[[u32; 2]],
    group: usize,
    groups: usize,
) -> Int<S> {
    let mut least = int(signature[0].token(), NO_KEY);
    let mut number = group;
    while let Some(&[a, b]) = signatures.get(number) {
        let distance =
            (signature[0] ^ a as i32).count_ones() + (signature[1] ^ b as i32).count_ones();
        least = least.min(distance << 10 | number as i32);
        number += groups;
    }
    least & CHOICE
}

/// The distance from the lines, and a share of the spread along them, which the weights will lose.
#[inline(always)]
fn score<S: Simd>(block: &Block<S>, whole: &Moments<S>, has_alpha: bool) -> Float<S> {
    let simd = block.dual.token();
    let (mut rest, mut error) = (*whole, float(simd, 2.0));
    for part in 0..block.parts {
        let mut moments = rest;
        if part + 1 < block.parts {
            moments = find_moments(block, Some(part), has_alpha);
            rest.subtract(&moments);
        }
        let line = fit_line(&find_scatter(&moments), 0);
        error += (line.off + (shorten::<S>(line.along) * (block.count as f32 / 4096.0)).floor())
            .min(MAX_TERM);
    }
    error
}

/// Fills `leaders` with the keys of the best patterns, for the block's number of partitions.
#[inline(always)]
pub(super) fn find_patterns<S: Simd>(
    block: &mut Block<S>,
    plan: &Plan,
    has_alpha: bool,
    (points, nearest): (&mut [Four<S>], &mut Values<S>),
    leaders: &mut [Int<S>],
) {
    let simd = block.dual.token();
    let (patterns, search) = (plan.tables.patterns(block.parts), plan.effort.searches[block.parts]);
    let signatures = &patterns.signatures[..search.patterns.min(patterns.signatures.len())];
    let whole = &find_moments(block, None, has_alpha);
    let axis = fit_line(&find_scatter(whole), 1).axis;
    for clustering in 0..plan.effort.clusterings {
        let signature = stage!(simd, {
            find_points(block, (whole, &axis), clustering > 0, points);
            cluster::<S>(points, block.parts, nearest, &mut block.labels);
            find_signature::<S>(&block.labels, &plan.tables.pairs)
        });
        for group in 0..search.shortlist {
            stage!(simd, {
                let pattern = nearest_pattern::<S>(signature, signatures, group, search.shortlist);
                load_pattern(block, patterns, pattern);
                let key = make_key::<S>(score(block, whole, has_alpha), pattern);
                let mut is_known = key.simd_eq(leaders[0]);
                for leader in &leaders[1..] {
                    is_known |= key.simd_eq(*leader);
                }
                rank::<S>(leaders, is_known.select(int(simd, NO_KEY), key));
            });
        }
    }
}

/// Fills `leaders` with the keys of the channels that leave the best line to the other three.
#[inline(always)]
pub(super) fn find_channels<S: Simd>(block: &Block<S>, has_alpha: bool, leaders: &mut [Int<S>]) {
    let simd = block.dual.token();
    let scatter = find_scatter(&find_moments(block, None, has_alpha));
    for channel in 0..4 {
        let dual = int(simd, channel as i32);
        let line = fit_line(&without_channel(&scatter, &plane_channels::<S>(dual, 0)), 0);
        let key = make_key::<S>(line.off + 2.0, dual);
        rank::<S>(
            leaders,
            scatter.matrix[channel][channel].simd_gt(0.0).select(key, int(simd, NO_KEY)),
        );
    }
}

// CPU only.

#[inline(always)]
pub(super) fn load_pattern<S: Simd>(block: &mut Block<S>, patterns: &Patterns, numbers: Int<S>) {
    let mut labels = [&patterns.labels[0]; MAX_BLOCKS];
    for (labels, &number) in labels.iter_mut().zip(numbers.as_slice()) {
        *labels = &patterns.labels[number as usize];
    }
    block.load_labels(&labels);
}
