//! What a layout's ideal weights lose to each grid and to each range.
//!
//! A grid's loss across is exact: the energy of the rows outside what its infill can make. So is
//! its loss down. `propose.rs` estimates how much the two overlap.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, MAX_TERM, only, over, root, times, within};
use super::block::{Block, Ends, Values};
use super::ideal::{WHOLE, find_ideals, longest, spread};
use crate::cpu::lanes::{Float, each, float, stage};
use crate::cpu::short_float::shorten;
use crate::format::astc::ise::Range;
use crate::format::astc::noise::{MEASURED, WEIGHT_NOISE};
use crate::format::astc::tables::{MAX_SIDE, Tables};

/// What the weights of a layout lose.
pub(super) struct WeightLosses<S: Simd> {
    /// Across and down, by the side of the grid.
    pub sides: [[Float<S>; MAX_SIDE + 1]; 2],
    /// By range, where each texel has its own weight.
    pub noise: [Float<S>; Range::WEIGHT_COUNT],
}

/// Turns each ideal weight into a distance from the middle of its line, where the longest line is
/// 512 long, so that the squares of all texels add up to less than 2²⁴. It returns the squared
/// distances from the levels of the smallest ranges, and how many texels are at an end of their
/// line.
#[inline(always)]
fn center_ideals<S: Simd>(
    ideals: &mut [Float<S>],
    scales: Option<&Values<S>>,
) -> ([Float<S>; MEASURED], Float<S>) {
    let simd = ideals[0].token();
    let (mut misses, mut pinned) = ([float(simd, 0.0); MEASURED], float(simd, 0.0));
    for (texel, ideal) in ideals.iter_mut().enumerate() {
        let scale = match scales {
            Some(scales) => scales[texel & 255],
            None => float(simd, 0.5),
        };
        let place = (within::<S>(*ideal - 0.5 * WHOLE, -0.5 * WHOLE, 0.5 * WHOLE) * scale).trunc();
        let (far, end) = (place.abs(), scale * (0.5 * WHOLE));
        let gap = end - far;
        let gaps = [gap, gap.min(far), far.mul_sub(3.0, end).abs().min(gap * 3.0)];
        misses = each!(r in MEASURED => gaps[r].mul_add(gaps[r], misses[r]));
        pinned += only::<S>((gap * 12.0).simd_le(end), float(simd, 1.0));
        *ideal = place;
    }
    (misses, pinned)
}

/// For each side of a grid, the energy that decimating the rows or the columns to it loses.
#[inline(always)]
fn sum_lost<S: Simd>(
    values: &Values<S>,
    basis: &[[f32; MAX_SIDE]],
    (length, lines): (usize, usize),
    steps: (usize, usize),
    lost: &mut [Float<S>],
) {
    let simd = values[0].token();
    stage!(
        simd,
        match length {
            4 => sum_lost_of::<S, 4>(values, basis, lines, steps, lost),
            5 => sum_lost_of::<S, 5>(values, basis, lines, steps, lost),
            6 => sum_lost_of::<S, 6>(values, basis, lines, steps, lost),
            8 => sum_lost_of::<S, 8>(values, basis, lines, steps, lost),
            10 => sum_lost_of::<S, 10>(values, basis, lines, steps, lost),
            _ => sum_lost_of::<S, 12>(values, basis, lines, steps, lost),
        }
    );
}

#[inline(always)]
pub(super) fn find_weight_losses<S: Simd>(
    (block, tables): (&Block<S>, &Tables),
    (ends, counts): (&[Ends<S>; 4], &Four<S>),
    [ideals, scales]: &mut [Values<S>; 2],
    losses: &mut WeightLosses<S>,
) {
    let simd = block.dual.token();
    let zero = float(simd, 0.0);
    let (width, height) = (tables.footprint.width as usize, tables.footprint.height as usize);
    let (mut energy, mut measured) = (zero, [zero; MEASURED]);
    for plane in 0..block.planes {
        let lengths = find_ideals(block, plane, ends, (&[float(simd, 1.0); 4], 0.0), ideals);
        let longest = longest::<S>(&lengths);
        let unit = shorten::<S>(longest) * (1.0 / (512.0 * 512.0));
        for part in 0..block.parts {
            energy += (times::<S>(lengths[part], counts[part]) * (1.0 / 16.0)).floor();
        }
        let (misses, pinned) = if block.parts > 1 {
            let squares = each!(p in 4 => over::<S>(lengths[p] * 4096.0, longest).ceil());
            let shares = each!(p in 4 => root::<S>(squares[p]) * (1.0 / 128.0));
            spread(block, &shares, scales);
            center_ideals::<S>(&mut ideals[..block.count], Some(scales))
        } else {
            center_ideals::<S>(&mut ideals[..block.count], None)
        };
        // Each range's misses then count as if one of its steps were the whole line.
        let misses = each!(r in MEASURED => times::<S>(misses[r], unit * [1.0, 4.0, 1.0][r]));
        measured = each!(r in MEASURED => measured[r] + misses[r].floor().min(2.0 * MAX_TERM));
        // Least squares may overshoot, but the weights of texels that are at an end cannot.
        let pinned = over::<S>(pinned * pinned * 32.0, float(simd, block.count.pow(2) as f32))
            .ceil()
            * (1.0 / 256.0);
        for (axis, sides) in losses.sides.iter_mut().enumerate() {
            let (size, steps) = if axis == 0 {
                ((width, height), (1, width))
            } else {
                ((height, width), (width, 1))
            };
            let lost = &mut scales[..MAX_SIDE];
            sum_lost::<S>(ideals, &tables.lost[axis], size, steps, lost);
            let overshoot = times::<S>(lost[2], pinned).floor();
            for side in 2..size.0 {
                // The finest detail that a grid holds needs the most overshoot.
                let finest = (lost[(side - 1).max(2)] - lost[side]).max(0.0);
                let own =
                    times::<S>(lost[side] + overshoot + (finest * (1.0 / 32.0)).floor(), unit)
                        .floor()
                        .min(0.5 * MAX_TERM);
                sides[side] = if plane == 0 { own } else { sides[side] + own };
            }
        }
    }
    let (energy, measured) =
        (shorten::<S>(energy), each!(r in MEASURED => shorten::<S>(measured[r])));
    for (range, (noise, [even, scale])) in losses.noise.iter_mut().zip(WEIGHT_NOISE).enumerate() {
        *noise = shorten::<S>(
            (energy * even).min(measured[range.min(MEASURED - 1)] * scale).min(MAX_TERM),
        );
    }
}

// CPU only.

/// It takes two lines at a time, which halves the loads of the basis. An odd line pairs with zeros.
#[inline(always)]
fn sum_lost_of<S: Simd, const N: usize>(
    values: &Values<S>,
    basis: &[[f32; MAX_SIDE]],
    lines: usize,
    (along, between): (usize, usize),
    lost: &mut [Float<S>],
) {
    let zero = float(values[0].token(), 0.0);
    let basis = &basis[..(N - 1) * (N - 2) / 2];
    lost[..N].fill(zero);
    for line in (0..lines).step_by(2) {
        let first = each!(i in N => values[(line * between + i * along) & 255]);
        let mut second = [zero; N];
        if line + 1 < lines {
            second = each!(i in N => values[((line + 1) * between + i * along) & 255]);
        }
        let mut next = 0;
        for side in 2..N {
            let mut energy = lost[side];
            for vector in &basis[next..next + N - side] {
                let mut sums = [first[0] * vector[0], second[0] * vector[0]];
                for i in 1..N {
                    sums = [
                        first[i].mul_add(vector[i], sums[0]),
                        second[i].mul_add(vector[i], sums[1]),
                    ];
                }
                let [a, b] = [sums[0].round_ties_even(), sums[1].round_ties_even()];
                energy += a.mul_add(a, b * b);
            }
            (lost[side], next) = (energy, next + N - side);
        }
    }
}
