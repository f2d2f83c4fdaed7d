//! Assigns the indices of a ramp, and packs it into its 8 bytes.

use fearless_simd::prelude::*;

use crate::cpu::exact::{fraction, scale};
use crate::cpu::lanes::{Bits, Short, short, stage};
use crate::cpu::texels::Plane;

/// Endpoints with `low <= high`, and their squared error.
#[derive(Clone, Copy)]
pub(super) struct RampEndpoints<S: Simd> {
    pub low: Short<S>,
    pub high: Short<S>,
    /// The number of steps between them: 7 in the eight-value mode, and 5 in the six-value mode.
    pub steps: Short<S>,
    pub error: Short<S>,
}

/// How a pair's error is measured.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Metric {
    Rounded,
    /// As in `unrounded.rs`, with this level at the lower end of the range.
    Unrounded {
        bottom: u8,
    },
}

/// Gives each texel the index of its nearest palette value. If two are equally near, the lower
/// index wins.
#[inline(always)]
pub(super) fn nearest_ramp_indices<S: Simd>(values: &Plane<S>, pair: &RampEndpoints<S>) -> Bits<S> {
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
            for (index, &entry) in (0..).zip(&palette) {
                nearest = nearest.min((value - entry).abs() << 3 | short(simd, index));
            }
            rows[i / 4] |= (nearest & 7) << (i as u32 % 4 * 3);
        }
        pack_ramp::<S>(a0, a1, rows)
    })
}

/// Packs the endpoints and four rows of indices, which have 12 bits each.
#[inline(always)]
pub(super) fn pack_ramp<S: Simd>(a0: Short<S>, a1: Short<S>, rows: [Short<S>; 4]) -> Bits<S> {
    [
        a0 | a1 << 8,
        rows[0] | rows[1] << 12,
        rows[1] >> 4 | rows[2] << 8,
        rows[2] >> 8 | rows[3] << 4,
    ]
}
