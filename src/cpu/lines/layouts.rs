//! Makes the lines of a block and fits them: one for a subset, or two for two planes of indices.

use fearless_simd::prelude::*;

use super::ends::find_pins;
use super::fit::fit_line;
use super::line::{Line, masked};
use super::load::ROTATED;
use super::metric::find_visibility;
use super::polish::Fit;
use super::rules::Rules;
use crate::cpu::lanes::{Int, Short, each, short};
use crate::cpu::pairs::{Plane, both, choose};
use crate::format::bc7::effort::Effort;
use crate::format::bc7::metric::Metric;

/// The blocks of a vector, and how their lines are fitted.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct Fitting<'a, S: Simd> {
    pub planes: &'a [Plane<S>; 4],
    /// All ones for the texels inside the image. It is `None` without padding.
    pub inside: Option<&'a Plane<S>>,
    pub metric: &'a Metric,
    pub effort: Effort,
}

/// Fits the first `N` channels of a subset, or of the whole block if there are no `members`.
#[inline(always)]
pub(in crate::cpu) fn fit_subset<S: Simd, const N: usize>(
    &Fitting { planes, inside, metric, effort }: &Fitting<'_, S>,
    members: Option<&Plane<S>>,
    (rules, top): (impl Rules, Int<S>),
) -> Fit<S, N> {
    let simd = top.token();
    let (by_alpha, own);
    let (mut importance, mut counted) = (None, inside);
    if metric.by_alpha {
        let seen = find_visibility::<S>(&planes[3]);
        by_alpha = [if N == 3 { seen.importance } else { [seen.mean; 8] }, seen.importance];
        importance = Some(by_alpha.each_ref());
    }
    if let Some(members) = members {
        own = masked::<S>(members, inside);
        counted = Some(&own);
    }
    let line = Line::<S, N, _> {
        values: planes.first_chunk().expect("a line has at most four channels"),
        counted,
        fitted: members,
        importance,
        weights: each!(c in N => short(simd, metric.weights[c].into())),
        rules,
        top,
        pins: if N == 4 { find_pins::<S>(&planes[3], members, short(simd, -1)) } else { None },
    };
    fit_line(line, effort)
}

/// Fits three channels together and the fourth alone. The planes come in the order of `rotation`.
#[inline(always)]
pub(in crate::cpu) fn fit_planes<S: Simd, R: Rules>(
    &Fitting { planes, inside, metric, effort }: &Fitting<'_, S>,
    rotation: Int<S>,
    (rules, tops): ([R; 2], [Int<S>; 2]),
) -> (Fit<S, 3>, Fit<S, 1>) {
    let (simd, is_rotated) = (rotation.token(), rotation.simd_gt(0));
    let weights = rotated_weights::<S>(metric, rotation);

    let by_alpha;
    let (mut fitted, mut importance) = (None, [None; 2]);
    if metric.by_alpha {
        let alpha = each!(i in 8 => choose::<S>(is_rotated, planes[2][i], planes[3][i]));
        let seen = find_visibility::<S>(&alpha);
        by_alpha = [
            // A line with alpha in it must be fitted to all texels.
            each!(i in 8 => choose::<S>(is_rotated, short(simd, -1), seen.visible[i])),
            seen.importance,
            each!(i in 8 => choose::<S>(is_rotated, seen.mean, seen.importance[i])),
            each!(i in 8 => choose::<S>(is_rotated, seen.importance[i], seen.mean)),
        ];
        fitted = Some(&by_alpha[0]);
        importance = [Some([&by_alpha[2], &by_alpha[1]]), Some([&by_alpha[3]; 2])];
    }

    let has_alpha: Short<S> = is_rotated.to_vector().bitcast();
    let line = Line::<S, 3, R> {
        values: planes.first_chunk().expect("there are four planes"),
        counted: inside,
        fitted,
        importance: importance[0],
        weights: each!(c in 3 => weights[c]),
        rules: rules[0],
        top: tops[0],
        pins: find_pins::<S>(&planes[2], None, has_alpha),
    };
    let vector = fit_line(line, effort);
    let line = Line::<S, 1, R> {
        values: planes.last_chunk().expect("there are four planes"),
        counted: inside,
        fitted: None,
        importance: importance[1],
        weights: [weights[3]],
        rules: rules[1],
        top: tops[1],
        pins: find_pins::<S>(&planes[3], None, !has_alpha),
    };
    (vector, fit_line(line, effort))
}

/// The weight of each plane, in the order of the rotation.
#[inline(always)]
fn rotated_weights<S: Simd>(metric: &Metric, rotation: Int<S>) -> [Short<S>; 4] {
    let simd = rotation.token();
    let weights: S::u8s = S::u32s::splat(simd, u32::from_le_bytes(metric.weights)).bitcast();
    let order = S::u8s::from_fn(simd, |i| ROTATED.as_flattened()[i % 16]);
    let table = weights.swizzle_dyn_within_blocks(order);
    each!(c in 4 => {
        let at: S::u8s = both::<S>((rotation << 2) + c as i32).bitcast();
        table.swizzle_dyn_within_blocks(at).bitcast::<Short<S>>() & 255
    })
}
