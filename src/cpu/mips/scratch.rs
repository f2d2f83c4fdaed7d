//! The memory that the separable filter keeps from one row to the next.
//!
//! The filter works on a *strip* of columns at a time, which is narrow enough for all the source
//! rows of a new row to stay in the cache.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::space::{PLANES, read, texels_to_light, word_order};
use crate::cpu::bytes::unpack_16;
use crate::cpu::lanes::{Int, MAX_LANES, Short, each, stage};
use crate::cpu::prefetch::prefetch_ahead;
use crate::format::mips::{Curve, Filter, Weight};

/// The most pairs of source rows that are summed at a time. The low parts of their sums then stay
/// within 32 bits.
pub(super) const PAIRS_AT_ONCE: usize = 16;

/// Two source rows, and their weights.
pub(super) type PairTap<'a> = ([&'a [u8]; 2], [i16; 2]);

/// A row of sums. Each is split into two signed words, and is `high * 65536 + low`. The high words
/// come first.
pub(super) type Planes = [[Vec<i16>; 2]; PLANES];

/// A *group* is the columns of one vector. This is a group of two rows in linear light: for each
/// half of its lanes, their red, green, blue, weight and alpha, with the two rows interleaved.
pub(super) type PairGroup<S> = [[Short<S>; PLANES]; 2];

/// How texels are weighted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Signed,
    /// By the absolute values of the taps.
    Absolute,
    /// By the taps, but not by alpha.
    Plain,
}

/// What some texels have in common. Its words have at least the bits that are clear in any of them,
/// that are set in any, and that are set in their greatest weight. So one vector operation merges
/// two.
#[derive(Clone, Copy)]
pub(super) struct Cover([u32; 4]);

impl Cover {
    pub const NONE: Self = Self([0; 4]);
    const EVERYTHING: Self = Self([u32::MAX, u32::MAX, 255, 0]);

    /// No weight is above this, and it is 0 if they all are.
    #[inline(always)]
    pub fn weight_bound(self) -> i32 {
        self.0[2] as i32
    }

    /// Whether they are all opaque, or all invisible.
    #[inline(always)]
    pub fn is_even(self) -> bool {
        self.0[0] >> 24 == 0 || self.weight_bound() == 0
    }

    /// The texel, if they are all the same and the filter would give it back.
    #[inline(always)]
    pub fn solid(self) -> Option<u32> {
        (self.0[0] & self.0[1] == 0).then_some(self.0[1])
    }

    #[inline(always)]
    pub fn with(self, other: Self) -> Self {
        Self(each!(i in 4 => self.0[i] | other.0[i]))
    }
}

pub(super) struct ConvertedPair<'a, S: Simd> {
    rows: [&'a [u8]; 2],
    pub groups: Vec<PairGroup<S>>,
    covers: Vec<Cover>,
}

pub(super) struct Scratch<'a, S: Simd> {
    /// The source columns of the strip, which are whole groups and may lie beyond the edges.
    pub columns: Range<i64>,
    /// The latest pairs of source rows. Each serves several new rows.
    pub converted: Vec<ConvertedPair<'a, S>>,
    /// The place in `converted` of each pair of the new row, if they are few enough to be held.
    pub places: Vec<usize>,
    /// What all those pairs have in each group.
    covers: Vec<Cover>,
    pub sums: Planes,
    /// It is empty until the strip's first row.
    pub gathered: Vec<Gathered<S>>,
}

/// One vector of new texels.
pub(super) struct Gathered<S: Simd> {
    /// The column of the first, the groups that they read, and what those have.
    pub column: usize,
    pub groups: Range<usize>,
    pub cover: Cover,
    /// The way that they are summed first, unless they are solid, and whether they want the next.
    pub first_way: Option<Way>,
    pub is_wanted: bool,
    /// Their summed weight and alpha.
    pub seen: [Int<S>; 2],
    /// The sums of light that give their colour, and the weight of those.
    pub colors: [Int<S>; 4],
}

impl<'a, S: Simd> Scratch<'a, S> {
    pub fn new() -> Self {
        let (converted, places, covers, sums, gathered) = Default::default();
        Self { columns: 0..0, converted, places, covers, sums, gathered }
    }

    /// Starts on a strip that has at least these source columns.
    pub fn start_strip(&mut self, Range { start, end }: Range<i64>) {
        let len = ((end - start) as usize).next_multiple_of(Short::<S>::LEN);
        self.columns = start..start + len as i64;
        self.covers.resize(len / Short::<S>::LEN, Cover::NONE);
        self.gathered.clear();
        self.converted.iter_mut().for_each(|it| it.rows = [&[]; 2]);
        // The unused lanes of the last new texels read past the end.
        for plane in self.sums.as_flattened_mut() {
            plane.resize(len + 2 * MAX_LANES, 0);
        }
    }

    /// Converts the pairs of a new row, and says what each group has in them. If they are too many
    /// to be held, it is taken to have everything.
    #[inline(always)]
    pub fn survey(&mut self, simd: S, filter: Filter, pairs: &[PairTap<'a>]) -> &[Cover] {
        if pairs.len() > PAIRS_AT_ONCE {
            self.covers.fill(Cover::EVERYTHING);
            return &self.covers;
        }
        self.convert(simd, filter, pairs);
        self.covers.fill(Cover::NONE);
        for &place in &self.places {
            for (all, &own) in self.covers.iter_mut().zip(&self.converted[place].covers) {
                *all = all.with(own);
            }
        }
        &self.covers
    }

    /// Makes sure that these pairs are converted, and notes their places.
    #[inline(always)]
    pub fn convert(&mut self, simd: S, filter: Filter, pairs: &[PairTap<'a>]) {
        let is_same =
            |a: [&[u8]; 2], b: [&[u8]; 2]| std::ptr::eq(a[0], b[0]) && std::ptr::eq(a[1], b[1]);
        self.places.clear();
        for &(rows, _) in pairs {
            if let Some(found) = self.converted.iter().position(|it| is_same(it.rows, rows)) {
                self.places.push(found);
                continue;
            }
            let is_free =
                |held: &ConvertedPair<'_, S>| !pairs.iter().any(|it| is_same(it.0, held.rows));
            let place = self.converted.iter().position(is_free).unwrap_or_else(|| {
                self.converted.push(ConvertedPair { rows, groups: Vec::new(), covers: Vec::new() });
                self.converted.len() - 1
            });
            let (pair, columns) = (&mut self.converted[place], self.columns.clone());
            pair.rows = rows;
            stage!(simd, pair.fill(simd, filter, columns));
            self.places.push(place);
        }
    }
}

impl<S: Simd> ConvertedPair<'_, S> {
    #[inline(always)]
    fn fill(&mut self, simd: S, filter: Filter, columns: Range<i64>) {
        let (lanes, order, width) = (Short::<S>::LEN, word_order(simd), self.rows[0].len() / 4);
        let count = (columns.end - columns.start) as usize / lanes;
        self.groups.resize(count, [[order.bitcast(); PLANES]; 2]);
        self.covers.resize(count, Cover::NONE);
        let mut beyond = [[0; 4]; MAX_LANES];
        let keeps_solids = filter.space.weight != Weight::Premultiplied
            && matches!(filter.space.curve, Curve::Linear | Curve::Srgb);
        for (number, left) in columns.step_by(lanes).enumerate() {
            let texels: [[S::u8s; 2]; 2] = each!(i in 2 => {
                let row = self.rows[i];
                let texels = if left >= 0 && left as usize + lanes <= width {
                    let texels = &row[4 * left as usize..][..4 * lanes];
                    // A hardware prefetcher does not follow a strip down to the next pair.
                    prefetch_ahead(simd, texels, 2 * row.len());
                    texels
                } else {
                    for (column, texel) in (left..).zip(&mut beyond[..lanes]) {
                        *texel = row.as_chunks().0[filter.edge.resolve(column, width as i64) as usize];
                    }
                    beyond.as_flattened()
                };
                read(simd, texels)
            });
            let [[a, b], [c, d]] =
                each!(i in 2 => each!(j in 2 => texels[i][j].bitcast::<S::u32s>()));
            let (all, any, first) = (a & b & c & d, a | b | c | d, a[0]);
            let is_solid = keeps_solids && (all ^ first | any ^ first).simd_eq(0).all_true();
            if is_solid && number > 0 && self.covers[number - 1].solid() == Some(first) {
                (self.groups[number], self.covers[number]) =
                    (self.groups[number - 1], self.covers[number - 1]);
                continue;
            }
            let [a, b] = each!(i in 2 => texels_to_light::<S>(filter.space, texels[i], order));
            let planes = each!(c in PLANES => match c {
                0..3 => unpack_16::<S>(a.light[c % 3], b.light[c % 3]),
                3 => unpack_16::<S>(a.weight, b.weight),
                _ => unpack_16::<S>(a.alpha, b.alpha),
            });
            self.groups[number] = each!(which in 2 => each!(c in PLANES => planes[c][which]));
            let alpha = if (all >> 24).simd_eq(255).all_true() { 255 << 24 } else { 0 };
            let (all, any) = if is_solid { (first, first) } else { (alpha, u32::MAX) };
            let greatest_weight = a.weight.max(b.weight).cast_unsigned().reduce_max();
            self.covers[number] = Cover([!all, any, greatest_weight.into(), 0]);
        }
    }
}
