//! How much each texel counts in a block's error.

use fearless_simd::prelude::*;

use super::line::masked;
use crate::cpu::exact::shift_down;
use crate::cpu::lanes::{Int, Short, each};
use crate::cpu::pairs::{Plane, both, greatest, inner, total, upper};
use crate::cpu::short_float::{real, reciprocal, whole};
use crate::format::bc7::metric::Metric;

/// The weight of each texel's colour error, when errors are weighted by alpha. It depends on the
/// texel's alpha as a fraction of the greatest in the block.
pub(in crate::cpu) struct Visibility<S: Simd> {
    /// The square of that fraction, from 0 to 127. A block whose alpha is all 0
    /// counts in full.
    pub importance: Plane<S>,
    /// The mean importance. It weights alpha's error, so that alpha does not outweigh colour.
    pub mean: Short<S>,
    /// All ones where the fraction is about a quarter or more.
    pub visible: Plane<S>,
}

#[inline(always)]
pub(in crate::cpu) fn find_visibility<S: Simd>(alpha: &Plane<S>) -> Visibility<S> {
    let most = greatest::<S>(alpha);
    let rate =
        both::<S>(whole::<S>(reciprocal::<S>(real::<S>(upper::<S>(most)).max(1.0)) * 32768.0));
    let invisible = most.simd_eq(0).to_vector() & 255;
    let fractions = each!(i in 8 => shift_down::<S>(alpha[i] * rate, 7).min(255) | invisible);
    let importance = each!(i in 8 => shift_down::<S>(fractions[i] * fractions[i] + 510, 9));
    Visibility {
        importance,
        mean: both::<S>(total::<S>(&importance) >> 4),
        visible: each!(i in 8 => fractions[i].simd_ge(64).to_vector()),
    }
}

/// The error of storing no alpha.
#[inline(always)]
pub(in crate::cpu) fn opaque_error<S: Simd>(
    alpha: &Plane<S>,
    inside: Option<&Plane<S>>,
    metric: &Metric,
) -> Int<S> {
    let misses = masked::<S>(&each!(i in 8 => alpha[i] ^ 255), inside);
    inner::<S>(&misses, &misses) * i32::from(metric.weights[3])
}
