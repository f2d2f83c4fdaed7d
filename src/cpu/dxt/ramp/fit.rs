//! The first fit of a ramp: a range fit, with the block's least and greatest values as the
//! endpoints of the eight-value mode.

use fearless_simd::prelude::*;

use super::indices::pack_ramp;
use crate::cpu::exact::{fraction, scale};
use crate::cpu::lanes::{Bits, Short, short};
use crate::cpu::texels::{Bounds, Texels, channel};

/// Fits one channel of the texels, whose bounds are given.
#[inline(always)]
pub(in crate::cpu) fn fit_ramp<S: Simd>(
    texels: &Texels<S>,
    which: usize,
    (least, high): Bounds<S>,
) -> Bits<S> {
    let simd = least.token();
    let (is_solid, mut rows) = (least.simd_eq(high), [short(simd, 0); 4]);
    if is_solid.all_true() {
        return pack_ramp::<S>(high, high, rows);
    }
    // A range below 7 is widened to 7, so that the palette has every value and nothing is lost.
    let low = is_solid.select(least, least.min(248));
    let high_end = is_solid.select(high, high.max(low + 7));
    // This Q15 reciprocal is precise enough to give every texel a nearest palette value.
    let per_value = fraction::<S>(7, (high_end - low).max(7));
    let values = channel::<S>(texels, which);
    for (y, row) in rows.iter_mut().enumerate() {
        for x in 0..4 {
            *row |= scale::<S>(high_end - values[4 * y + x], per_value) << (3 * x as u32);
        }
        *row = steps_to_indices::<S>(*row);
    }
    pack_ramp::<S>(high_end, low, rows)
}

/// Converts four packed 3-bit distances from `a0`, in steps, to indices. Step 0 is index 0, step 7
/// is index 1, and every other step is one less than its index.
#[inline(always)]
fn steps_to_indices<S: Simd>(steps: Short<S>) -> Short<S> {
    let (a, b, c) = (steps, steps >> 1, steps >> 2);
    let between = ((a ^ b) | (b ^ c)) & 0o1111;
    let last = a & b & c & 0o1111;
    steps + between - last * 6
}
