//! The balanced search of an interpolated half: measures a short list of pairs, keeps the best.

use fearless_simd::prelude::*;

use super::Pair;
use crate::cpu::exact::{Short, fraction, scale, short, stage};
use crate::cpu::texels::{Plane, bounds};
use crate::moves::ramp::{From, Move};

struct Block<'a, S: Simd> {
    values: &'a Plane<S>,
    least: Short<S>,
    greatest: Short<S>,
    /// The most that each texel can be off with six values, 0 and 255; and with eight. Both are 0
    /// for padding.
    caps: [Plane<S>; 2],
}

#[inline(always)]
pub(super) fn search<S: Simd>(values: &Plane<S>, real: Short<S>, moves: &[Move]) -> Pair<S> {
    let simd = real.token();
    stage!(simd, {
        let (least, greatest) = bounds::<S>(values);
        let mut block = Block::<S> { values, least, greatest, caps: [*values; 2] };
        for (i, &value) in values.iter().enumerate() {
            // A miss above 181 would overflow its square, and loses to the first fit anyway.
            block.caps[1][i] = (real >> i as u32 & 1) * 181;
            block.caps[0][i] = block.caps[1][i].min(value).min(value ^ 255);
        }
        let mut best = measure(&block, least, greatest, short(simd, 7));
        for step in moves {
            let (low, high, steps) = propose(&block, &best, step);
            let pair = measure(&block, low, high, steps);
            let better = pair.error.simd_lt(best.error);
            best = Pair {
                low: better.select(pair.low, best.low),
                high: better.select(pair.high, best.high),
                steps: better.select(pair.steps, best.steps),
                error: pair.error.min(best.error),
            };
        }
        best
    })
}

/// A move's low end, high end and steps.
#[inline(always)]
fn propose<S: Simd>(
    block: &Block<'_, S>,
    best: &Pair<S>,
    step: &Move,
) -> (Short<S>, Short<S>, Short<S>) {
    let simd = best.low.token();
    let (up, down) = (i16::from(step.low), i16::from(step.high));
    let (low, high, steps) = match step.from {
        From::Range => (block.least, block.greatest, short(simd, 7)),
        From::Best => (best.low, best.high, best.steps),
        From::Nudge => return (best.low + up, best.high - down, best.steps),
        From::Inner => {
            let range = block.greatest - block.least;
            let (floor, ceiling) = ((range * up) >> 5, ((range * down) >> 5) ^ 255);
            let (mut low, mut high) = (short(simd, 255), short(simd, 0));
            for &value in block.values {
                low = value.simd_gt(floor).select(low.min(value), low);
                high = value.simd_lt(ceiling).select(high.max(value), high);
            }
            return (low, high, short(simd, 5));
        }
    };
    let width = high - low;
    (low + scale::<S>(width, up * 256), high - scale::<S>(width, down * 256), steps)
}

/// Makes a pair valid, with 0 and 255 exact and at least one value a step, and finds its error.
#[inline(always)]
fn measure<S: Simd>(
    block: &Block<'_, S>,
    low: Short<S>,
    high: Short<S>,
    steps: Short<S>,
) -> Pair<S> {
    let simd = low.token();
    let eight = steps.simd_eq(7);
    let low = (eight & block.least.simd_eq(0)).select(block.least, low).max(0).min(steps ^ 255);
    let high = (eight & block.greatest.simd_eq(255)).select(block.greatest, high);
    let width = (high.min(255) - low).max(steps);
    let per_value = fraction::<S>(steps, width);
    let per_step = eight.select(short(simd, 4681), short(simd, 6554));
    let mut error = short(simd, 0);
    for i in 0..16 {
        let offset = block.values[i] - low;
        let step = scale::<S>(offset.max(0).min(width), per_value);
        let miss = (offset - scale::<S>(step * width, per_step)).abs();
        let miss = miss.min(eight.select(block.caps[1][i], block.caps[0][i]));
        error = error.saturating_add(miss * miss);
    }
    Pair { low, high: low + width, steps, error }
}

#[cfg(test)]
mod tests {
    use crate::block::palette::ramp;

    /// The optimal search takes this search's error as its first bound, so it must be the true one.
    #[test]
    fn fifteen_bit_fractions_find_the_nearest_value_of_every_width() {
        let scale = |a: i32, b: i32| (a * b + 0x4000) >> 15;
        for (steps, per_step) in [(7, 4681), (5, 6554)] {
            for width in steps..=255 {
                let palette = if steps == 7 { ramp(width as u8, 0) } else { ramp(0, width as u8) };
                let per_value = (((steps << 15) + width / 2) / width).min(32767);
                for value in 0..=width {
                    let found = scale(scale(value, per_value) * width, per_step);
                    let misses =
                        palette[..=steps as usize].iter().map(|&p| value.abs_diff(p.into()));
                    assert_eq!(Some(value.abs_diff(found)), misses.min(), "{value} of {width}");
                }
            }
        }
    }
}
