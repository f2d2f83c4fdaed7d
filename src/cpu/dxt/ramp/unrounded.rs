//! The ramp search of BC4 and BC5. It makes the moves of `search.rs`, but measures each pair as a
//! sampler reads it, with no rounding of the values between the endpoints.
//!
//! A distance times the number of steps is a whole number, so all errors are exact.

use fearless_simd::prelude::*;

use super::indices::{RampEndpoints, pack_ramp};
use super::search::{RampBlock, propose, ramp_block};
use crate::cpu::bytes::{dot_wide, half, join_halves};
use crate::cpu::exact::{fraction, scale};
use crate::cpu::lanes::{Bits, Int, Short, int, short, stage};
use crate::cpu::texels::{Plane, bounds};
use crate::format::dxt::ramp_moves::{Move, Scale};

/// An error for each of the two halves of the lanes, in units of (1/35 of a part)².
type Errors<S> = [Int<S>; 2];

/// No best pair misses a texel by more than this. Sixteen of its squares fit in 31 bits.
const FARTHEST: i16 = 8191;

struct UnroundedBlock<'a, S: Simd> {
    /// The nearest levels, with the least and the greatest rounded outwards.
    whole: RampBlock<'a, S>,
    /// The values, in parts of a level.
    parts: &'a Plane<S>,
    /// Whether a texel lies at the lower end of the range, and at the upper.
    has_ends: [S::mask16s; 2],
    /// An upper bound on each texel's miss, in the six-value mode and in the eight-value mode.
    caps: [Plane<S>; 2],
    scale: Scale,
}

/// Joins the levels and the bytes that hold their fractions, if they have any.
#[inline(always)]
pub(super) fn to_parts<S: Simd>(levels: &Plane<S>, fractions: &Plane<S>, by: Scale) -> Plane<S> {
    let mut parts = *levels;
    for (value, &fraction) in parts.iter_mut().zip(fractions) {
        *value = value.max(by.bottom);
        if by.unit > 1 {
            *value = ((*value << 4) + (fraction >> 4) - 8).max(16 * by.bottom).min(16 * 255);
        }
    }
    parts
}

#[inline(always)]
fn unrounded_block<'a, S: Simd>(
    (levels, parts): (&'a Plane<S>, &'a Plane<S>),
    inside: Short<S>,
    scale: Scale,
) -> UnroundedBlock<'a, S> {
    let (mut whole, (least, greatest)) = (ramp_block::<S>(levels, inside), bounds::<S>(parts));
    let shift = scale.unit.trailing_zeros();
    (whole.least, whole.greatest) = (least >> shift, (greatest + (scale.unit - 1)) >> shift);
    let has_ends = [least.simd_eq(scale.bottom * scale.unit), greatest.simd_eq(255 * scale.unit)];
    let mut caps = [*parts; 2];
    for (i, &value) in parts.iter().enumerate() {
        caps[1][i] = (inside >> i as u32 & 1) * FARTHEST;
        caps[0][i] = caps[1][i].min(miss_of_ends::<S>(value, scale));
    }
    UnroundedBlock { whole, parts, has_ends, caps, scale }
}

/// Starts from the block's own range, and tries each move in turn. The result's `error` is twice
/// that in whole levels, rounded up, and is only of use where there are no fractions.
#[inline(always)]
pub(super) fn search_unrounded<S: Simd>(
    values: (&Plane<S>, &Plane<S>),
    inside: Short<S>,
    moves: &[Move],
    scale: Scale,
) -> RampEndpoints<S> {
    let simd = inside.token();
    stage!(simd, {
        let block = unrounded_block::<S>(values, inside, scale);
        let first = (block.whole.least, block.whole.greatest, short(simd, 7));
        let (mut best, mut least) = (allowed(&block, first), [int(simd, i32::MAX); 2]);
        for number in 0..if moves.is_empty() { 0 } else { moves.len() + 1 } {
            let pair = match number.checked_sub(1) {
                Some(number) => allowed(&block, propose(&block.whole, &best, &moves[number])),
                None => best,
            };
            let [a, b] = unrounded_error(&block, &pair);
            let better = join_halves::<S>([a - least[0], b - least[1]]).simd_lt(0);
            best.low = better.select(pair.low, best.low);
            best.high = better.select(pair.high, best.high);
            best.steps = better.select(pair.steps, best.steps);
            least = [a.min(least[0]), b.min(least[1])];
        }
        best.error = join_halves::<S>([doubled::<S>(least[0]), doubled::<S>(least[1])]);
        best
    })
}

/// Clamps a proposed pair, so that the ends of the range stay exact. Whole levels gain nothing from
/// steps that are smaller than a level.
#[inline(always)]
fn allowed<S: Simd>(
    block: &UnroundedBlock<'_, S>,
    (low, high, steps): (Short<S>, Short<S>, Short<S>),
) -> RampEndpoints<S> {
    let (simd, eight) = (low.token(), steps.simd_eq(7));
    let narrowest = if block.scale.unit == 1 { steps } else { short(simd, 1) };
    let low = (eight & block.has_ends[0]).select(short(simd, 0), low);
    let low = low.max(block.scale.bottom).min(narrowest ^ 255);
    let high = (eight & block.has_ends[1]).select(short(simd, 255), high);
    RampEndpoints { low, high: high.min(255).max(low + narrowest), steps, error: short(simd, 0) }
}

/// The squared error of a pair. A sum is capped above that of any first fit, so that it fits.
#[inline(always)]
fn unrounded_error<S: Simd>(block: &UnroundedBlock<'_, S>, pair: &RampEndpoints<S>) -> Errors<S> {
    let (simd, eight) = (pair.low.token(), pair.steps.simd_eq(7));
    let (ladder, mut sums) = (Ladder::new(pair, block.scale), [int(simd, 0); 2]);
    for first in (0..16).step_by(2) {
        let mut misses = [pair.low; 2];
        for (i, miss) in (first..).zip(&mut misses) {
            let cap = eight.select(block.caps[1][i], block.caps[0][i]);
            *miss = nearest_steps(&ladder, block.parts[i]).1.min(cap);
        }
        let [a, b] = dot_wide::<S>(misses, misses);
        sums = [sums[0] + a, sums[1] + b];
    }
    for (which, sum) in sums.iter_mut().enumerate() {
        let eight = half::<S>(pair.steps, which).simd_eq(7);
        *sum = eight.select(sum.min(80_000_000) * 25, sum.min(40_000_000) * 49);
    }
    sums
}

/// The steps down from the high endpoint to a texel's palette value, and its *miss*: its distance
/// from that value, times the number of steps. The steps are found as in the first fit.
#[inline(always)]
fn nearest_steps<S: Simd>(ladder: &Ladder<S>, value: Short<S>) -> (Short<S>, Short<S>) {
    let offset = ladder.top - value;
    let step = scale::<S>(offset.max(0).min(ladder.width), ladder.per_part);
    (step, (offset * ladder.steps - step * ladder.width).abs())
}

/// The miss from the nearer of the two fixed values of the six-value mode.
#[inline(always)]
fn miss_of_ends<S: Simd>(value: Short<S>, Scale { bottom, unit }: Scale) -> Short<S> {
    (value - bottom * unit).min(-value + 255 * unit) * 5
}

/// Gives each texel the index that was measured for it, and packs the ramp.
#[inline(always)]
pub(super) fn unrounded_indices<S: Simd>(
    parts: &Plane<S>,
    pair: &RampEndpoints<S>,
    scale: Scale,
) -> Bits<S> {
    let simd = pair.low.token();
    stage!(simd, {
        let (six, ladder) = (pair.steps.simd_eq(5), Ladder::new(pair, scale));
        let mut rows = [short(simd, 0); 4];
        for (i, &value) in parts.iter().enumerate() {
            let (step, miss) = nearest_steps(&ladder, value);
            let step = six.select(pair.steps - step, step);
            let index = step.simd_eq(pair.steps).select(short(simd, 1), step + step.min(1));
            let end = value.simd_gt(128 * scale.unit).select(short(simd, 7), short(simd, 6));
            let takes_end = six & miss_of_ends::<S>(value, scale).simd_lt(miss);
            rows[i / 4] |= takes_end.select(end, index) << (i as u32 % 4 * 3);
        }
        pack_ramp::<S>(six.select(pair.low, pair.high), six.select(pair.high, pair.low), rows)
    })
}

// CPU only.

/// A pair of endpoints, in parts of a level.
struct Ladder<S: Simd> {
    top: Short<S>,
    width: Short<S>,
    steps: Short<S>,
    /// The steps in one part, in Q15.
    per_part: Short<S>,
}

impl<S: Simd> Ladder<S> {
    #[inline(always)]
    fn new(pair: &RampEndpoints<S>, Scale { unit, .. }: Scale) -> Self {
        let (top, width) = (pair.high * unit, (pair.high - pair.low) * unit);
        Self { top, width, steps: pair.steps, per_part: fraction::<S>(pair.steps, width) }
    }
}

/// 107 / 65,536 is just above 2 / 35².
#[inline(always)]
fn doubled<S: Simd>(error: Int<S>) -> Int<S> {
    (error.min(1 << 23) * 107 + 0xffff) >> 16
}

/// [`unrounded_error`] for one block of whole levels, with a cap on each texel's distance. `ramp`
/// has the low endpoint, the width and the number of steps.
#[inline(always)]
pub(super) fn error_of_block(texels: &[u8; 16], caps: &[u8; 16], ramp: [usize; 3]) -> u32 {
    let [low, width, steps] = ramp.map(|it| it as i32);
    let (per_level, mut sum) = ((((steps << 15) + width / 2) / width).min(32767), 0);
    for (&value, &cap) in texels.iter().zip(caps) {
        let offset = low + width - i32::from(value);
        let step = (offset.max(0).min(width) * per_level + 0x4000) >> 15;
        let miss = (offset * steps - step * width).abs().min(i32::from(cap) * steps);
        sum += miss * miss;
    }
    sum as u32 * if steps == 7 { 25 } else { 49 }
}
