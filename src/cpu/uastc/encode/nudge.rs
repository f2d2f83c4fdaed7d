//! A local search of a line's endpoints, by their exact error.

use fearless_simd::prelude::*;

use crate::cpu::lanes::{Short, each, int, short};
use crate::cpu::lines::indices::channel_error;
use crate::cpu::lines::line::Line;
use crate::cpu::pairs::{Plane, choose, pair};
use crate::cpu::uastc::rules::{Precision, needs_odd, round_level};

/// The best endpoints for one channel among those within a level of the given ones.
#[inline(always)]
fn nudge_channel<S: Simd, const N: usize>(
    line: &Line<'_, S, N, Precision>,
    channel: usize,
    ends: Short<S>,
    weights: &Plane<S>,
) -> Short<S> {
    let (simd, rules) = (ends.token(), &line.rules);
    let mut frozen = short(simd, 0);
    if let (Some(pins), true) = (&line.pins, channel == N - 1) {
        frozen = pins.ends[0] & ends.simd_eq(0).to_vector()
            | pins.ends[1] & ends.simd_eq(255).to_vector();
    }
    // An endpoint keeps the odd channels that it needs.
    let mut odd = short(simd, 0);
    if rules.shares_parity && channel < 3 {
        odd = ends & 1 & needs_odd::<S, N>(simd, line.pins.as_ref());
    }
    let step = rules.steps.slope >> 3;
    let (mut best, mut least) = (ends, int(simd, i32::MAX));
    for first in [0, -step, step] {
        for second in [0, -step, step] {
            let moved =
                round_level::<S>(&rules.steps, (ends << 5) + (!frozen & pair(simd, first, second)));
            let tried = (odd & !moved).simd_eq(0).select(moved, ends);
            let error = channel_error(line, channel, tried, weights);
            best = choose::<S>(error.simd_lt(least), tried, best);
            least = least.min(error);
        }
    }
    best
}

/// With the indices fixed, each channel can be searched on its own. Grey follows green.
#[inline(always)]
pub(super) fn nudge_endpoints<S: Simd, const N: usize>(
    line: &Line<'_, S, N, Precision>,
    old: &[Short<S>; N],
    weights: &Plane<S>,
) -> [Short<S>; N] {
    let mut ends = *old;
    for c in 0..N {
        ends[c] = nudge_channel(line, c, old[c], weights);
    }
    let is_grey = N >= 3 && line.rules.is_grey;
    each!(c in N => ends[if is_grey && c < 3 { 1 } else { c }])
}
