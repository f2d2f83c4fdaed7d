//! A separable filter between any two sizes. For each new row, it filters across slices and rows
//! into one row of sums, and then filters that row horizontally.

use fearless_simd::prelude::*;

use super::across::Across;
use super::scratch::{Planes, ROWS_AT_ONCE, Scratch};
use super::space::{FAINTEST, PLANES, Sums, sums_to_texels};
use crate::cpu::bytes::{dot_wide, dot_words, join_halves, store_unzipped};
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Int, MAX_LANES, Short, int, short, stage};
use crate::format::mips::{Filter, MipFilter, WEIGHT_BITS, Weight};

/// A source row, and its weight.
pub(super) type RowTap<'a> = (&'a [u8], i32);

/// A summed weight this large is over an eighth of any sum of absolute weights, so the negative
/// lobes have not cancelled it.
const SURELY_SOUND: i32 = 1 << 28;

/// How texels are weighted.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Signed,
    /// By the absolute values of the taps.
    Absolute,
    /// By the taps, but not by alpha.
    Plain,
}

/// Beside the edge of a cut-out, the negative lobes can cancel nearly all the weight, and dividing
/// by what is left would give wild colours. There the colour comes from the absolute weights
/// instead, which give a true mean. Where nothing is visible, it is the plain mean.
#[inline(always)]
pub(super) fn filter_texels<'a, S: Simd>(
    simd: S,
    (filter, across): (Filter, &Across),
    rows: &[RowTap<'a>],
    scratch: &mut Scratch<'a, S>,
    out: &mut [u8],
) {
    let lanes = Int::<S>::LEN;
    let mut is_summed = [false; 3];
    for (group, out) in out.chunks_mut(4 * lanes).enumerate() {
        let used = (1 << (out.len() / 4)) - 1;
        let [mut sums, mut colors] = [[int(simd, 0); PLANES]; 2];
        for way in [Way::Signed, Way::Absolute, Way::Plain] {
            let wanted = match way {
                Way::Signed => S::mask32s::splat(simd, true),
                _ if filter.space.weight == Weight::Equal => break,
                Way::Absolute if filter.kernel == MipFilter::Box => continue,
                Way::Absolute => colors[3].simd_lt(SURELY_SOUND),
                Way::Plain => colors[3].simd_lt(FAINTEST),
            };
            if wanted.to_bitmask() & used == 0 {
                continue;
            }
            if !std::mem::replace(&mut is_summed[way as usize], true) {
                stage!(simd, sum_down(simd, (filter, across), rows, way, scratch));
            }
            let found = sum_across(simd, across, &scratch.sums[way as usize], group * lanes, way);
            if way == Way::Signed {
                sums = found;
            }
            let take = if way == Way::Absolute { colors[3].simd_le(found[3] >> 3) } else { wanted };
            for (color, found) in colors.iter_mut().zip(found) {
                *color = take.select(found, *color);
            }
        }
        let texels: S::u8s = sums_to_texels::<S>(filter.space, &sums, &colors).bitcast();
        if out.len() == 4 * lanes {
            texels.store_slice(out);
        } else {
            out.copy_from_slice(&texels.as_slice()[..out.len()]);
        }
    }
}

/// Sums the source rows into one. It takes them in pairs, so that a dot product of 16-bit words
/// multiplies and adds two taps. A tap's weight times a texel's is split at bit 8 to fit those
/// words.
#[inline(always)]
fn sum_down<'a, S: Simd>(
    simd: S,
    (filter, across): (Filter, &Across),
    rows: &[RowTap<'a>],
    way: Way,
    scratch: &mut Scratch<'a, S>,
) {
    let (lanes, width) = (Short::<S>::LEN, rows[0].0.len() / 4);
    let zero = [[int(simd, 0); 2]; PLANES + 3];
    scratch.totals.resize(width.div_ceil(lanes), zero);
    for totals in &mut scratch.totals {
        *totals = zero;
    }
    for (number, rows) in rows.chunks(ROWS_AT_ONCE).enumerate() {
        let places = scratch.convert(simd, filter.space, rows);
        for (pair, places) in rows.chunks(2).zip(places.chunks(2)) {
            let tap = |i: usize| {
                pair.get(i).map_or(0, |it| if way == Way::Absolute { it.1.abs() } else { it.1 })
            };
            let taps = [short(simd, tap(0) as i16), short(simd, tap(1) as i16)];
            let (upper, lower) =
                (&scratch.converted[places[0]].1, &scratch.converted[places[pair.len() - 1]].1);
            for ((a, b), totals) in upper.iter().zip(lower).zip(&mut scratch.totals) {
                let weights =
                    if way == Way::Plain { [short(simd, 255); 2] } else { [a.weight, b.weight] };
                let coarse =
                    [scale::<S>(taps[0], weights[0] << 7), scale::<S>(taps[1], weights[1] << 7)];
                let fine = [
                    taps[0] * weights[0] - (coarse[0] << 8),
                    taps[1] * weights[1] - (coarse[1] << 8),
                ];
                for c in 0..3 {
                    add_dot::<S>(&mut totals[c], [a.light[c], b.light[c]], coarse);
                    add_dot::<S>(&mut totals[PLANES + c], [a.light[c], b.light[c]], fine);
                }
                add_dot::<S>(&mut totals[3], weights, taps);
                add_dot::<S>(&mut totals[4], [a.alpha, b.alpha], taps);
            }
        }
        // Carrying now and then keeps the low parts within 32 bits.
        for totals in scratch.totals.iter_mut().filter(|_| number % 16 == 15) {
            let (high, low) = totals.as_flattened_mut().split_at_mut(2 * PLANES);
            for (high, low) in high.iter_mut().zip(low) {
                (*high, *low) = (*high + (*low >> 8), *low & 255);
            }
        }
    }
    for (i, [high, low]) in scratch.sums[way as usize].iter_mut().enumerate() {
        // The unused lanes of the last group read past the margin.
        high.resize(width + 2 * across.margin + 2 * MAX_LANES, 0);
        low.resize(high.len(), 0);
        let outs = high[across.margin..]
            .chunks_exact_mut(lanes)
            .zip(low[across.margin..].chunks_exact_mut(lanes));
        for (totals, (high, low)) in scratch.totals.iter().zip(outs) {
            let mut sums = totals[i];
            for (which, sum) in sums.iter_mut().enumerate() {
                *sum =
                    if i < 3 { *sum + ((totals[PLANES + i][which] + 128) >> 8) } else { *sum << 7 };
            }
            let upper = join_halves::<S>([(sums[0] + 0x8000) >> 16, (sums[1] + 0x8000) >> 16]);
            let lower = join_halves::<S>([(sums[0] << 16) >> 16, (sums[1] << 16) >> 16]);
            store_unzipped::<S>(upper, bytemuck::cast_slice_mut(high));
            store_unzipped::<S>(lower, bytemuck::cast_slice_mut(low));
        }
        across.fill_margins(high, width, filter.edge);
        across.fill_margins(low, width, filter.edge);
    }
}

/// Filters a row of sums horizontally, for the new texels from `first` on.
#[inline(always)]
fn sum_across<S: Simd>(simd: S, across: &Across, row: &Planes, first: usize, way: Way) -> Sums<S> {
    let (words, mut sums) = (Short::<S>::LEN, [int(simd, 0); PLANES]);
    if let Some(strided) = &across.strided {
        let (mut at, mut fine) = (across.place(strided.first) + 2 * first, sums);
        for weights in strided.of(first) {
            let weights = Short::<S>::from_slice(simd, &weights[2 * first % MAX_LANES..][..words]);
            let weights = if way == Way::Absolute { weights.abs() } else { weights };
            for (i, [high, low]) in row.iter().enumerate() {
                let high = Short::<S>::from_slice(simd, &high[at..at + words]);
                let low = Short::<S>::from_slice(simd, &low[at..at + words]);
                sums[i] += dot_words::<S>(high, weights).bitcast::<Int<S>>();
                fine[i] += dot_words::<S>(low, weights).bitcast::<Int<S>>();
            }
            at += 2;
        }
        for (sum, fine) in sums.iter_mut().zip(fine) {
            *sum = (*sum << (16 - WEIGHT_BITS)) + ((fine + 0x2000) >> WEIGHT_BITS);
        }
        return sums;
    }
    for (lane, x) in (0..Int::<S>::LEN).zip(first..across.taps.iter().len()) {
        let mut totals = [1_i64 << (WEIGHT_BITS - 1); PLANES];
        for tap in across.taps.of(x) {
            let weight = if way == Way::Absolute { tap.weight.abs() } else { tap.weight };
            let at = across.place(tap.index);
            for (total, [high, low]) in totals.iter_mut().zip(row) {
                *total += i64::from(weight) * (65536 * i64::from(high[at]) + i64::from(low[at]));
            }
        }
        for (sum, total) in sums.iter_mut().zip(totals) {
            sum[lane] = (total >> WEIGHT_BITS) as i32;
        }
    }
    sums
}

// CPU only.

#[inline(always)]
fn add_dot<S: Simd>(sums: &mut [Int<S>; 2], a: [Short<S>; 2], b: [Short<S>; 2]) {
    let dot = dot_wide::<S>(a, b);
    *sums = [sums[0] + dot[0], sums[1] + dot[1]];
}
