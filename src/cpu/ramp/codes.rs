//! The bits of an interpolated half.

use fearless_simd::prelude::*;

use super::Pair;
use crate::cpu::exact::{Bits, Short, fraction, scale, short, stage};
use crate::cpu::texels::Plane;

/// Joins the endpoints and four rows of 12 bits.
#[inline(always)]
pub(super) fn pack<S: Simd>(a0: Short<S>, a1: Short<S>, rows: [Short<S>; 4]) -> Bits<S> {
    [
        a0 | a1 << 8,
        rows[0] | rows[1] << 12,
        rows[1] >> 4 | rows[2] << 8,
        rows[2] >> 8 | rows[3] << 4,
    ]
}

/// Gives each texel the code of the nearest value; of two, the lower code.
#[inline(always)]
pub(super) fn nearest_codes<S: Simd>(values: &Plane<S>, pair: &Pair<S>) -> Bits<S> {
    let simd = pair.low.token();
    stage!(simd, {
        let six = pair.steps.simd_eq(5);
        let (a0, a1) = (six.select(pair.low, pair.high), six.select(pair.high, pair.low));
        let per_step = fraction::<S>(1, pair.steps);
        let mut palette = [a1; 8];
        palette[0] = a0;
        for (step, value) in (1..).zip(&mut palette[2..]) {
            *value = a0 + scale::<S>((a1 - a0) * step, per_step);
        }
        palette[6] = six.select(short(simd, 0), palette[6]);
        palette[7] = six.select(short(simd, 255), palette[7]);

        let mut rows = [short(simd, 0); 4];
        for (i, &value) in values.iter().enumerate() {
            let mut nearest = short(simd, i16::MAX);
            for (code, &entry) in (0..).zip(&palette) {
                nearest = nearest.min((value - entry).abs() << 3 | short(simd, code));
            }
            rows[i / 4] |= (nearest & 7) << (i as u32 % 4 * 3);
        }
        pack::<S>(a0, a1, rows)
    })
}
