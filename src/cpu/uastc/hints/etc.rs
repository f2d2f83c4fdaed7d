//! Chooses the hints for ETC1: how the block is halved, the precision and the bias of the halves'
//! base colours, and each half's table of steps in brightness.
//!
//! A transcoder takes each base from the mean of the decoded texels, and gives each texel the step
//! that is nearest in luma. The error is measured from the source's texels.
//!
//! Where a vector has a value for each half of the block, those are the two halves of a lane.

use fearless_simd::prelude::*;

use crate::cpu::exact::{multiply_high, scale, shift_down};
use crate::cpu::lanes::{Int, Short, each, int, rgb, short};
use crate::cpu::pairs::{Plane, choose, dot, first, pair, second, swapped};
use crate::format::etc::COLOR_STEPS;
use crate::format::uastc::biases::{PACKED_STEPS, PLAIN_BIASES, STEPS};
use crate::format::uastc::search::HintSearch;

/// A block that has been cut in two.
struct Halves<S: Simd> {
    /// The source's red, green and blue, and the decoded luma. Each has four pairs of texels.
    texels: [[[Short<S>; 4]; 4]; 2],
    /// The sums of the source's channels, and of the decoded ones.
    sums: [Short<S>; 3],
    decoded_sums: [Short<S>; 3],
    /// The least and the greatest sum of a source texel's channels.
    extent: [Short<S>; 2],
}

/// A transcoder's luma in 256ths, less 2¹⁵ so that it fits a signed number.
#[inline(always)]
fn find_luma<S: Simd>([r, g, b]: [Short<S>; 3]) -> Short<S> {
    (r * 54 + g * 183 + b * 19) ^ i16::MIN
}

/// Cuts the block into an upper and a lower half if `flips`, and otherwise a left and a right one.
#[inline(always)]
fn halve<S: Simd>(source: &[Plane<S>; 4], decoded: &[Plane<S>; 4], flips: S::mask32s) -> Halves<S> {
    let luma = each!(i in 8 => find_luma::<S>(rgb!(c => decoded[c][i])));
    let ([r, g, b], luma) = (rgb!(c => cut::<S>(&source[c], flips)), cut::<S>(&luma, flips));
    let light = each!(half in 2 => each!(i in 4 => r[half][i] + g[half][i] + b[half][i]));
    let low = each!(half in 2 => light[half][0].min(light[half][1]).min(light[half][2].min(light[half][3])));
    let high = each!(half in 2 => light[half][0].max(light[half][1]).max(light[half][2].max(light[half][3])));
    Halves {
        texels: each!(half in 2 => [r[half], g[half], b[half], luma[half]]),
        sums: [half_sums::<S>(&r), half_sums::<S>(&g), half_sums::<S>(&b)],
        decoded_sums: rgb!(c => half_sums::<S>(&cut::<S>(&decoded[c], flips))),
        extent: [
            join::<S>(each!(half in 2 => low[half].min(swapped::<S>(low[half])))),
            join::<S>(each!(half in 2 => high[half].max(swapped::<S>(high[half])))),
        ],
    }
}

/// What the colour of a gap counts, beside its brightness. The steps make up for most of that.
#[inline(always)]
fn weigh_gaps<S: Simd>([r, g, b]: [Short<S>; 3], relief: i32) -> Int<S> {
    let light = r + g + b;
    dot::<S>(r, r) + dot::<S>(g, g) + dot::<S>(b, b) - (dot::<S>(light, light) >> 6) * relief
}

/// Whether the upper and the lower half differ more than the left and the right one.
#[inline(always)]
fn predict_flip<S: Simd>(source: &[Plane<S>; 4]) -> S::mask32s {
    let [across, down] = each!(flips in 2 => {
        let flips = S::mask32s::splat(source[0][0].token(), flips == 1);
        let sums = rgb!(c => half_sums::<S>(&cut::<S>(&source[c], flips)));
        weigh_gaps::<S>(rgb!(c => sums[c] - swapped::<S>(sums[c])), 19)
    });
    down.simd_gt(across)
}

/// The means, rounded to a greatest value of 15 or 31 as a transcoder does.
#[inline(always)]
fn round_means<S: Simd>(sums: &[Short<S>; 3], limit: Short<S>) -> [Short<S>; 3] {
    rgb!(c => multiply_high::<S>(shift_down::<S>(sums[c] * limit + 1020, 3) + 1, short(limit.token(), 257)))
}

/// Moves a base by a step of a bias. One at 0 or at its limit first moves inwards.
#[inline(always)]
fn move_base<S: Simd>(base: Short<S>, step: Short<S>, limit: Short<S>) -> Short<S> {
    let moved = base.max(1).min(limit - 1) + step;
    moved.simd_lt(0).select(short(base.token(), 3), moved)
}

#[inline(always)]
fn widen_base<S: Simd>(base: Short<S>, limit: Short<S>) -> Short<S> {
    (base * limit.simd_eq(31).select(short(base.token(), 33), short(base.token(), 68))) >> 2
}

/// The bias that takes the bases nearest to the source's means.
#[inline(always)]
fn predict_bias<S: Simd>(halves: &Halves<S>, means: &[Short<S>; 3], limit: Short<S>) -> Int<S> {
    let simd = limit.token();
    let gaps = rgb!(c => each!(step in 4 => {
        let base = widen_base::<S>(move_base::<S>(means[c], short(simd, step as i16 - 2), limit), limit);
        ((base << 3) - halves.sums[c]).max(-1023).min(1023)
    }));
    let mut best = int(simd, i32::MAX);
    for (bias, steps) in (0..).zip(&STEPS) {
        let own =
            rgb!(c => join::<S>(each!(half in 2 => gaps[c][(steps[half][c] + 2) as usize % 4])));
        best = best.min(weigh_gaps::<S>(own, 21) << 5 | bias);
    }
    best & 31
}

/// The squared error of each half, for its base and its table.
#[inline(always)]
fn half_errors<S: Simd>(
    halves: &Halves<S>,
    bases: &[Short<S>; 3],
    tables: Short<S>,
) -> [Int<S>; 2] {
    let [small, large] = each!(size in 2 => {
        let steps = S::u8s::from_fn(tables.token(), |i| COLOR_STEPS[i % 8][size] as u8);
        steps.swizzle_dyn_within_blocks(tables.bitcast::<S::u8s>()).bitcast::<Short<S>>() & 255
    });
    let palette = [
        rgb!(c => (bases[c] - large).max(0)),
        rgb!(c => (bases[c] - small).max(0)),
        rgb!(c => (bases[c] + small).min(255)),
        rgb!(c => (bases[c] + large).min(255)),
    ];
    let lumas = each!(k in 4 => find_luma::<S>(palette[k]));
    // These are the means of neighbouring lumas, rounded up.
    let bounds = each!(k in 3 => (lumas[k] | lumas[k + 1]) - ((lumas[k] ^ lumas[k + 1]) >> 1));
    each!(half in 2 => {
        let texels = &halves.texels[half];
        let (small, large) = (of_half::<S>(small, half), of_half::<S>(large, half));
        let (bounds, bases) = (rgb!(k => of_half::<S>(bounds[k], half)), rgb!(c => of_half::<S>(bases[c], half)));
        let mut error = int(tables.token(), 0);
        for i in 0..4 {
            let is_below = rgb!(k => texels[3][i].simd_lt(bounds[k]));
            let step = is_below[1].select(is_below[0].select(-large, -small), is_below[2].select(small, large));
            for c in 0..3 {
                let miss = (bases[c] + step).max(0).min(255) - texels[c][i];
                error += dot::<S>(miss, miss);
            }
        }
        error
    })
}

/// Tries `count` tables for each half, around the one whose large step reaches its farthest texel.
/// It returns the error, and the two tables in three bits each.
#[inline(always)]
fn search_tables<S: Simd>(halves: &Halves<S>, bases: &[Short<S>; 3], count: i16) -> [Int<S>; 2] {
    let (simd, light) = (bases[0].token(), bases[0] + bases[1] + bases[2]);
    let farthest = (halves.extent[1] - light).max(light - halves.extent[0]);
    // That is about a third of the sum, for one channel. An odd count is centred a little lower.
    let farthest = scale::<S>(farthest, if count % 2 == 0 { 9350 } else { 8500 });
    let mut lowest = short(simd, -(count / 2));
    for steps in &COLOR_STEPS[..7] {
        lowest -= farthest.simd_gt(steps[1] as i16).to_vector();
    }
    let (lowest, mut best) = (lowest.max(0).min(8 - count), [int(simd, i32::MAX); 2]);
    for i in 0..count {
        let (errors, tables) =
            (half_errors(halves, bases, lowest + i), (lowest + i).bitcast::<Int<S>>());
        best = each!(half in 2 => best[half].min(errors[half] << 3 | tables >> (16 * half as u32) & 7));
    }
    [(best[0] >> 3) + (best[1] >> 3), best[0] & 7 | (best[1] & 7) << 3]
}

/// The hints as they are stored: the flip, the precision, both tables, and the bias.
#[inline(always)]
pub(super) fn color_hints<S: Simd>(
    source: &[Plane<S>; 4],
    decoded: &[Plane<S>; 4],
    has_bias: S::mask32s,
    search: &HintSearch,
) -> Int<S> {
    let (simd, mut flips) = (source[0][0].token(), predict_flip::<S>(source));
    let (mut best, mut least) = (int(simd, 0), int(simd, i32::MAX));
    for shape in 0..search.shapes {
        let halves = halve::<S>(source, decoded, flips);
        // A second base of five bits is stored as its offset from the first, from -4 to 3.
        let fine = round_means::<S>(&halves.decoded_sums, short(simd, 31));
        let excess = rgb!(c => ((second::<S>(fine[c]) - first::<S>(fine[c])) * 2 + 1).abs());
        let is_fine = excess[0].max(excess[1]).max(excess[2]).simd_lt(10)
            ^ S::mask16s::splat(simd, shape >= 2);
        let limit = is_fine.select(short(simd, 31), short(simd, 15));
        let means = round_means::<S>(&halves.decoded_sums, limit);
        for turn in 0..if has_bias.any_true() { search.biases } else { 1 } {
            let bias = match turn {
                0 => predict_bias(&halves, &means, limit),
                _ => int(simd, PLAIN_BIASES[turn - 1].into()),
            };
            let steps: Short<S> =
                S::u32s::from_fn(simd, |lane| PACKED_STEPS[bias[lane] as usize % 32]).bitcast();
            let bases = rgb!(c => {
                let moved = move_base::<S>(means[c], (steps >> (2 * c as u32) & 3) - 2, limit);
                let base = choose::<S>(has_bias, moved, means[c]);
                let near = base.max(first::<S>(base) - 4).min(first::<S>(base) + 3);
                widen_base::<S>(is_fine.select(near, base), limit)
            });
            let [error, tables] = search_tables(&halves, &bases, search.color_tables);
            let hints = flips.to_vector() & 1
                | limit.bitcast::<Int<S>>() >> 3 & 2
                | tables << 2
                | bias << 8;
            best = error.simd_lt(least).select(hints, best);
            least = least.min(error);
        }
        flips = !flips;
    }
    best
}

// CPU only.

/// Sorts a plane's pairs of texels into the two halves.
#[inline(always)]
fn cut<S: Simd>(plane: &Plane<S>, flips: S::mask32s) -> [[Short<S>; 4]; 2] {
    let [a, b, c, d, e, f, g, h] = *plane;
    [
        [a, c, choose::<S>(flips, b, e), choose::<S>(flips, d, g)],
        [f, h, choose::<S>(flips, e, b), choose::<S>(flips, g, d)],
    ]
}

#[inline(always)]
fn half_sums<S: Simd>(halves: &[[Short<S>; 4]; 2]) -> Short<S> {
    let [first, second] =
        each!(half in 2 => halves[half][0] + halves[half][1] + halves[half][2] + halves[half][3]);
    join::<S>([first, second]) + swapped::<S>(join::<S>([second, first]))
}

/// The lower half of each lane from the first vector, and the upper from the second.
#[inline(always)]
fn join<S: Simd>([first, second]: [Short<S>; 2]) -> Short<S> {
    let lower = pair(first.token(), -1, 0);
    first & lower | second & !lower
}

#[inline(always)]
fn of_half<S: Simd>(values: Short<S>, half: usize) -> Short<S> {
    if half == 0 { first::<S>(values) } else { second::<S>(values) }
}
