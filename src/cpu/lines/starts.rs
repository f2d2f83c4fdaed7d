//! Finds good first indices, by quantising the texels' places along the principal axis.
//!
//! This is a multi-start search, since least squares only finds the nearest of many local minima. A
//! *start* spreads the indices evenly over one range of the axis. The starts are compared in one
//! dimension, where each costs a fraction of a fit.

use fearless_simd::prelude::*;

use super::line::{Line, masked};
use super::rules::Rules;
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Float, Short, each, float, short};
use crate::cpu::pairs::{Plane, both, choose, inner, total};
use crate::cpu::short_float::{real, reciprocal, shorten, whole};

/// A linear map from places to indices in 64ths, with a half added.
#[derive(Clone, Copy)]
struct Start<S: Simd> {
    /// In Q15.
    gain: Short<S>,
    offset: Short<S>,
    /// The part of the places' range that the indices span, in 16ths of an index.
    length: Float<S>,
}

#[inline(always)]
fn make_start<S: Simd>(top: Float<S>, [low, high]: [i8; 2]) -> Start<S> {
    let length = top * 16.0 - f32::from(low + high);
    let gain = both::<S>(whole::<S>(top * reciprocal::<S>(length) * 16384.0)) << 3;
    let offset = short(top.token(), 32) - scale::<S>(gain, i16::from(low) * 16);
    Start { gain, offset, length }
}

/// The squared error that is left once the places are regressed on a start's indices.
#[inline(always)]
fn score_start<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    places: &Plane<S>,
    count: Float<S>,
    start: Start<S>,
) -> Float<S> {
    let top = both::<S>(line.top);
    let moved = each!(i in 8 => scale::<S>(places[i], start.gain) + start.offset);
    let moved = masked::<S>(&moved, line.fitted);
    let indices = each!(i in 8 => (moved[i] >> 6).max(0).min(top));
    let misses = each!(i in 8 => moved[i] - (indices[i] << 6));
    let (index_sum, miss_sum) = (real::<S>(total::<S>(&indices)), real::<S>(total::<S>(&misses)));
    let spread = real::<S>(inner::<S>(&indices, &indices)).mul_sub(count, index_sum * index_sum);
    let scatter = real::<S>(inner::<S>(&misses, &misses)).mul_sub(count, miss_sum * miss_sum);
    let trend = real::<S>(inner::<S>(&indices, &misses)).mul_sub(count, index_sum * miss_sum);
    let trend = shorten::<S>(trend);
    let explained = (shorten::<S>(trend * reciprocal::<S>(spread.max(1.0))) * trend).trunc();
    shorten::<S>(scatter - explained) * shorten::<S>(start.length * start.length)
}

/// The indices of the best of some starts. `places` are indices in 256ths, and `count` is the
/// number of texels that are fitted.
#[inline(always)]
pub(super) fn best_start<S: Simd, const N: usize>(
    line: &Line<'_, S, N, impl Rules>,
    places: &Plane<S>,
    count: Float<S>,
    starts: &[[i8; 2]],
) -> Plane<S> {
    let (mut gain, mut offset, mut least) = (places[0], places[0], float(count.token(), f32::MAX));
    for &insets in starts {
        let start = make_start::<S>(real::<S>(line.top), insets);
        let score = if starts.len() == 1 { count } else { score_start(line, places, count, start) };
        let is_better = score.simd_lt(least);
        gain = choose::<S>(is_better, start.gain, gain);
        offset = choose::<S>(is_better, start.offset, offset);
        least = least.min(score);
    }
    let top = both::<S>(line.top);
    each!(i in 8 => ((scale::<S>(places[i], gain) + offset) >> 6).max(0).min(top))
}
