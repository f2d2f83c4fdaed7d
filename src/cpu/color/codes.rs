//! Gives each texel its nearest colour between two endpoints, and measures the result exactly.

use fearless_simd::prelude::*;

use super::refit::{Ends, between};
use super::weights::Block;
use crate::cpu::exact::{Float, Int, dot, float, int, rgb, stage};

/// A finished half.
#[derive(Clone, Copy)]
pub(super) struct Coded<S: Simd> {
    /// `c0 | c1 << 16`, and the codes.
    pub bits: [Int<S>; 2],
    /// The error by true importance, which needs 43 bits: all but the low 11, and those.
    pub exact: [Int<S>; 2],
    /// The error by the search's weights.
    pub error: Int<S>,
}

impl<S: Simd> Coded<S> {
    /// Takes `other` where its exact error is less.
    #[inline(always)]
    pub fn keep_better(&mut self, other: &Self) {
        let tie = other.exact[0].simd_eq(self.exact[0]);
        let better =
            other.exact[0].simd_lt(self.exact[0]) | tie & other.exact[1].simd_lt(self.exact[1]);
        for i in 0..2 {
            self.bits[i] = better.select(other.bits[i], self.bits[i]);
            self.exact[i] = better.select(other.exact[i], self.exact[i]);
        }
    }
}

#[inline(always)]
fn pack<S: Simd>(color: [Float<S>; 3]) -> Int<S> {
    let [r, g, b]: [Int<S>; 3] = rgb!(c => color[c].to_int());
    (r >> 3) << 11 | (g >> 2) << 5 | b >> 3
}

/// Of two colours that are as near, the lower code wins.
#[inline(always)]
pub(super) fn nearest_codes<S: Simd, const MAY_CLEAR: bool>(
    block: &Block<S>,
    ends: &Ends<S>,
) -> Coded<S> {
    let simd = ends.error.token();
    stage!(simd, {
        let (a, b) = (pack::<S>(ends.a), pack::<S>(ends.b));
        let swap = a.simd_lt(b) ^ ends.three;
        let first = rgb!(c => swap.select(ends.b[c], ends.a[c]));
        let second = rgb!(c => swap.select(ends.a[c], ends.b[c]));
        let inner = rgb!(c => between::<S, MAY_CLEAR>(first[c], second[c], ends.three));
        let palette = [first, second, rgb!(c => inner[c][0]), rgb!(c => inner[c][1])];
        // A score is 4·(|p|² - 2x·p) + code, at most 4·48·255², so one minimum finds both.
        let mut scores = [([float(simd, 0.0); 3], float(simd, 0.0)); 4];
        for (code, &p) in palette.iter().enumerate() {
            let pull = rgb!(c => p[c] * (-8.0 * block.channel_weights[c]));
            scores[code] = (pull, dot(pull, p).mul_add(-0.5, code as f32));
        }
        let zero = int(simd, 0);
        let ends = swap.select(b | a << 16, a | b << 16);
        let mut coded = Coded { bits: [ends, block.clear], exact: [zero; 2], error: zero };
        for (i, x) in block.colors.iter().enumerate() {
            let mut least = float(simd, f32::MAX);
            for &(pull, base) in &scores {
                least = least
                    .min(x[2].mul_add(pull[2], x[1].mul_add(pull[1], x[0].mul_add(pull[0], base))));
            }
            let least: Int<S> = least.to_int();
            coded.bits[1] |= (least & 3) << (2 * i as u32);
            let (error, importance) = (least >> 2, block.importance[i]);
            coded.error += error * (block.weighted[i][1] >> 16);
            if block.recipe.weight_by_alpha {
                coded.exact[0] += (error >> 11) * importance;
                coded.exact[1] += (error & 2047) * importance;
            } else {
                coded.exact[1] += error & -importance;
            }
        }
        coded.exact = [coded.exact[0] + (coded.exact[1] >> 11), coded.exact[1] & 2047];
        coded
    })
}
