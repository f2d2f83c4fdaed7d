//! Chooses the table and the multiplier of the EAC block that holds ETC2's alpha.
//!
//! A transcoder centres the table on the block's range of alpha, and gives each texel the nearest
//! of its eight values.

use fearless_simd::prelude::*;

use crate::cpu::exact::scale;
use crate::cpu::lanes::{Int, Short, each, int, short};
use crate::cpu::pairs::{Plane, greatest, inner, least, upper};
use crate::format::etc::ALPHA_STEPS;

/// The hint that the format prescribes where alpha does not vary: table 13, times 1.
const FLAT: i32 = 13 | 1 << 4;

/// The squared error of a palette. A miss of 0 or 255 counts four times, to keep cut-outs clean.
#[inline(always)]
fn palette_error<S: Simd>(
    alpha: &Plane<S>,
    base: Short<S>,
    steps: [i32; 4],
    multiplier: Short<S>,
) -> Int<S> {
    let mut misses = [short(base.token(), 255); 8];
    for step in steps {
        let above = (base + multiplier * step as i16).min(255);
        let below = (base - multiplier * (step as i16 + 1)).max(0);
        misses =
            each!(i in 8 => misses[i].min((alpha[i] - above).abs()).min((alpha[i] - below).abs()));
    }
    let misses =
        each!(i in 8 => misses[i] + (misses[i] & ((alpha[i] + 1) & 254).simd_eq(0).to_vector()));
    inner::<S>(&misses, &misses)
}

/// The best of some tables, each with the multipliers just below and above the one that spans the
/// range. It returns the table, with the multiplier above it.
#[inline(always)]
pub(super) fn alpha_hints<S: Simd>(alpha: &Plane<S>, tables: &[usize]) -> Int<S> {
    let (simd, low) = (alpha[0].token(), least::<S>(alpha));
    let range = greatest::<S>(alpha) - low;
    let is_flat = upper::<S>(range).simd_eq(0);
    let mut best = int(simd, i32::MAX);
    for &table in if is_flat.all_true() { &[] } else { tables } {
        let steps = ALPHA_STEPS[table];
        let per_step = 32768 / (2 * steps[3] + 1);
        let base = low + scale::<S>(range, (16384 + per_step / 2) as i16);
        let below = scale::<S>(range - steps[3] as i16, per_step as i16).max(1).min(14);
        for multiplier in [below, below + 1] {
            let error = palette_error::<S>(alpha, base, steps, multiplier);
            best = best.min(error << 8 | upper::<S>(multiplier) << 4 | table as i32);
        }
    }
    is_flat.select(int(simd, FLAT), best & 255)
}
