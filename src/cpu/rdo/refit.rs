//! Fits new endpoints to a line's levels, by least squares.

use fearless_simd::prelude::*;

use super::kind::Kind;
use super::line::{Line, draw, widen_end};
use super::plane::{filled, whole_totals};
use super::target::Goal;
use super::uastc;
use crate::format::rdo::Part;

/// An endpoint within this many quarters of 0 or 255 snaps to it, if a texel is pinned there.
const SNAP: i32 = 64;

/// For each channel, the weighted sums of 1, the level, its square, the residual, and the level
/// times the residual.
pub(super) type Moments = [[i32; 4]; 5];

/// What the fit needs to know of one part. The moments of several parts may be added.
#[inline(always)]
pub(super) fn find_moments<S: Simd, K: Kind>(target: &Goal<S>, line: &Line<S>) -> Moments {
    let (zero, drawn) = (filled(target.pins.token(), 0.0), draw::<S, K>(line));
    let mut counts = target.importance;
    if K::HAS_HOLES {
        counts = line.levels[0].simd_lt(0.0).select(zero, counts);
    }
    let [first, second] = line.levels;
    if K::CHANNELS == 1 {
        let residuals = (target.texels[0] - drawn[0]) * counts;
        let [n, k, r, kr] = whole_totals([counts, counts * first, residuals, residuals * first]);
        let [kk, ..] = whole_totals([counts * first * first, zero, zero, zero]);
        return [[n; 4], [k; 4], [kk; 4], [r; 4], [kr; 4]];
    }
    let (mut residuals, mut products) = ([zero; 4], [zero; 4]);
    for c in 0..K::CHANNELS {
        residuals[c] = (target.texels[c] - drawn[c]) * counts;
        products[c] = residuals[c] * line.levels[line.plane_of::<K>(c)];
    }
    let [n, k, kk, _] = whole_totals([counts, counts * first, counts * first * first, zero]);
    let mut moments = [[n; 4], [k; 4], [kk; 4], whole_totals(residuals), whole_totals(products)];
    if K::PART.is_whole() && line.lone < 4 {
        let [k, kk, ..] = whole_totals([counts * second, counts * second * second, zero, zero]);
        (moments[1][line.lone], moments[2][line.lone]) = (k, kk);
    }
    moments
}

/// Solves the normal equations for how far each endpoint should move, and rounds the result to what
/// the format can store.
#[inline(always)]
pub(super) fn refit<S: Simd, K: Kind>(target: &Goal<S>, line: &mut Line<S>, moments: &Moments) {
    // With a total weight of at most 128, no product overflows unless the fit is useless anyway.
    let shift = 25u32.saturating_sub((moments[0][0] - 1).max(0).leading_zeros());
    let mut quarters = [[0; 4]; 2];
    for c in 0..K::CHANNELS {
        let [n, k, kk, r, kr] = moments.map(|sums| (2 * sums[c] + (1 << shift)) >> (shift + 1));
        let (top, determinant) = (line.tops[line.plane_of::<K>(c)], n * kk - k * k);
        let start = kk * r - k * kr;
        let end = start.wrapping_add(top.wrapping_mul(n * kr - k * r));
        for (i, change) in [start, end].into_iter().enumerate() {
            // Where all texels have one level, both endpoints move alike.
            let (change, by) = if determinant > n { (change, determinant) } else { (r, n.max(1)) };
            let change = change.clamp(-(1 << 28), 1 << 28) * 4 / by;
            quarters[i][c] = (4 * line.ends[i][c] + change).clamp(0, 1020);
        }
    }
    if K::PART.has_pins() && line.levels[0].simd_ge(0.0).all_true() {
        let values = target.texels[K::PINNED];
        let (has_0, has_255) = (values.simd_eq(0.0).any_true(), values.simd_eq(255.0).any_true());
        for end in &mut quarters {
            let value = end[K::PINNED];
            let value = if has_0 && value < SNAP { 0 } else { value };
            end[K::PINNED] = if has_255 && value > 1020 - SNAP { 1020 } else { value };
        }
    }
    if K::PART == Part::Uastc {
        line.ends = uastc::round_ends(line, quarters);
    } else {
        for i in 0..2 {
            line.ends[i] = round_end::<S, K>(line, quarters[i]);
        }
    }
}

#[inline(always)]
fn round_end<S: Simd, K: Kind>(line: &Line<S>, quarters: [i32; 4]) -> [i32; 4] {
    let mut end = [0; 4];
    for c in 0..K::CHANNELS {
        let bits = line.precision[c];
        end[c] = widen_end((quarters[c] * ((1 << bits) - 1) * 257 + (1 << 17)) >> 18, bits);
    }
    if K::PART == Part::Bc7 && line.has_parity {
        // Alpha of 0 or 255 decides the parity. Otherwise the channels vote.
        let votes: i32 = end.iter().map(|value| value & 1).sum();
        let parity = if end[3] == 0 || end[3] == 255 { end[3] & 1 } else { i32::from(votes > 2) };
        end = quarters.map(|value| ((value - 4 * parity + 4) >> 3).min(127) * 2 + parity);
    }
    end
}
