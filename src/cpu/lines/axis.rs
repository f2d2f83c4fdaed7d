//! Principal component analysis: the direction in which a line's texels vary most.
//! See <https://doi.org/10.1080/14786440109462720>.

use fearless_simd::prelude::*;

use super::line::{Line, masked};
use super::rules::Rules;
use crate::cpu::lanes::{Float, Short, each, float};
use crate::cpu::pairs::{Plane, both, inner, total, upper};
use crate::cpu::short_float::{normalizer, real, whole};

pub(in crate::cpu) struct Moments<S: Simd, const N: usize> {
    pub count: Float<S>,
    pub sums: [Float<S>; N],
    /// The scatter matrix, times the count. No entry is beyond 2²².
    pub scatter: [[Float<S>; N]; N],
}

#[inline(always)]
pub(in crate::cpu) fn find_moments<S: Simd, const N: usize>(
    values: &[Plane<S>; N],
    mask: Option<&Plane<S>>,
) -> Moments<S, N> {
    let simd = values[0][0].token();
    let count = match mask {
        Some(mask) => -real::<S>(total::<S>(mask)),
        None => float(simd, 16.0),
    };
    let (mut sums, mut scatter) = ([count; N], [[count; N]; N]);
    for a in 0..N {
        let own = masked::<S>(&values[a], mask);
        sums[a] = real::<S>(total::<S>(&own));
        for b in 0..=a {
            let products = real::<S>(inner::<S>(&own, &values[b]));
            scatter[a][b] = products.mul_sub(count, sums[a] * sums[b]);
            scatter[b][a] = scatter[a][b];
        }
    }
    Moments { count, sums, scatter }
}

/// Power iteration, from the matrix's column with the largest weighted diagonal entry. The result
/// includes the channel weights, its magnitudes sum to less than 64, and its last is not negative.
#[inline(always)]
pub(super) fn principal_axis<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    moments: &Moments<S, N>,
) -> [Short<S>; N] {
    let simd = line.top.token();
    if N == 1 {
        return [Short::<S>::splat(simd, 32); N];
    }
    let weights = each!(c in N => real::<S>(upper::<S>(line.weights[c])));
    let mut peak = moments.scatter[0][0];
    for c in 1..N {
        peak = peak.max(moments.scatter[c][c]);
    }
    // With entries below 2⁷, no sum below reaches 2²⁴.
    let scale = normalizer::<S>(peak, 7);
    let matrix = each!(a in N => each!(b in N => (moments.scatter[a][b] * scale).trunc()));
    let (mut column, mut widest) = (matrix[0], matrix[0][0] * weights[0]);
    for c in 1..N {
        let width = matrix[c][c] * weights[c];
        let is_wider = width.simd_gt(widest);
        column = each!(a in N => is_wider.select(matrix[c][a], column[a]));
        widest = widest.max(width);
    }
    let column = each!(c in N => column[c] * weights[c]);
    let axis = each!(a in N => {
        let mut sum = matrix[a][0] * column[0];
        for b in 1..N {
            sum = matrix[a][b].mul_add(column[b], sum);
        }
        sum * weights[a]
    });
    let mut peak = axis[0].abs();
    for c in 1..N {
        peak = peak.max(axis[c].abs());
    }
    let scale = normalizer::<S>(peak, 4);
    let scale = axis[N - 1].simd_lt(0.0).select(-scale, scale);
    each!(c in N => both::<S>(whole::<S>(axis[c] * scale)))
}
