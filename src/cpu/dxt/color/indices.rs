//! Gives each texel the index of its nearest palette colour, and measures the exact error.

use fearless_simd::prelude::*;

use super::refit::{ColorEndpoints, interpolate};
use super::weights::ColorBlock;
use crate::cpu::exact::dot;
use crate::cpu::lanes::{Float, Int, float, int, rgb, stage};

/// An encoded colour sub-block, and its error.
#[derive(Clone, Copy)]
pub(super) struct Encoded<S: Simd> {
    /// `c0 | c1 << 16`, and the indices.
    pub bits: [Int<S>; 2],
    /// The error weighted by each texel's exact importance. It needs 43 bits, so it is split into
    /// the bits above the lowest 11, and those 11.
    pub exact: [Int<S>; 2],
    /// The error weighted by the search's rounded weights.
    pub error: Int<S>,
}

/// If two palette colours are equally near, the lower index wins.
#[inline(always)]
pub(super) fn nearest_color_indices<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    ends: &ColorEndpoints<S>,
) -> Encoded<S> {
    let simd = ends.error.token();
    stage!(simd, {
        let (a, b) = (pack_widened::<S>(ends.a), pack_widened::<S>(ends.b));
        let swap = a.simd_lt(b) ^ ends.three;
        let first = rgb!(c => swap.select(ends.b[c], ends.a[c]));
        let second = rgb!(c => swap.select(ends.a[c], ends.b[c]));
        let inner = rgb!(c => interpolate::<S, PUNCH_THROUGH>(first[c], second[c], ends.three));
        let palette = [first, second, rgb!(c => inner[c][0]), rgb!(c => inner[c][1])];
        // The score of palette colour p for texel x is 4·(|p|² - 2x·p) + index, so one minimum
        // finds both the least error and its index. It is at most 4·48·255², which is below 2²⁴.
        let mut scores = [([float(simd, 0.0); 3], float(simd, 0.0)); 4];
        for (index, &p) in palette.iter().enumerate() {
            let pull = rgb!(c => p[c] * (-8.0 * block.channel_weights[c]));
            scores[index] = (pull, dot(pull, p).mul_add(-0.5, index as f32));
        }
        let zero = int(simd, 0);
        let ends = swap.select(b | a << 16, a | b << 16);
        let mut encoded =
            Encoded { bits: [ends, block.transparent], exact: [zero; 2], error: zero };
        for (i, x) in block.colors.iter().enumerate() {
            let mut least = float(simd, f32::MAX);
            for &(pull, base) in &scores {
                least = least
                    .min(x[2].mul_add(pull[2], x[1].mul_add(pull[1], x[0].mul_add(pull[0], base))));
            }
            let least: Int<S> = least.to_int();
            encoded.bits[1] |= (least & 3) << (2 * i as u32);
            let (error, importance) = (least >> 2, block.importance[i]);
            encoded.error += error * (block.weighted[i][1] >> 16);
            if block.params.weight_by_alpha {
                encoded.exact[0] += (error >> 11) * importance;
                encoded.exact[1] += (error & 2047) * importance;
            } else {
                encoded.exact[1] += error & -importance;
            }
        }
        encoded.exact = [encoded.exact[0] + (encoded.exact[1] >> 11), encoded.exact[1] & 2047];
        encoded
    })
}

/// Packs an endpoint that was widened to 8 bits back into RGB565.
#[inline(always)]
fn pack_widened<S: Simd>(color: [Float<S>; 3]) -> Int<S> {
    let [r, g, b]: [Int<S>; 3] = rgb!(c => color[c].to_int());
    (r >> 3) << 11 | (g >> 2) << 5 | b >> 3
}

/// Replaces `best` with `other` where its exact error is less.
#[inline(always)]
pub(super) fn keep_more_exact<S: Simd>(best: &mut Encoded<S>, other: &Encoded<S>) {
    let tie = other.exact[0].simd_eq(best.exact[0]);
    let better =
        other.exact[0].simd_lt(best.exact[0]) | tie & other.exact[1].simd_lt(best.exact[1]);
    for i in 0..2 {
        best.bits[i] = better.select(other.bits[i], best.bits[i]);
        best.exact[i] = better.select(other.exact[i], best.exact[i]);
    }
}
