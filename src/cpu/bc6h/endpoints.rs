//! Chooses the most precise mode that can store a block's lines, and quantises their endpoints.

use fearless_simd::prelude::*;

use super::indices::Ends;
use super::line::Line;
use super::load::{TOP_LEVEL, Texels};
use crate::cpu::lanes::{Float, Int, each, float, int, rgb};
use crate::cpu::short_float::whole;
use crate::format::bc6h::modes::{BY_PRECISION, MODES};

/// The levels that a mode's endpoints can have.
#[derive(Clone, Copy)]
struct Grid<S: Simd> {
    /// The levels from one code to the next, and its reciprocal.
    step: Float<S>,
    density: Float<S>,
    /// A code stands for the middle of its step, except in the 16-bit mode.
    offset: Float<S>,
    /// The least and the greatest code.
    bounds: [Float<S>; 2],
}

pub(super) struct Quantized<S: Simd, const N: usize> {
    /// The mode's `summary`.
    pub mode: Int<S>,
    /// For each channel, the stored endpoints packed from the lowest bit up. Their widths are 16
    /// and 16 bits with one subset, and 14, 6, 6 and 6 with two.
    pub fields: [Int<S>; 3],
    /// What they decode to.
    pub ends: [Ends<S>; N],
}

/// The `summary` of the most precise mode whose differences reach from the first endpoint to the
/// others.
#[inline(always)]
fn choose_mode<S: Simd, const N: usize>(
    levels: &[Ends<S>; N],
    slack: f32,
    is_signed: bool,
) -> Int<S> {
    let base = levels[0][0];
    let (mut low, mut high) = (levels[0][1], levels[0][1]);
    for other in &levels.as_flattened()[2..] {
        (low, high) = (rgb!(c => low[c].min(other[c])), rgb!(c => high[c].max(other[c])));
    }
    let (simd, modes) = (base[0].token(), BY_PRECISION[N - 1]);
    let (mut chosen, mut reach, mut precision) = (int(simd, MODES[modes[0]].summary()), base, 0);
    for &number in &modes[1..] {
        let mode = &MODES[number];
        if mode.precision != precision {
            precision = mode.precision;
            let density = (1 << (precision - u32::from(is_signed))) as f32 / 32768.0;
            reach = rgb!(c => {
                let [base, low, high] = each!(i in 3 => ([base, low, high][i][c] * density).trunc());
                (high - base + 1.0).max(base - low)
            });
        }
        let [r, g, b] = rgb!(c => reach[c].simd_le((1 << (mode.delta_bits[c] - 1)) as f32 * slack));
        chosen = (r & g & b).select(int(simd, mode.summary()), chosen);
    }
    chosen
}

#[inline(always)]
fn make_grid<S: Simd>(precision: Int<S>, is_signed: bool) -> Grid<S> {
    let simd = precision.token();
    let bits = precision - i32::from(is_signed);
    let top = power_of_two::<S>(bits) - 1.0;
    Grid {
        step: power_of_two::<S>(-bits + 15),
        density: power_of_two::<S>(bits - 15),
        offset: precision.simd_eq(16).select(float(simd, 0.0), float(simd, 0.5)),
        bounds: [if is_signed { -top } else { float(simd, 0.0) }, top],
    }
}

/// The level that a code stands for. The codes of 0 and of the top level are exact.
#[inline(always)]
fn unquantize<S: Simd>(grid: &Grid<S>, code: Float<S>) -> Float<S> {
    let sign = code.max(-1.0).min(1.0);
    let level = sign.mul_add(grid.offset, code) * grid.step;
    code.abs().simd_eq(grid.bounds[1]).select(sign * TOP_LEVEL, level)
}

/// Rounds both ends of a line in one channel, each up or down. The error that this adds is that of
/// the texels' mean plus that of the slope, so it is best when the two ends err in opposite ways.
#[inline(always)]
fn round_together<S: Simd>(grid: &Grid<S>, line: &Line<S>, levels: [Float<S>; 2]) -> [Float<S>; 2] {
    let choices = each!(end in 2 => {
        let near = (levels[end] * grid.density).trunc();
        let miss = unquantize(grid, near) - levels[end];
        let other = miss.simd_gt(0.0).select(near - 1.0, near + 1.0);
        let other = other.max(grid.bounds[0]).min(grid.bounds[1]);
        // In sixteenths of a step.
        let misses = each!(i in 2 => {
            let miss = [miss, unquantize(grid, other) - levels[end]][i];
            (miss * (grid.density * 16.0)).round_ties_even()
        });
        ([near, other], misses)
    });
    let mut least = float(line.mean.token(), f32::MAX);
    let mut codes = levels;
    for choice in 0..4 {
        let (first, second) = (choices[0].1[choice & 1], choices[1].1[choice >> 1]);
        let (tilt, lift) = (second - first, (second - first).mul_add(line.mean, first * 64.0));
        let error = lift.mul_add(lift, tilt * tilt * line.variance);
        let wins = error.simd_lt(least);
        codes = each!(end in 2 => wins.select(choices[end].0[choice >> end & 1], codes[end]));
        least = least.min(error);
    }
    codes
}

/// `slack` is one of the `SLACKS`. Without `is_careful`, each endpoint is rounded on its own.
#[inline(always)]
pub(super) fn quantize<S: Simd, const N: usize>(
    texels: &Texels<S>,
    lines: &[Line<S>; N],
    (slack, is_careful): (f32, bool),
) -> Quantized<S, N> {
    let (simd, is_signed) = (texels.gain.token(), texels.is_signed);
    let bottom = if is_signed { -TOP_LEVEL } else { 0.0 };
    let levels = each!(s in N => each!(end in 2 => rgb!(c => {
        let level = (lines[s].ends[end][c] * texels.unit).round_ties_even() + texels.center[c];
        level.max(bottom).min(TOP_LEVEL)
    })));
    let mode = choose_mode::<S, N>(&levels, slack, is_signed);
    let precision = mode >> 5 & 31;
    let (grid, has_deltas) = (make_grid::<S>(precision, is_signed), precision.simd_gt(mode >> 20));
    let mut result = Quantized { mode, fields: [int(simd, 0); 3], ends: levels };
    for c in 0..3 {
        let codes = each!(s in N => {
            let levels = [levels[s][0][c], levels[s][1][c]];
            match is_careful {
                true => round_together(&grid, &lines[s], levels),
                false => each!(end in 2 => (levels[end] * grid.density).trunc()),
            }
        });
        let reach =
            power_of_two::<S>(has_deltas.select((mode >> (10 + 5 * c as u32) & 31) - 1, precision));
        let base = has_deltas.select(codes[0][0], float(simd, 0.0));
        for number in 0..2 * N {
            let mut code = codes[number / 2][number % 2];
            let (shift, mask) = if N == 1 { (16 * number, 0xffff) } else { (8 + 6 * number, 63) };
            if number == 0 {
                result.fields[c] = whole::<S>(code) & if N == 1 { 0xffff } else { 0x3fff };
            } else {
                let delta = (code - base).max(-reach).min(reach - 1.0);
                result.fields[c] |= (whole::<S>(delta) & mask) << shift as u32;
                code = base + delta;
            }
            let end = (unquantize(&grid, code) - texels.center[c]) * texels.gain;
            result.ends[number / 2][number % 2][c] = end.round_ties_even().max(-2600.0).min(2600.0);
        }
    }
    result
}

// CPU only.

#[inline(always)]
pub(super) fn power_of_two<S: Simd>(exponent: Int<S>) -> Float<S> {
    ((exponent + 127) << 23).bitcast()
}
