//! The first fit of an interpolated half: eight values from the least texel to the greatest.

use fearless_simd::prelude::*;

use super::codes::pack;
use crate::cpu::exact::{Bits, Short, fraction, scale, short, stage};
use crate::cpu::texels::{Plane, bounds};

/// The half, and each block's range.
#[inline(always)]
pub(in crate::cpu) fn fit<S: Simd>(simd: S, values: &Plane<S>) -> (Bits<S>, Short<S>) {
    stage!(simd, {
        let (least, high) = bounds::<S>(values);
        let flat = least.simd_eq(high);
        let mut rows = [short(simd, 0); 4];
        if flat.all_true() {
            return (pack::<S>(high, high, rows), high - least);
        }
        // A range below 7 is widened to it, so that each step is one value and nothing is lost.
        let low = flat.select(least, least.min(248));
        let high_end = flat.select(high, high.max(low + 7));
        // Rounds every texel of every range to a nearest value, as a test checks.
        let per_value = fraction::<S>(7, (high_end - low).max(7));
        for (y, row) in rows.iter_mut().enumerate() {
            for x in 0..4 {
                *row |= scale::<S>(high_end - values[4 * y + x], per_value) << (3 * x as u32);
            }
            *row = steps_to_codes::<S>(*row);
        }
        (pack::<S>(high_end, low, rows), high - least)
    })
}

/// Maps each 3-bit count of steps from `a0` to its code: 0 stays, 7 becomes 1, the rest gain 1.
#[inline(always)]
fn steps_to_codes<S: Simd>(steps: Short<S>) -> Short<S> {
    let (a, b, c) = (steps, steps >> 1, steps >> 2);
    let between = ((a ^ b) | (b ^ c)) & 0o1111;
    let last = a & b & c & 0o1111;
    steps + between - last * 6
}
