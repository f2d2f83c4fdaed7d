//! A separable filter between any two sizes. For each new row, it filters across slices and rows
//! into one row of sums, and then filters that row horizontally.
//!
//! Where the texels are all opaque or all invisible, their weights drop out of the sums. That gives
//! the same bytes in half the time. Where they are all the same, so is the new texel.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::across::Across;
use super::down::sum_groups;
use super::scratch::{Cover, Gathered, PairTap, Planes, Scratch, Way};
use super::space::{FAINTEST, PLANES, Sums, light_to_texels, mean_light};
use crate::cpu::lanes::{Int, MAX_LANES, Short, each, int, rgb, stage};
use crate::cpu::pairs::dot;
use crate::format::mips::{Filter, FilterSpace, MipFilter, WEIGHT_BITS, Weight};

/// The summed weight and alpha of opaque texels.
const OPAQUE: i32 = 255 << 21;

/// A strip's part of a new row.
pub(super) struct NewRow<'r, 'a> {
    pub filter: Filter,
    pub across: &'r Across,
    pub pairs: &'r [PairTap<'a>],
    pub columns: Range<usize>,
}

/// Beside the edge of a cut-out, the negative lobes can cancel nearly all the weight, and dividing
/// by what is left would give wild colours. There the colour comes from the absolute weights
/// instead, which give a true mean. Where nothing is visible, it is the plain mean.
#[inline(always)]
pub(super) fn filter_texels<'a, S: Simd>(
    simd: S,
    row: &NewRow<'_, 'a>,
    scratch: &mut Scratch<'a, S>,
    out: &mut [u8],
) {
    let (Filter { space, kernel, .. }, mut all) = (row.filter, start_row(simd, row, scratch));
    let is_weighted = space.weight != Weight::Equal;
    for way in [Way::Signed, Way::Absolute, Way::Plain] {
        let is_tried = is_weighted && (way == Way::Plain || kernel != MipFilter::Box);
        for it in &mut all {
            // A weight of half the greatest is over an eighth of any sum of absolute weights, so the
            // negative lobes have not cancelled it.
            let least = if way == Way::Plain { FAINTEST } else { it.cover.weight_bound() << 20 };
            it.is_wanted = match it.first_way {
                Some(Way::Signed) if way != Way::Signed => {
                    is_tried && it.colors[3].simd_lt(least).any_true()
                }
                first => first == Some(way),
            };
        }
        for run in all.chunk_by_mut(|a, b| a.is_wanted == b.is_wanted).filter(|it| it[0].is_wanted)
        {
            match way {
                Way::Plain => stage!(simd, sum_down::<S, 3>(simd, row, way, run, scratch)),
                _ if way == Way::Absolute || space.weight == Weight::Alpha => {
                    stage!(simd, sum_down::<S, 4>(simd, row, way, run, scratch));
                }
                _ => stage!(simd, sum_down::<S, PLANES>(simd, row, way, run, scratch)),
            }
        }
    }
    stage!(simd, finish::<S>(space, &mut all, out));
    scratch.gathered = all;
}

/// Sums the first `N` planes of the source rows under a run of new texels, filters them across, and
/// gives the results to the texels that want them.
#[inline(always)]
fn sum_down<'a, S: Simd, const N: usize>(
    simd: S,
    row: &NewRow<'_, 'a>,
    way: Way,
    run: &mut [Gathered<S>],
    scratch: &mut Scratch<'a, S>,
) {
    let groups = run[0].groups.start..run[run.len() - 1].groups.end;
    let (left, is_absolute) = (scratch.columns.start, way == Way::Absolute);
    sum_groups::<S, N>(simd, (row.filter, is_absolute), row.pairs, groups, scratch);
    for it in run {
        let mut found =
            sum_across::<S, N>(simd, row.across, &scratch.sums, (left, it.column), is_absolute);
        if it.first_way == Some(way) {
            // With four planes, alpha is the weight.
            found[4] = found[if N == PLANES { 4 } else { 3 }];
            let seen =
                if it.cover.weight_bound() == 0 { [int(simd, 0); 2] } else { [found[3], found[4]] };
            (it.seen, it.colors) = (seen, each!(c in 4 => found[c]));
        } else {
            let weight = it.colors[3];
            let take =
                if N == 3 { weight.simd_lt(FAINTEST) } else { weight.simd_le(found[3] >> 3) };
            it.colors = each!(c in 4 => take.select(found[c], it.colors[c]));
        }
    }
}

/// Filters the first `N` planes of a row of sums horizontally, for the new texels from `first` on.
/// The row starts at source column `left`. Any other planes are those of opaque texels.
#[inline(always)]
fn sum_across<S: Simd, const N: usize>(
    simd: S,
    across: &Across,
    row: &Planes,
    (left, first): (i64, usize),
    is_absolute: bool,
) -> Sums<S> {
    let (words, mut sums) = (Short::<S>::LEN, [int(simd, OPAQUE); PLANES]);
    if let Some(strided) = &across.strided {
        let (at, all) = ((strided.first - left + 2 * first as i64) as usize, strided.of(first));
        let len = 2 * all.len() + words;
        let row = each!(i in N => each!(part in 2 => &row[i][part][at..at + len]));
        let mut parts = [[int(simd, 0); 2]; N];
        for (number, weights) in all.iter().enumerate() {
            let weights = Short::<S>::from_slice(simd, &weights[2 * first % MAX_LANES..][..words]);
            let weights = if is_absolute { weights.abs() } else { weights };
            parts = each!(i in N => each!(part in 2 => {
                let own = Short::<S>::from_slice(simd, &row[i][part][2 * number..][..words]);
                parts[i][part] + dot::<S>(own, weights)
            }));
        }
        for (sum, [high, low]) in sums.iter_mut().zip(parts) {
            *sum = (high << (16 - WEIGHT_BITS)) + ((low + 0x2000) >> WEIGHT_BITS);
        }
        return sums;
    }
    for (lane, x) in (0..Int::<S>::LEN).zip(first..across.taps.iter().len()) {
        let mut totals = [1_i64 << (WEIGHT_BITS - 1); N];
        for tap in across.taps.of(x) {
            let weight = if is_absolute { tap.weight.abs() } else { tap.weight };
            let at = (tap.index - left) as usize;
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

/// Converts the source rows of a new row, and finds what each vector of new texels has under it.
#[inline(always)]
fn start_row<'a, S: Simd>(
    simd: S,
    row: &NewRow<'_, 'a>,
    scratch: &mut Scratch<'a, S>,
) -> Vec<Gathered<S>> {
    let (mut all, lanes) = (std::mem::take(&mut scratch.gathered), Int::<S>::LEN);
    if all.is_empty() {
        all.extend(row.columns.clone().step_by(lanes).map(|column| {
            let reach = row.across.reach(column..row.columns.end.min(column + lanes));
            let [start, end] =
                [reach.start, reach.end].map(|it| (it - scratch.columns.start) as usize);
            let (groups, zero) = (start / (2 * lanes)..end.div_ceil(2 * lanes), int(simd, 0));
            let (cover, seen, colors) = (Cover::NONE, [zero; 2], [zero; 4]);
            Gathered { column, groups, cover, first_way: None, is_wanted: false, seen, colors }
        }));
    }
    let covers = scratch.survey(simd, row.filter, row.pairs);
    for it in &mut all {
        it.cover = covers[it.groups.clone()].iter().fold(Cover::NONE, |all, &own| all.with(own));
        let way = if it.cover.is_even() { Way::Plain } else { Way::Signed };
        it.first_way = it.cover.solid().is_none().then_some(way);
    }
    all
}

/// Turns sums into texels. Each step is a long chain of dependent instructions, so it has a loop of
/// its own, in which the processor overlaps the vectors.
#[inline(always)]
fn finish<S: Simd>(space: FilterSpace, gathered: &mut [Gathered<S>], out: &mut [u8]) {
    for Gathered { colors, .. } in gathered.iter_mut().filter(|it| it.first_way.is_some()) {
        let light = mean_light::<S>(colors);
        colors[..3].copy_from_slice(&light);
    }
    for (it, out) in gathered.iter().zip(out.chunks_mut(S::u8s::LEN)) {
        let texels: S::u8s = match it.cover.solid() {
            Some(texel) => int(it.seen[0].token(), texel.cast_signed()).bitcast(),
            None => light_to_texels::<S>(space, it.seen, rgb!(c => it.colors[c])).bitcast(),
        };
        if out.len() == S::u8s::LEN {
            texels.store_slice(out);
        } else {
            out.copy_from_slice(&texels.as_slice()[..out.len()]);
        }
    }
}
