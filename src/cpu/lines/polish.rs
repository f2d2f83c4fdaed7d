//! Improves a fit by its exact error, which includes the decoder's rounding.

use fearless_simd::prelude::*;

use super::indices::{apply_pins, line_error, nearest_indices};
use super::line::Line;
use super::rules::Rules;
use crate::cpu::lanes::{Int, Short, each, short};
use crate::cpu::pairs::{Plane, both, choose};

/// A line's endpoints and indices, and their error.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct Fit<S: Simd, const N: usize> {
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

/// Tries each texel's projected index and its two neighbours.
#[inline(always)]
fn search_indices<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    ends: &[Short<S>; N],
) -> Plane<S> {
    let (simd, top) = (line.top.token(), both::<S>(line.top));
    let projected = nearest_indices(line, ends);
    let (mut best, mut least) = (projected, [short(simd, i16::MAX); 8]);
    for step in [0, -1, 1] {
        let indices = each!(i in 8 => (projected[i] + step).max(0).min(top));
        let weights = line.rules.index_weights::<S>(&indices, line.top);
        let mut errors = [short(simd, 0); 8];
        for c in 0..N {
            let misses = line.rules.misses::<S>(&line.values[c], ends[c], &weights);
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
pub(in crate::cpu) fn polish<S: Simd, const N: usize, R: Rules>(
    line: &Line<'_, S, N, R>,
    mut fit: Fit<S, N>,
) -> Fit<S, N> {
    let ends =
        R::nudge_endpoints(line, &fit.ends, &line.rules.index_weights::<S>(&fit.indices, line.top));
    let indices = search_indices(line, &ends);
    let error = line_error(line, &ends, &line.rules.index_weights::<S>(&indices, line.top));
    fit.keep_better(&Fit { ends, indices, error });
    fit
}
