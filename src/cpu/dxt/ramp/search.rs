//! The ramp search of `balanced`: a greedy local search over pairs of endpoints.
//!
//! Each move proposes a pair, and the pair with the least error is kept.
//! src/format/dxt/ramp_moves.rs lists the moves.

use fearless_simd::prelude::*;

use super::indices::RampEndpoints;
use crate::cpu::exact::{fraction, scale};
use crate::cpu::lanes::{Short, short, stage};
use crate::cpu::texels::{Plane, bounds};
use crate::format::dxt::ramp_moves::{Move, Start};

pub(super) struct RampBlock<'a, S: Simd> {
    values: &'a Plane<S>,
    pub least: Short<S>,
    pub greatest: Short<S>,
    /// An upper bound on each texel's distance from its palette value. The first plane is for the
    /// six-value mode, where 0 and 255 are always available, and the second for the eight-value
    /// mode. Both are 0 for padding.
    caps: [Plane<S>; 2],
}

#[inline(always)]
pub(super) fn ramp_block<S: Simd>(values: &Plane<S>, inside: Short<S>) -> RampBlock<'_, S> {
    let (least, greatest) = bounds::<S>(values);
    let mut block = RampBlock::<S> { values, least, greatest, caps: [*values; 2] };
    for (i, &value) in values.iter().enumerate() {
        // The square of a distance above 181 would overflow. Such a pair loses to the first anyway.
        block.caps[1][i] = (inside >> i as u32 & 1) * 181;
        block.caps[0][i] = block.caps[1][i].min(value).min(value ^ 255);
    }
    block
}

/// Starts from the block's own range, and tries each move in turn.
#[inline(always)]
pub(super) fn search_ramp<S: Simd>(
    values: &Plane<S>,
    inside: Short<S>,
    moves: &[Move],
) -> RampEndpoints<S> {
    let simd = inside.token();
    stage!(simd, {
        let block = ramp_block::<S>(values, inside);
        let mut best = measure(&block, block.least, block.greatest, short(simd, 7));
        for step in moves {
            let (low, high, steps) = propose(&block, &best, step);
            let pair = measure(&block, low, high, steps);
            let better = pair.error.simd_lt(best.error);
            best = RampEndpoints {
                low: better.select(pair.low, best.low),
                high: better.select(pair.high, best.high),
                steps: better.select(pair.steps, best.steps),
                error: pair.error.min(best.error),
            };
        }
        best
    })
}

/// Returns the low endpoint, the high endpoint and the number of steps that a move proposes.
#[inline(always)]
pub(super) fn propose<S: Simd>(
    block: &RampBlock<'_, S>,
    best: &RampEndpoints<S>,
    step: &Move,
) -> (Short<S>, Short<S>, Short<S>) {
    let simd = best.low.token();
    let (up, down) = (i16::from(step.low), i16::from(step.high));
    let (low, high, steps) = match step.start {
        Start::Range => (block.least, block.greatest, short(simd, 7)),
        Start::Best => (best.low, best.high, best.steps),
        Start::Nudge => return (best.low + up, best.high - down, best.steps),
        Start::Eight => return (block.least + up, block.greatest - down, short(simd, 7)),
        Start::Six => return (block.least + up, block.greatest - down, short(simd, 5)),
        Start::Inner => {
            let range = block.greatest - block.least;
            let (floor, ceiling) = ((range * up) >> 5, ((range * down) >> 5) ^ 255);
            // These are distances inwards from those, and the texels outside wrap round to far more.
            let (floor, ceiling) = (floor + 1, ceiling - 1);
            let [mut low, mut high] =
                [(-floor + 255).max(0).cast_unsigned(), ceiling.max(0).cast_unsigned()];
            for &value in block.values {
                low = low.min((value - floor).cast_unsigned());
                high = high.min((ceiling - value).cast_unsigned());
            }
            let (low, high) = (floor + low.cast_signed(), ceiling - high.cast_signed());
            return (low.min(255), high.max(0), short(simd, 5));
        }
    };
    let width = high - low;
    (low + scale::<S>(width, up * 256), high - scale::<S>(width, down * 256), steps)
}

/// Clamps a proposed pair, and measures its error. The result keeps 0 and 255 exact, and its
/// endpoints are at least one value apart for each step.
#[inline(always)]
fn measure<S: Simd>(
    block: &RampBlock<'_, S>,
    low: Short<S>,
    high: Short<S>,
    steps: Short<S>,
) -> RampEndpoints<S> {
    let eight = steps.simd_eq(7);
    let low = (eight & block.least.simd_eq(0)).select(block.least, low).max(0).min(steps ^ 255);
    let high = (eight & block.greatest.simd_eq(255)).select(block.greatest, high);
    let width = (high.min(255) - low).max(steps);
    RampEndpoints { low, high: low + width, steps, error: ramp_error(block, low, width, steps) }
}

/// The squared error of a ramp, with each texel at its nearest palette value.
#[inline(always)]
fn ramp_error<S: Simd>(
    block: &RampBlock<'_, S>,
    low: Short<S>,
    width: Short<S>,
    steps: Short<S>,
) -> Short<S> {
    let simd = low.token();
    let eight = steps.simd_eq(7);
    let per_value = fraction::<S>(steps, width);
    // These are 1/7 and 1/5 in Q15.
    let per_step = eight.select(short(simd, 4681), short(simd, 6554));
    let mut error = short(simd, 0);
    for i in 0..16 {
        let offset = block.values[i] - low;
        let step = scale::<S>(offset.max(0).min(width), per_value);
        let miss = (offset - scale::<S>(step * width, per_step)).abs();
        let miss = miss.min(eight.select(block.caps[1][i], block.caps[0][i]));
        error = error.saturating_add(miss * miss);
    }
    error
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::cpu::levels::levels;
    use crate::format::dxt::palette::ramp;

    /// What the search measures for a block in each lane, with one texel and the rest padding. The
    /// texels count up from `first`.
    #[inline(always)]
    fn measured<S: Simd>(simd: S, first: usize, [low, width, steps]: [u8; 3]) -> Vec<i16> {
        let values = [Short::<S>::from_fn(simd, |lane| (first + lane) as i16); 16];
        let block = ramp_block::<S>(&values, short(simd, 1));
        let [low, width, steps] = [low, width, steps].map(i16::from);
        ramp_error(&block, short(simd, low), short(simd, width), short(simd, steps))
            .as_slice()
            .to_vec()
    }

    /// The optimal search takes this search's error as its first bound, so it must be the true one.
    #[test]
    fn the_measured_error_is_the_distance_to_the_decoders_nearest_value() {
        for (steps, width) in [7, 5].into_iter().flat_map(|s| (s..=255).map(move |w| (s, w))) {
            let low = (255 - width) / 2;
            let palette = if steps == 7 { ramp(low + width, low) } else { ramp(low, low + width) };
            let distance = |value: u8| palette.iter().map(|&it| value.abs_diff(it)).min().unwrap();
            let expected: Vec<_> = (0..=255).map(|it| i16::from(distance(it)).pow(2)).collect();
            for level in levels() {
                let mut errors = Vec::new();
                while let first @ ..256 = errors.len() {
                    errors.extend(
                        dispatch!(level, simd => measured(simd, first, [low, width, steps])),
                    );
                }
                assert_eq!(errors, expected, "{palette:?}");
            }
        }
    }
}
