//! The vertical pass of the separable filter, which sums source rows into one row of sums.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::scratch::{ConvertedPair, PAIRS_AT_ONCE, PairGroup, PairTap, Planes, Scratch};
use super::space::PLANES;
use crate::cpu::bytes::{join_halves, store_unzipped};
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Int, Short, each, int, short};
use crate::cpu::pairs::{dot, pair};
use crate::format::mips::Filter;

/// For each half of a group's lanes, its sums, and then the low parts of the first three.
type Totals<S> = [[Int<S>; PLANES + 3]; 2];
/// A converted pair of rows, and its two taps in each lane.
type Held<'a, S> = (&'a [PairGroup<S>], Short<S>);

/// Makes the first `N` planes of some groups of the row of sums, by the taps or by their absolute
/// values. With three planes, every texel has the weight of an opaque one.
#[inline(always)]
pub(super) fn sum_groups<'a, S: Simd, const N: usize>(
    simd: S,
    (filter, is_absolute): (Filter, bool),
    pairs: &[PairTap<'a>],
    groups: Range<usize>,
    scratch: &mut Scratch<'a, S>,
) {
    let zero = [[int(simd, 0); PLANES + 3]; 2];
    // Pairs that are too many to be held at once are converted a lot at a time.
    let mut earlier = Vec::new();
    let lots = pairs.len().div_ceil(PAIRS_AT_ONCE);
    for (number, pairs) in pairs.chunks(PAIRS_AT_ONCE).enumerate() {
        if lots > 1 {
            scratch.convert(simd, filter, pairs);
            earlier.resize(groups.len(), zero);
        }
        let mut room = [(&[][..], short(simd, 0)); PAIRS_AT_ONCE];
        let held = hold(&scratch.converted, &scratch.places, (pairs, is_absolute), &mut room);
        if lots == 1 {
            for group in groups.clone() {
                let mut totals = zero;
                add_pairs::<S, N>(held, group, &mut totals);
                store::<S, N>(&totals, group, &mut scratch.sums);
            }
            return;
        }
        for (earlier, group) in earlier.iter_mut().zip(groups.clone()) {
            let mut totals = zero;
            add_pairs::<S, N>(held, group, &mut totals);
            carry::<S>(earlier, &mut totals);
            if number + 1 == lots {
                store::<S, N>(&totals, group, &mut scratch.sums);
            }
        }
    }
}

/// Looks up the converted pairs, and gives each its taps.
#[inline(always)]
fn hold<'h, 'c, S: Simd>(
    converted: &'c [ConvertedPair<'_, S>],
    places: &[usize],
    (pairs, is_absolute): (&[PairTap<'_>], bool),
    room: &'h mut [Held<'c, S>],
) -> &'h [Held<'c, S>] {
    for ((held, &place), &(_, [upper, lower])) in room.iter_mut().zip(places).zip(pairs) {
        let taps = pair(held.1.token(), upper, lower);
        *held = (&converted[place].groups, if is_absolute { taps.abs() } else { taps });
    }
    &room[..pairs.len()]
}

/// A dot product of 16-bit words multiplies and adds the two taps of a pair. A tap's weight times a
/// texel's is split at bit 8 to fit those words.
#[inline(always)]
fn add_pairs<S: Simd, const N: usize>(pairs: &[Held<'_, S>], group: usize, totals: &mut Totals<S>) {
    if N == 3 {
        let mut sums = [[int(totals[0][0].token(), 0); 3]; 2];
        for &(groups, taps) in pairs {
            let lights = &groups[group];
            sums = each!(which in 2 => each!(c in 3 => sums[which][c] + dot::<S>(lights[which][c], taps)));
        }
        // 255 is 256 less 1.
        for (totals, sums) in totals.iter_mut().zip(sums) {
            for c in 0..3 {
                (totals[c], totals[PLANES + c]) = (sums[c], -sums[c]);
            }
        }
        return;
    }
    for (which, totals) in totals.iter_mut().enumerate() {
        let mut sums = *totals;
        for &(groups, taps) in pairs {
            let own = &groups[group][which];
            let coarse = scale::<S>(taps, own[3] << 7);
            let fine = taps * own[3] - (coarse << 8);
            for c in 0..3 {
                sums[c] += dot::<S>(own[c], coarse);
                sums[PLANES + c] += dot::<S>(own[c], fine);
            }
            for c in 3..N {
                sums[c] += dot::<S>(own[c], taps);
            }
        }
        *totals = sums;
        // This puts them in memory, which frees the registers for the other half.
        std::hint::black_box(totals);
    }
}

/// Adds both totals into each, and keeps their low parts small.
#[inline(always)]
fn carry<S: Simd>(earlier: &mut Totals<S>, totals: &mut Totals<S>) {
    for (earlier, totals) in earlier.iter_mut().zip(totals) {
        *totals = each!(c in PLANES + 3 => totals[c] + earlier[c]);
        for c in 0..3 {
            let low = totals[PLANES + c];
            (totals[c], totals[PLANES + c]) = (totals[c] + (low >> 8), low & 255);
        }
        *earlier = *totals;
    }
}

/// Rounds the first `N` planes of a group's totals, and stores them in the row of sums.
#[inline(always)]
fn store<S: Simd, const N: usize>(totals: &Totals<S>, group: usize, row: &mut Planes) {
    let lanes = Short::<S>::LEN;
    for (i, [high, low]) in row[..N].iter_mut().enumerate() {
        let sums = each!(which in 2 => match i {
            0..3 => totals[which][i] + ((totals[which][PLANES + i] + 128) >> 8),
            _ => totals[which][i] << 7,
        });
        let upper = join_halves::<S>([(sums[0] + 0x8000) >> 16, (sums[1] + 0x8000) >> 16]);
        let lower = join_halves::<S>([(sums[0] << 16) >> 16, (sums[1] << 16) >> 16]);
        store_unzipped::<S>(upper, bytemuck::cast_slice_mut(&mut high[group * lanes..][..lanes]));
        store_unzipped::<S>(lower, bytemuck::cast_slice_mut(&mut low[group * lanes..][..lanes]));
    }
}
