//! The ramp search of `best`: an exhaustive search for the optimal endpoints, pruned by bounds.
//! docs/internals/alpha.md proves that the bounds exclude no pair that could win.
//!
//! Unlike the other stages, this one takes one block at a time, and its lanes hold candidate pairs.
//! See <https://doi.org/10.2307/1910129>.

use fearless_simd::prelude::*;

use super::distances::{ROUNDED, UNROUNDED, WIDTHS};
use super::indices::{Metric, RampEndpoints};
use super::unrounded::error_of_block;
use super::widest::widest;
use crate::cpu::lanes::{Short, lane_of, lanes_of, stage};
use crate::cpu::texels::Plane;

/// A block in one mode, and the range of endpoints that could beat the best pair so far.
struct Window<'a> {
    texels: &'a [u8; 16],
    six: bool,
    /// An upper bound on each texel's distance, whatever the endpoints. It is 0 for padding.
    caps: [u8; 16],
    highest_low: usize,
    lowest_high: usize,
}

/// Replaces the pairs of the first `count` blocks with the optimal ones. Their `error` must be
/// twice the real one, rounded up.
#[inline(always)]
pub(super) fn optimize_ramp<S: Simd>(
    values: &Plane<S>,
    inside: Short<S>,
    pair: &mut RampEndpoints<S>,
    count: usize,
    metric: Metric,
) {
    let simd = inside.token();
    let widths = widest(values, inside, pair, metric);
    stage!(simd, {
        for lane in (0..count).map(lane_of::<S>) {
            let (texels, inside) = (std::array::from_fn(|i| values[i][lane] as u8), inside[lane]);
            let (low, six) = (pair.low[lane] as usize, pair.steps[lane] == 5);
            let width = pair.high[lane] as usize - low;
            let error = match metric {
                Metric::Rounded => pair.error[lane] as u32 / 2,
                _ => unrounded_error(&find_window(&texels, inside, six, 0, metric), low, width),
            };
            let mut best = rank(error, width, six, low);
            for (six, widest) in [false, true].into_iter().zip(&widths) {
                let window = find_window(&texels, inside, six, error_of(best), metric);
                best = match metric {
                    Metric::Rounded => scan::<S, false>(simd, &window, widest[lane], 0, best),
                    Metric::Unrounded { bottom } => {
                        scan::<S, true>(simd, &window, widest[lane], bottom.into(), best)
                    }
                };
            }
            (pair.low[lane], pair.high[lane], pair.steps[lane]) = unrank(best);
        }
    });
}

/// Bounds the endpoints. Every texel that cannot use a fixed 0 or 255 must be within the root of
/// `error` of the ramp, or the pair would have more.
#[inline(always)]
fn find_window(texels: &[u8; 16], inside: i16, six: bool, error: u32, by: Metric) -> Window<'_> {
    let (bottom, limit) = match by {
        Metric::Rounded => (0, error as u16),
        Metric::Unrounded { bottom } => (bottom, error.div_ceil(35 * 35) as u16),
    };
    let mut caps = [0; 16];
    let (mut least, mut greatest) = (255, 0);
    for (i, &value) in texels.iter().enumerate() {
        let cap = if six { (value - bottom).min(!value) } else { 255 };
        caps[i] = if inside >> i & 1 == 0 { 0 } else { cap };
        let is_bound = u16::from(cap).pow(2) > limit;
        least = least.min(if is_bound { value } else { 255 });
        greatest = greatest.max(if is_bound { value } else { 0 });
    }
    let reach = limit.isqrt() as u8;
    // A texel of 0 or 255 is among these only in the eight-value mode. It must stay exact, so an
    // endpoint must equal it.
    let highest_low = if least == bottom { bottom } else { least.saturating_add(reach) }.into();
    let lowest_high = if greatest == 255 { 255 } else { greatest.saturating_sub(reach) }.into();
    Window { texels, six, caps, highest_low, lowest_high }
}

/// Measures every pair in the window up to a width of `widest`, and returns the best rank. The
/// table of unrounded errors has only lower bounds, so a pair that passes it is measured again.
#[inline(always)]
fn scan<S: Simd, const IS_UNROUNDED: bool>(
    simd: S,
    window: &Window<'_>,
    widest: i16,
    bottom: usize,
    mut best: u64,
) -> u64 {
    let &Window { texels, six, highest_low, lowest_high, .. } = window;
    let (len, steps) = (S::u16s::LEN, if six { 5 } else { 7 });
    let lane_low = S::u16s::from_fn(simd, |lane| (lane / WIDTHS) as u16);
    let lane_width = S::u16s::from_fn(simd, |lane| (lane % WIDTHS) as u16);
    let least_width = if IS_UNROUNDED { steps } else { usize::from(!six) };
    let narrowest = lowest_high.saturating_sub(highest_low).max(least_width);
    let rows = &if IS_UNROUNDED { &UNROUNDED } else { &ROUNDED }[usize::from(six)];
    let mut caps = [0; 16];
    for (cap, &distance) in caps.iter_mut().zip(&window.caps) {
        let miss = u32::from(distance) * if IS_UNROUNDED { steps as u32 } else { 2 };
        *cap = (miss * miss / 4).min(0xffff) as u16;
    }
    let in_table = |best| match (IS_UNROUNDED, six) {
        (false, _) => error_of(best) as u16,
        (true, false) => (error_of(best) / (4 * 25)).min(0xffff) as u16,
        (true, true) => (error_of(best) / (4 * 49)).min(0xffff) as u16,
    };
    let mut limit = in_table(best);
    let groups = rows[..=widest as usize / WIDTHS].iter().enumerate();
    for (group, row) in groups.skip(narrowest / WIDTHS) {
        let width = group * WIDTHS;
        if best < rank(0, width, six, 0) {
            break;
        }
        let mut low = lowest_high.saturating_sub(width + WIDTHS - 1).max(bottom);
        while low <= highest_low.min(255 - width) {
            let slid = &row[low * WIDTHS..][..255 * WIDTHS + len];
            let mut errors = S::u16s::splat(simd, 0);
            for (&value, &cap) in texels.iter().zip(&caps) {
                let misses =
                    S::u16s::from_slice(simd, &slid[usize::from(!value) * WIDTHS..][..len]);
                errors = errors.saturating_add(misses.min(cap));
            }
            let good = errors.simd_le(limit);
            if good.any_true() {
                let (lows, widths) = (lane_low + low as u16, lane_width + width as u16);
                let highs = lows + widths;
                let valid = lows.simd_le(highest_low as u16)
                    & widths.simd_ge(narrowest as u16)
                    & highs.simd_ge(lowest_high as u16)
                    & highs.simd_le(255);
                for lane in lanes_of((good & valid).to_bitmask()) {
                    let (low, width) = (low + lane / WIDTHS, width + lane % WIDTHS);
                    let error = match IS_UNROUNDED {
                        true if errors[lane] > limit => continue,
                        true => unrounded_error(window, low, width),
                        false => errors[lane].into(),
                    };
                    best = best.min(rank(error, width, six, low));
                    limit = in_table(best);
                }
            }
            low += len / WIDTHS;
        }
    }
    best
}

/// Packs a pair into an integer that sorts the best pair first: by error, then by width, then with
/// the eight-value mode before the six-value mode, and last by the low endpoint.
#[inline(always)]
fn rank(error: u32, width: usize, six: bool, low: usize) -> u64 {
    u64::from(error) << 32 | (width << 9 | usize::from(six) << 8 | low) as u64
}

/// Unpacks a rank into the low endpoint, the high endpoint and the number of steps.
#[inline(always)]
fn unrank(rank: u64) -> (i16, i16, i16) {
    let low = (rank & 255) as i16;
    (low, low + (rank >> 9 & 255) as i16, if rank & 256 == 0 { 7 } else { 5 })
}

// CPU only.

#[inline(always)]
fn error_of(rank: u64) -> u32 {
    (rank >> 32) as u32
}

#[inline(always)]
fn unrounded_error(window: &Window<'_>, low: usize, width: usize) -> u32 {
    error_of_block(window.texels, &window.caps, [low, width, if window.six { 5 } else { 7 }])
}
