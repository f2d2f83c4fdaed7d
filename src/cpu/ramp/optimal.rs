//! The optimal endpoints of an interpolated half: tries every pair that the bounds leave open.
//! docs/alpha.md proves that they close no pair that could win.
//!
//! Here the lanes hold the pairs of one block, as a workgroup does in the shader.

use fearless_simd::prelude::*;

use super::Pair;
use super::distances::{DISTANCES, WIDTHS};
use super::widest::widest;
use crate::cpu::exact::{Short, lanes_of, stage};
use crate::cpu::texels::Plane;

/// The least wins: by error, then the narrowest, then eight values before six, then the lowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u32);

impl Rank {
    #[inline(always)]
    fn new(error: u16, width: usize, six: bool, low: usize) -> Self {
        Self(u32::from(error) << 17 | (width << 9 | usize::from(six) << 8 | low) as u32)
    }

    #[inline(always)]
    fn error(self) -> u16 {
        (self.0 >> 17) as u16
    }
}

/// Replaces the pairs of the first `count` lanes with the optimal ones.
#[inline(always)]
pub(super) fn optimize<S: Simd>(
    values: &Plane<S>,
    real: Short<S>,
    pair: &mut Pair<S>,
    count: usize,
) {
    let simd = real.token();
    let widths = widest(values, real, pair);
    stage!(simd, {
        for lane in 0..count {
            let texels = std::array::from_fn(|i| values[i][lane] as u8);
            let (low, high) = (pair.low[lane] as usize, pair.high[lane] as usize);
            let mut best =
                Rank::new(pair.error[lane] as u16, high - low, pair.steps[lane] == 5, low);
            for (six, widest) in [false, true].into_iter().zip(&widths) {
                let window = Window::new(&texels, real[lane] as u16, six, best.error());
                best = scan(simd, &window, widest[lane] as usize, best);
            }
            pair.low[lane] = (best.0 & 255) as i16;
            pair.high[lane] = pair.low[lane] + (best.0 >> 9 & 255) as i16;
            pair.steps[lane] = if best.0 & 256 == 0 { 7 } else { 5 };
        }
    });
}

/// A block in one mode, and the ends that can reach an error of `limit`.
struct Window<'a> {
    texels: &'a [u8; 16],
    six: bool,
    /// The squared error that no texel exceeds, whatever the ends. 0 for padding.
    caps: [u16; 16],
    highest_low: usize,
    lowest_high: usize,
}

impl<'a> Window<'a> {
    #[inline(always)]
    fn new(texels: &'a [u8; 16], real: u16, six: bool, limit: u16) -> Self {
        let mut caps = [0; 16];
        let (mut least, mut greatest) = (255, 0);
        for (i, &value) in texels.iter().enumerate() {
            let cap = if six { u16::from(value.min(!value)).pow(2) } else { u16::MAX };
            caps[i] = if real & (1 << i) == 0 { 0 } else { cap };
            least = least.min(if cap > limit { value } else { 255 });
            greatest = greatest.max(if cap > limit { value } else { 0 });
        }
        let reach = limit.isqrt() as u8;
        // Only eight values can leave 0 or 255 among these, and then an end must be on it.
        let highest_low = if least == 0 { 0 } else { least.saturating_add(reach) }.into();
        let lowest_high = if greatest == 255 { 255 } else { greatest.saturating_sub(reach) }.into();
        Self { texels, six, caps, highest_low, lowest_high }
    }
}

#[inline(always)]
fn scan<S: Simd>(simd: S, window: &Window<'_>, widest: usize, mut best: Rank) -> Rank {
    let &Window { texels, six, highest_low, lowest_high, .. } = window;
    let len = S::u16s::LEN;
    let lane_low = S::u16s::from_fn(simd, |lane| (lane / WIDTHS) as u16);
    let lane_width = S::u16s::from_fn(simd, |lane| (lane % WIDTHS) as u16);
    let narrowest = lowest_high.saturating_sub(highest_low).max(usize::from(!six));
    let rows = &DISTANCES[usize::from(six)];
    for (group, row) in rows[..=widest / WIDTHS].iter().enumerate().skip(narrowest / WIDTHS) {
        let width = group * WIDTHS;
        if best < Rank::new(0, width, six, 0) {
            break;
        }
        let mut low = lowest_high.saturating_sub(width + WIDTHS - 1);
        while low <= highest_low.min(255 - width) {
            let slid = &row[low * WIDTHS..][..255 * WIDTHS + len];
            let mut errors = S::u16s::splat(simd, 0);
            for (&value, &cap) in texels.iter().zip(&window.caps) {
                let misses =
                    S::u16s::from_slice(simd, &slid[usize::from(!value) * WIDTHS..][..len]);
                errors = errors.saturating_add(misses.min(cap));
            }
            let good = errors.simd_le(best.error());
            if good.any_true() {
                let (lows, widths) = (lane_low + low as u16, lane_width + width as u16);
                let highs = lows + widths;
                let valid = lows.simd_le(highest_low as u16)
                    & widths.simd_ge(narrowest as u16)
                    & highs.simd_ge(lowest_high as u16)
                    & highs.simd_le(255);
                for lane in lanes_of((good & valid).to_bitmask()) {
                    best = best.min(Rank::new(
                        errors[lane],
                        width + lane % WIDTHS,
                        six,
                        low + lane / WIDTHS,
                    ));
                }
            }
            low += len / WIDTHS;
        }
    }
    best
}
