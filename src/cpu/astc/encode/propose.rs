//! Predicts the error of every block mode of one layout, and proposes the best.
//!
//! A prediction is the sum of four terms: the texels' distance from their lines, what the grid
//! loses of the ideal weights, the noise of quantising those, and what the endpoints lose.

use fearless_simd::prelude::*;

use super::arithmetic::{MAX_TERM, NO_KEY, make_key, over, rank, times};
use super::block::Values;
use super::codings::{Coded, Codings, FORBIDDEN};
use super::losses::WeightLosses;
use crate::cpu::lanes::{Float, Int, float, int, stage};
use crate::cpu::short_float::{real, shorten, whole};
use crate::format::astc::candidate::CODING_SHIFT;
use crate::format::astc::menu::Menu;
use crate::format::astc::tables::Tables;

/// Returns the least keys of all modes, each with its best coding.
#[inline(always)]
pub(super) fn propose<S: Simd, const N: usize>(
    (tables, menu): (&Tables, &Menu),
    (off, weights, codings): (Float<S>, &WeightLosses<S>, &Codings<S>),
    lost: &mut Values<S>,
) -> [Int<S>; N] {
    let simd = off.token();
    stage!(simd, {
        let [across, down] = &weights.sides;
        // What both directions lose is counted once. For noise, that is their product over the
        // whole.
        let width = tables.footprint.width as f32;
        let overlap =
            over::<S>(float(simd, width - 2.0), shorten::<S>(across[2].max(down[2])) * width);
        let mut proposals = [int(simd, NO_KEY); N];
        for (&[width, height], lost) in menu.grids.iter().zip(&mut *lost) {
            let (across, down) = (across[usize::from(width)], down[usize::from(height)]);
            let both = times::<S>(times::<S>(across, overlap), down).floor();
            *lost = (across + down - both.min(across.min(down))).min(MAX_TERM) + off + 2.0;
        }
        for budget in &menu.budgets {
            let mut least = int(simd, NO_KEY);
            for &(size, noise) in &budget.sizes {
                let Coded { misfit, exposure, number } = codings[usize::from(size)];
                least = least.min(whole::<S>((exposure * noise).floor() + misfit) << 6 | number);
            }
            let error = real::<S>(least >> 6).min(FORBIDDEN);
            let coding =
                error.simd_ge(FORBIDDEN).select(int(simd, NO_KEY), (least & 63) << CODING_SHIFT);
            for mode in &budget.modes {
                let noise = weights.noise[usize::from(mode.candidate & 15)];
                let error = (noise * mode.gain).floor() + lost[usize::from(mode.grid)] + error;
                rank::<S>(&mut proposals, make_key::<S>(error, coding | i32::from(mode.candidate)));
            }
        }
        proposals
    })
}
