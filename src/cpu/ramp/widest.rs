//! How wide a pair can be and still beat the best so far. docs/alpha.md proves the bound.

use fearless_simd::prelude::*;

use super::Pair;
use crate::cpu::exact::{Short, short, stage};
use crate::cpu::texels::Plane;

/// Stands for padding: so far from every value that no step is too long for the two.
const FAR: i16 = 1000;

/// The greatest `high - low` worth trying with eight values, and with six.
#[inline(always)]
pub(super) fn widest<S: Simd>(values: &Plane<S>, real: Short<S>, best: &Pair<S>) -> [Short<S>; 2] {
    let simd = real.token();
    stage!(simd, {
        let mut sorted = *values;
        for (i, value) in sorted.iter_mut().enumerate() {
            *value = (real >> i as u32 & 1).simd_eq(0).select(short(simd, FAR), *value);
        }
        for round in 0..16 {
            for [a, b] in sorted[round % 2..].as_chunks_mut().0 {
                (*a, *b) = (a.min(*b), a.max(*b));
            }
        }
        let mut widths = [best.high - best.low; 2];
        for (width, steps) in widths.iter_mut().zip([7, 5]) {
            // The bound never falls as the gap grows, so bisection finds the last gap that it allows.
            let mut allowed = short(simd, 0);
            for bit in (0..6).rev() {
                let gap = allowed + (1 << bit);
                let open = least_error::<S>(&sorted, gap, steps == 5).simd_lt(best.error);
                allowed = open.select(gap, allowed);
            }
            *width = width.max(allowed * steps + (steps - 1)).min(255);
        }
        widths
    })
}

/// A lower bound on the error of every palette whose interpolated values are `gap` or more apart.
#[inline(always)]
fn least_error<S: Simd>(sorted: &Plane<S>, gap: Short<S>, six: bool) -> Short<S> {
    let zero = short(gap.token(), 0);
    let mut bound = zero;
    for stride in [1, 2, 4, 8] {
        let mut sum = zero;
        for couple in 0..8 {
            let first = couple + (couple & !(stride - 1));
            let (a, b) = (sorted[first], sorted[first + stride]);
            let miss = (b - a).min(gap - (b - a)).max(0);
            let mut error = (miss * miss + 1) >> 1;
            if six {
                let to_end = a.min(b ^ 255).min(127);
                error = error.min(to_end * to_end);
            }
            sum += error;
        }
        bound = bound.max(sum);
    }
    bound
}
