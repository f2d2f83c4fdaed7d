//! Fits a line by least squares, from one or more starts along its principal axis.
//!
//! Each start gives indices, to which the endpoints are fitted. Those are quantised, and the
//! indices are then chosen again. Another start gains more than a second iteration of that would.
//! See <https://fgiesen.wordpress.com/2024/08/29/when-is-a-bcn-astc-endpoints-from-indices-solve-singular/>.

use fearless_simd::prelude::*;

use super::axis::{Moments, find_moments, principal_axis};
use super::ends::Pins;
use super::indices::{apply_pins, line_error, locate, nearest_indices, project_line};
use super::line::Line;
use super::polish::{Fit, polish};
use super::regress::least_squares;
use super::rules::Rules;
use super::starts::best_start;
use crate::cpu::lanes::{Short, each, int, stage};
use crate::cpu::pairs::{Plane, first, greatest, least, second, upper};
use crate::cpu::short_float::{real, shorten};
use crate::format::bc7::costs::COSTS;
use crate::format::bc7::effort::{Effort, STARTS};

/// Where alpha is nearly all 0 or nearly all 255, this pins both endpoints to that alpha. Otherwise
/// all texels that have it would be forced to one index, and so to one colour.
#[inline(always)]
fn flatten_alpha<S: Simd, const N: usize>(pins: Pins<S>, moments: &Moments<S, N>) -> Pins<S> {
    let mut color = moments.scatter[0][0];
    for c in 1..N - 1 {
        color += moments.scatter[c][c];
    }
    let (clear, opaque) = (first::<S>(pins.ends[0]), second::<S>(pins.ends[1]));
    let off = moments.sums[N - 1] - real::<S>(upper::<S>(opaque & 255)) * moments.count;
    let cost = shorten::<S>(off.mul_add(off, moments.scatter[N - 1][N - 1]));
    let is_cheap = (cost * COSTS.flatten as f32).simd_lt(color).to_vector();
    let flat = is_cheap.bitcast::<Short<S>>() & (clear ^ opaque);
    Pins {
        ends: [pins.ends[0] | flat & clear, pins.ends[1] | flat & opaque],
        values: [pins.values[0] | flat, pins.values[1] | flat],
    }
}

/// The least and the greatest position among the texels in a mask.
#[inline(always)]
fn extent<S: Simd>(positions: &Plane<S>, mask: Option<&Plane<S>>) -> (Short<S>, Short<S>) {
    let Some(mask) = mask else { return (least::<S>(positions), greatest::<S>(positions)) };
    // A mask of 0 or -1, with its sign bit flipped, is the least or the greatest 16-bit number.
    let limits = each!(i in 8 => mask[i] ^ i16::MIN);
    (
        least::<S>(&each!(i in 8 => positions[i].max(!limits[i]))),
        greatest::<S>(&each!(i in 8 => positions[i].min(limits[i]))),
    )
}

#[inline(always)]
pub(super) fn fit_line<S: Simd, const N: usize, R: Rules>(
    mut line: Line<'_, S, N, R>,
    effort: Effort,
) -> Fit<S, N> {
    let simd = line.top.token();
    let moments = find_moments::<S, N>(line.values, line.fitted);
    if let (Some(pins), true) = (line.pins, N > 1 && R::HOLDS_PINS) {
        line.pins = Some(flatten_alpha(pins, &moments));
    }
    let line = &line;
    let positions = project_line::<S, N>(line.values, principal_axis(line, &moments));
    let (low, high) = extent::<S>(&positions, line.fitted);
    let places = locate::<S>(&positions, low, high - low, line.top);

    let mut best = Fit { ends: [low; N], indices: [low; 8], error: int(simd, i32::MAX) };
    for (group, starts) in
        STARTS.chunks(effort.starts.into()).take(effort.groups.into()).enumerate()
    {
        let indices = apply_pins(line, &best_start(line, &places, moments.count, starts));
        let ends =
            least_squares(line, &moments, &line.rules.index_weights::<S>(&indices, line.top));
        let ends = line.rules.quantize::<S, N>(line.pins.as_ref(), &line.weights, ends);
        let indices = nearest_indices(line, &ends);
        let error = line_error(line, &ends, &line.rules.index_weights::<S>(&indices, line.top));
        if group == 0 {
            best = Fit { ends, indices, error };
        } else {
            best.keep_better(&Fit { ends, indices, error });
        }
    }
    if effort.polishes {
        // The copies keep the originals in registers where there is no polish.
        let (line, fit) = (Line { ..*line }, best);
        return stage!(simd, polish(&line, fit));
    }
    best
}
