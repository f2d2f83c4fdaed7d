//! A local search of a line's endpoints and parity bits, by their exact error.

use fearless_simd::prelude::*;

use super::rules::{Precision, expand};
use crate::cpu::lanes::{Int, Short, each, int, short};
use crate::cpu::lines::indices::channel_error;
use crate::cpu::lines::line::Line;
use crate::cpu::pairs::{Plane, choose, pair, upper};
use crate::format::bc7::modes::Parity;

/// The ways to change the two parity bits. A mode has 1, 2 or 4 of them.
const FLIPS: [[bool; 2]; 4] = [[false, false], [true, true], [false, true], [true, false]];

/// The best endpoints for one channel among those within a step of the given ones, and their error.
/// Where `flips` is true, the endpoint's parity bit must change.
#[inline(always)]
fn nudge_channel<S: Simd, const N: usize>(
    line: &Line<'_, S, N, Precision>,
    channel: usize,
    ends: Short<S>,
    flips: [bool; 2],
    weights: &Plane<S>,
) -> (Short<S>, Int<S>) {
    let (simd, most) = (line.top.token(), (1_i16 << line.rules.bits) - 1);
    let unit = if line.rules.parity == Parity::None { 1 } else { 2 };
    let stored = ends >> (8 - line.rules.bits);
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
            let tried =
                expand::<S>(moved.simd_gt(most).select(moved - unit, moved), line.rules.bits);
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
pub(super) fn nudge_endpoints<S: Simd, const N: usize>(
    line: &Line<'_, S, N, Precision>,
    old: &[Short<S>; N],
    weights: &Plane<S>,
) -> [Short<S>; N] {
    let simd = line.top.token();
    let (mut best, mut least) = (*old, int(simd, i32::MAX));
    for &flips in &FLIPS[..1 << line.rules.parity as usize] {
        let (mut ends, mut sum) = (*old, int(simd, 0));
        for c in 0..N {
            let error;
            (ends[c], error) = nudge_channel(line, c, ends[c], flips, weights);
            sum += error * upper::<S>(line.weights[c]);
        }
        best = each!(c in N => choose::<S>(sum.simd_lt(least), ends[c], best[c]));
        least = least.min(sum);
    }
    best
}
