//! Improves a fit by its exact error, which includes the decoder's rounding.

use fearless_simd::prelude::*;

use super::endpoints::expand;
use super::indices::{
    apply_pins, channel_error, index_weights, line_error, misses, nearest_indices,
};
use super::line::Line;
use crate::cpu::lanes::{Int, Short, each, int, short};
use crate::cpu::pairs::{Plane, both, choose, pair, upper};
use crate::format::bc7::modes::Parity;

/// The ways to change the two parity bits. A mode has 1, 2 or 4 of them.
const FLIPS: [[bool; 2]; 4] = [[false, false], [true, true], [false, true], [true, false]];

/// A line's endpoints and indices, and their error.
#[derive(Clone, Copy)]
pub(super) struct Fit<S: Simd, const N: usize> {
    /// What each channel's two endpoints decode to.
    pub ends: [Short<S>; N],
    pub indices: Plane<S>,
    pub error: Int<S>,
}

impl<S: Simd, const N: usize> Fit<S, N> {
    #[inline(always)]
    pub fn keep_better(&mut self, other: &Self) {
        let is_better = other.error.simd_lt(self.error);
        self.ends = each!(c in N => choose::<S>(is_better, other.ends[c], self.ends[c]));
        self.indices = each!(i in 8 => choose::<S>(is_better, other.indices[i], self.indices[i]));
        self.error = self.error.min(other.error);
    }
}

/// The best endpoints for one channel among those within a step of the given ones, and their error.
/// Where `flips` is true, the endpoint's parity bit must change.
#[inline(always)]
fn nudge_channel<S: Simd, const N: usize>(
    line: &Line<'_, S, N>,
    channel: usize,
    ends: Short<S>,
    flips: [bool; 2],
    weights: &Plane<S>,
) -> (Short<S>, Int<S>) {
    let (simd, most) = (line.top.token(), (1_i16 << line.bits) - 1);
    let unit = if line.parity == Parity::None { 1 } else { 2 };
    let stored = ends >> (8 - line.bits);
    // A pinned endpoint keeps its alpha, and so its parity bit.
    let mut frozen = short(simd, 0);
    if let Some(pins) = &line.pins {
        let parities = pair(simd, -i16::from(flips[0]), -i16::from(flips[1]));
        frozen = (pins.ends[0] | pins.ends[1]) & if channel == N - 1 { !frozen } else { parities };
    }
    let moves = [[0, -unit, unit], [-1, 1, 0]];
    let [firsts, seconds] = flips.map(|flip| &moves[usize::from(flip)][..3 - usize::from(flip)]);
    let (mut best, mut least) = (ends, int(simd, i32::MAX));
    for &first in firsts {
        for &second in seconds {
            let moved = stored + (!frozen & pair(simd, first, second));
            let moved = moved.simd_lt(0).select(moved + unit, moved);
            let tried = expand::<S>(moved.simd_gt(most).select(moved - unit, moved), line.bits);
            let error = channel_error(line, channel, tried, weights);
            best = choose::<S>(error.simd_lt(least), tried, best);
            least = least.min(error);
        }
    }
    (best, least)
}

/// Searches the neighbouring endpoints, for each choice of parity bits. With those and the indices
/// fixed, each channel can be searched on its own.
#[inline(always)]
fn nudge_endpoints<S: Simd, const N: usize>(
    line: &Line<'_, S, N>,
    fit: &Fit<S, N>,
) -> [Short<S>; N] {
    let simd = line.top.token();
    let weights = index_weights::<S>(&fit.indices, line.top);
    let (mut best, mut least) = (fit.ends, int(simd, i32::MAX));
    for &flips in &FLIPS[..1 << line.parity as usize] {
        let (mut ends, mut sum) = (fit.ends, int(simd, 0));
        for c in 0..N {
            let error;
            (ends[c], error) = nudge_channel(line, c, ends[c], flips, &weights);
            sum += error * upper::<S>(line.weights[c]);
        }
        best = each!(c in N => choose::<S>(sum.simd_lt(least), ends[c], best[c]));
        least = least.min(sum);
    }
    best
}

/// Tries each texel's projected index and its two neighbours.
#[inline(always)]
fn search_indices<S: Simd, const N: usize>(
    line: &Line<'_, S, N>,
    ends: &[Short<S>; N],
) -> Plane<S> {
    let (simd, top) = (line.top.token(), both::<S>(line.top));
    let projected = nearest_indices(line, ends);
    let (mut best, mut least) = (projected, [short(simd, i16::MAX); 8]);
    for step in [0, -1, 1] {
        let indices = each!(i in 8 => (projected[i] + step).max(0).min(top));
        let weights = index_weights::<S>(&indices, line.top);
        let mut errors = [short(simd, 0); 8];
        for c in 0..N {
            let misses = misses::<S>(&line.values[c], ends[c], &weights);
            // A greater miss could overflow 16 bits. Its texel keeps the projected index.
            let misses = each!(i in 8 => misses[i].abs().min(22));
            errors = each!(i in 8 => errors[i] + misses[i] * misses[i] * line.weights[c]);
        }
        best = each!(i in 8 => errors[i].simd_lt(least[i]).select(indices[i], best[i]));
        least = each!(i in 8 => errors[i].min(least[i]));
    }
    apply_pins(line, &best)
}

#[inline(always)]
pub(super) fn polish<S: Simd, const N: usize>(
    line: &Line<'_, S, N>,
    mut fit: Fit<S, N>,
) -> Fit<S, N> {
    let ends = nudge_endpoints(line, &fit);
    let indices = search_indices(line, &ends);
    let error = line_error(line, &ends, &index_weights::<S>(&indices, line.top));
    fit.keep_better(&Fit { ends, indices, error });
    fit
}
