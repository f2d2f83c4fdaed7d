//! Quantises a partition's endpoints, in its colour endpoint mode.
//!
//! The first value of a channel is rounded, and the second then makes up for it. The direct and the
//! offset modes are tried with blue contraction and without. A decoder tells the two apart by the
//! order of the endpoints, so a result counts only if it has the right order.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, only, over, times, within};
use super::block::Ends;
use super::regress::Regression;
use crate::cpu::lanes::{Float, Int, each, float};
use crate::cpu::short_float::{real, shorten, whole};

/// White, in 16ths of a level.
const TOP: f32 = 4080.0;

/// How the endpoints are stored.
pub(super) struct Coding<'a, S: Simd> {
    pub mode: Int<S>,
    pub range: Int<S>,
    /// The distance between two levels of the range, in 16ths.
    pub step: Float<S>,
    pub nearest: &'a [[u8; 512]; 32],
    pub metric: Four<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Quantized<S: Simd> {
    /// The first and the second level that is stored for each channel.
    pub stored: Ends<S>,
    pub ends: Ends<S>,
}

#[inline(always)]
fn nearest_level<S: Simd>(value: Float<S>, coding: &Coding<'_, S>) -> Float<S> {
    let at = whole::<S>(within::<S>(value, 0.0, TOP) * 0.125) | coding.range << 9;
    let (at, levels) = (at.as_slice(), coding.nearest.as_flattened());
    real::<S>(Int::<S>::from_fn(value.token(), |lane| {
        i32::from(levels[at[lane] as usize % levels.len()])
    }))
}

/// Quantises one channel, and returns its two stored levels and what they stand for. `pulls` say
/// how far each value should move for each 16th that the other is too low.
#[inline(always)]
fn quantize_pair<S: Simd>(
    [first, second]: [Float<S>; 2],
    pulls: [Float<S>; 2],
    coding: &Coding<'_, S>,
) -> [[Float<S>; 2]; 2] {
    let is_offset = (coding.mode & 1).simd_eq(1);
    let aim = first + times::<S>(second - within::<S>(second, 0.0, TOP), pulls[0]).floor();
    // An offset mode stores the lower seven bits of the first value, doubled. The second level has
    // the top bit, and then the offset as six signed bits.
    let top = only::<S>(is_offset & aim.simd_ge(2040.0), float(aim.token(), 128.0));
    let stored_first =
        nearest_level(is_offset.select(top.mul_add(-16.0, aim).mul_add(2.0, 8.0), aim), coding);
    let base = is_offset.select(top + (stored_first * 0.5).floor(), stored_first);
    let aim = second + times::<S>(base.mul_add(-16.0, first), pulls[1]).floor();
    let limit = -(coding.step * 0.25).floor() + 504.0;
    let offset = base.mul_add(-16.0, aim).max(-limit - 16.0).min(limit);
    let wrapped = offset.simd_lt(-8.0).select(offset + 1024.0, offset.max(0.0)).mul_add(2.0, 8.0);
    let stored_second =
        nearest_level(is_offset.select(top.mul_add(16.0, wrapped.min(2032.0)), aim), coding);
    let offset = real::<S>(whole::<S>(stored_second) << 25 >> 26);
    [[stored_first, stored_second], [base, is_offset.select(base + offset, stored_second)]]
}

/// Quantises all channels, and says whether a decoder will see the contraction that was meant.
/// `push` widens red, green and blue, to keep the endpoints in order.
#[inline(always)]
fn quantize_colors<S: Simd>(
    (ends, pulls): (&Ends<S>, &Ends<S>),
    is_contracted: bool,
    push: Float<S>,
    coding: &Coding<'_, S>,
) -> (Quantized<S>, S::mask32s) {
    let mut result = Quantized::<S> { stored: *ends, ends: *ends };
    let mut rise = float(push.token(), 0.0);
    let (first, second) = if is_contracted { (1, 0) } else { (0, 1) };
    let mut blue = [push; 2];
    for c in [2, 0, 1, 3] {
        let mut aims = [ends[first][c], ends[second][c]];
        if c < 3 {
            aims = [aims[0] - push, aims[1] + push];
        }
        if is_contracted && c < 2 {
            aims = each!(i in 2 => blue[i].mul_add(-16.0, aims[i].mul_add(2.0, 8.0)));
        }
        let [stored, mut values] = quantize_pair(aims, [pulls[first][c], pulls[second][c]], coding);
        if c < 3 {
            rise += values[1] - values[0];
        }
        if c == 2 {
            blue = values;
        } else if is_contracted && c < 2 {
            values = each!(i in 2 => ((values[i] + blue[i]) * 0.5).floor());
        }
        (result.stored[0][c], result.stored[1][c]) = (stored[0], stored[1]);
        result.ends[first][c] = within::<S>(values[0], 0.0, 255.0);
        result.ends[second][c] = within::<S>(values[1], 0.0, 255.0);
    }
    (result, if is_contracted { rise.simd_lt(0.0) } else { rise.simd_ge(0.0) })
}

/// The error that quantising adds, in units that only a comparison needs.
#[inline(always)]
fn added_error<S: Simd>(fit: &Regression<S>, ends: &Ends<S>, metric: &Four<S>) -> Float<S> {
    let mut error = float(metric[0].token(), 0.0);
    for c in 0..4 {
        let quarters = each!(i in 2 => fit.ends[i][c].mul_add(-0.25, ends[i][c] * 4.0).floor());
        let [x, y] = each!(i in 2 => within::<S>(quarters[i], -180.0, 180.0));
        let own = (fit.a[c] * x).mul_add(x, (fit.b[c] + fit.b[c]).mul_add(x, fit.c[c] * y) * y);
        error = (own * (1.0 / 64.0)).floor().mul_add(metric[c], error);
    }
    error
}

/// The scale modes, whose first endpoint is a fraction of the second. They store red and green,
/// blue and that fraction, and then alpha.
#[inline(always)]
fn quantize_scaled<S: Simd>(
    fit: &Regression<S>,
    plain: &Quantized<S>,
    coding: &Coding<'_, S>,
) -> Quantized<S> {
    // A decoder rounds the first endpoint down, so the aim is half a level higher.
    let low = each!(c in 4 => within::<S>(fit.ends[0][c] + 8.0, -TOP, 2.0 * TOP));
    let high = each!(c in 4 => within::<S>(fit.ends[1][c], -TOP, 2.0 * TOP));
    let mut light = [float(low[0].token(), 0.0); 2];
    for c in 0..3 {
        let mean = within::<S>(((low[c] + high[c]) * (1.0 / 32.0)).ceil(), 0.0, 255.0);
        light = [mean.mul_add(low[c], light[0]), mean.mul_add(high[c], light[1])];
    }
    let scale = nearest_level(over::<S>(light[0] * 4096.0, light[1]).floor(), coding);
    let mut result = *plain;
    for c in 0..3 {
        let pull = fit.a[c].mul_add(scale, fit.b[c] * 256.0);
        let stiffness = fit.c[c]
            .mul_add(256.0, (fit.b[c].mul_add(256.0, pull) * (1.0 / 256.0)).floor() * scale);
        let miss = low[c] - (high[c] * scale * (1.0 / 256.0)).floor();
        result.ends[1][c] =
            nearest_level(high[c] + times::<S>(over::<S>(pull, stiffness), miss).floor(), coding);
        result.ends[0][c] = (result.ends[1][c] * scale * (1.0 / 256.0)).floor();
    }
    let ([r, g, b, _], [first, second]) = (result.ends[1], plain.stored);
    result.stored = [[r, b, first[3], first[3]], [g, scale, second[3], second[3]]];
    result
}

#[inline(always)]
pub(super) fn quantize_endpoints<S: Simd>(
    fit: &Regression<S>,
    coding: &Coding<'_, S>,
) -> Quantized<S> {
    let zero = float(coding.step.token(), 0.0);
    let is_grey = coding.mode.simd_lt(6);
    let is_ordered = (coding.mode & 10).simd_eq(8);
    let is_opaque = (coding.mode & 6).simd_eq(0) | coding.mode.simd_eq(6);
    let mut ends = fit.ends;
    for end in &mut ends {
        end[3] = is_opaque.select(zero + TOP, end[3]);
    }
    if is_grey.any_true() {
        let [r, g, b, _] = coding.metric;
        for end in &mut ends {
            let grey = end[1]
                + over::<S>(r.mul_add(end[0] - end[1], b * (end[2] - end[1])), r + g + b)
                    .round_ties_even();
            *end = each!(c in 4 => if c < 3 { is_grey.select(grey, end[c]) } else { end[c] });
        }
    }
    let pulls = [
        each!(c in 4 => shorten::<S>(over::<S>(fit.b[c], fit.a[c] + 4.0))),
        each!(c in 4 => shorten::<S>(over::<S>(fit.b[c], fit.c[c] + 4.0))),
    ];
    let (mut best, mut is_done, mut push) =
        (Quantized::<S> { stored: ends, ends }, zero.simd_gt(0.0), zero);
    // Without pulls, rounding keeps the order of two values, so a large enough push ends this.
    let no_pulls = [[zero; 4]; 2];
    let mut tried = &pulls;
    while !is_done.all_true() {
        let (plain, is_right) = quantize_colors((&ends, tried), false, push, coding);
        tried = &no_pulls;
        best = if is_done.any_true() { choose(is_done, &best, &plain) } else { plain };
        is_done |= is_right | !is_ordered;
        push = push.mul_add(2.0, (coding.step * 0.125).floor());
    }
    // The finest ranges have little to gain.
    let may_contract = is_ordered & coding.step.simd_gt(26.0);
    if may_contract.any_true() {
        let (contracted, is_right) = quantize_colors((&ends, &pulls), true, zero, coding);
        let errors = [
            added_error(fit, &contracted.ends, &coding.metric),
            added_error(fit, &best.ends, &coding.metric),
        ];
        best = choose(may_contract & is_right & errors[0].simd_lt(errors[1]), &contracted, &best);
    }
    if is_grey.any_true() {
        let stored = each!(i in 2 => each!(c in 4 => best.stored[i][if c == 0 { 0 } else { 3 }]));
        let ends = each!(i in 2 => each!(c in 4 => best.ends[i][if c < 3 { 0 } else { 3 }]));
        best = choose(is_grey, &Quantized { stored, ends }, &best);
    }
    let is_scaled = (coding.mode & 2).simd_eq(2);
    if is_scaled.any_true() {
        best = choose(is_scaled, &quantize_scaled(fit, &best, coding), &best);
    }
    best
}

// CPU only.

#[inline(always)]
fn choose<S: Simd>(mask: S::mask32s, yes: &Quantized<S>, no: &Quantized<S>) -> Quantized<S> {
    Quantized {
        stored: each!(i in 2 => each!(c in 4 => mask.select(yes.stored[i][c], no.stored[i][c]))),
        ends: each!(i in 2 => each!(c in 4 => mask.select(yes.ends[i][c], no.ends[i][c]))),
    }
}
