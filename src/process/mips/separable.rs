//! A separable filter between any two sizes. For each new row, it filters across slices and rows
//! into one row of sums, and then filters that row horizontally.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::rows::Rows;
use super::space::{self, FilterSpace, INVISIBLE, LANES, PLANES, Sums, Weight};
use super::taps::{Strided, Taps};
use crate::process::options::{Edge, MipFilter};
use crate::texture::Shape;

/// A row of sums, with a margin at each end for what lies beyond the edge.
type Planes = [Vec<f32>; PLANES];

/// One row summed with the filter's weights, and one summed with their absolute values.
pub(super) type Scratch = [Planes; 2];

pub(super) struct Separable {
    from: Shape,
    to: Shape,
    edge: Edge,
    across: Taps,
    /// The same taps in a form for SIMD, where the width is halved.
    strided: Option<Strided>,
    down: Taps,
    deep: Taps,
    margin: usize,
    has_negative_lobes: bool,
}

impl Separable {
    pub fn new(from: Shape, to: Shape, filter: MipFilter, edge: Edge) -> Self {
        let across = Taps::new(from.width, to.width, filter);
        Self {
            from,
            to,
            edge,
            strided: (from.width / 2 == to.width).then(|| Strided::new(&across, to.width as usize)),
            margin: across.overhang().next_multiple_of(LANES),
            across,
            down: Taps::new(from.height, to.height, filter),
            deep: Taps::new(from.depth, to.depth, filter),
            has_negative_lobes: filter != MipFilter::Box,
        }
    }

    pub fn scratch(&self) -> Scratch {
        // The unused lanes of the last group read past the margin.
        let len = self.from.width as usize + 2 * self.margin + 2 * LANES;
        let planes = |len| std::array::from_fn(|_| vec![0.0; len]);
        [planes(len), planes(if self.has_negative_lobes { len } else { 0 })]
    }

    #[inline(always)]
    pub fn row<S: Simd>(
        &self,
        simd: S,
        space: FilterSpace,
        source: Rows<'_>,
        number: usize,
        [signed, unsigned]: &mut Scratch,
        out: &mut [u8],
    ) {
        let guarded = self.has_negative_lobes && space.weight != Weight::Equal;
        let taps = self.source_rows(source, number);
        for left in (0..self.from.width as usize).step_by(LANES) {
            let [mut sums, mut magnitudes] = [[f32x16::splat(simd, 0.0); PLANES]; 2];
            for &(row, weight) in &taps {
                let texels = space.load(space::read(simd, &row[4 * left..]));
                sums = add_scaled(sums, texels, f32x16::splat(simd, weight));
                magnitudes = add_scaled(magnitudes, texels, f32x16::splat(simd, weight.abs()));
            }
            store(sums, signed, self.margin + left);
            if guarded {
                store(magnitudes, unsigned, self.margin + left);
            }
        }
        self.fill_margins(signed);
        if guarded {
            self.fill_margins(unsigned);
        }

        for (group, out) in out.chunks_mut(4 * LANES).enumerate() {
            let mut sums = self.gather::<S, false>(simd, signed, group);
            if guarded {
                sums = guard(sums, self.gather::<S, true>(simd, unsigned, group));
            }
            space::write(space.store(sums, 1.0), out);
        }
    }

    /// The source rows that make a new row, with their weights.
    fn source_rows<'a>(&self, source: Rows<'a>, number: usize) -> Vec<(&'a [u8], f32)> {
        let Self { from, to, .. } = *self;
        let (image, y) = (number / to.height as usize, number % to.height as usize);
        let (chain, z) = (image / to.depth as usize, image % to.depth as usize);
        let inside = |index, len: u32| self.edge.resolve(index, len.into()) as usize;
        let mut rows = Vec::with_capacity(self.deep.of(z).len() * self.down.of(y).len());
        for slice in self.deep.of(z) {
            let image = chain * from.depth as usize + inside(slice.index, from.depth);
            for tap in self.down.of(y) {
                let number = image * from.height as usize + inside(tap.index, from.height);
                rows.push((source.row(number, from.width), slice.weight * tap.weight));
            }
        }
        rows
    }

    fn place(&self, column: i64) -> usize {
        (self.margin as i64 + column) as usize
    }

    fn fill_margins(&self, row: &mut Planes) {
        let (width, overhang) = (i64::from(self.from.width), self.across.overhang() as i64);
        for column in (-overhang..0).chain(width..width + overhang) {
            let inside = self.place(self.edge.resolve(column, width));
            row.iter_mut().for_each(|plane| plane[self.place(column)] = plane[inside]);
        }
    }

    /// Filters horizontally for a group of 16 new texels.
    #[inline(always)]
    fn gather<S: Simd, const ABS: bool>(&self, simd: S, row: &Planes, group: usize) -> Sums<S> {
        let mut sums = [f32x16::splat(simd, 0.0); PLANES];
        if let Some(strided) = &self.strided {
            let start = self.place(strided.first) + 2 * LANES * group;
            for (sum, plane) in sums.iter_mut().zip(row) {
                let mut total = *sum;
                for (weights, pair) in
                    strided.of(group).iter().zip(plane[start..].windows(2 * LANES))
                {
                    let weights = f32x16::load_array_ref(simd, weights);
                    let (left, right) = pair.split_at(LANES);
                    let evens =
                        f32x16::from_slice(simd, left).unzip_low(f32x16::from_slice(simd, right));
                    total += evens * if ABS { weights.abs() } else { weights };
                }
                *sum = total;
            }
            return sums;
        }
        for (lane, x) in (0..LANES).zip(group * LANES..self.to.width as usize) {
            let mut texel = [0.0; PLANES];
            for tap in self.across.of(x) {
                let weight = if ABS { tap.weight.abs() } else { tap.weight };
                for (sum, plane) in texel.iter_mut().zip(row) {
                    *sum += weight * plane[self.place(tap.index)];
                }
            }
            for (sum, value) in sums.iter_mut().zip(texel) {
                sum[lane] = value;
            }
        }
        sums
    }
}

#[inline(always)]
fn add_scaled<S: Simd>(sums: Sums<S>, [r, g, b, weight, alpha]: Sums<S>, by: f32x16<S>) -> Sums<S> {
    space::add(sums, [r * by, g * by, b * by, weight * by, alpha * by])
}

#[inline(always)]
fn store<S: Simd>(sums: Sums<S>, row: &mut Planes, at: usize) {
    for (sum, plane) in sums.iter().zip(row) {
        sum.store_slice(&mut plane[at..at + LANES]);
    }
}

/// Beside the edge of a cut-out, the negative lobes can cancel nearly all the weight, and dividing
/// by what is left would give wild colours. There the colour comes from the absolute weights
/// instead, which give a true mean.
#[inline(always)]
fn guard<S: Simd>(mut signed: Sums<S>, unsigned: Sums<S>) -> Sums<S> {
    let sound = signed[3].simd_gt(unsigned[3] * 0.125);
    signed[3] = sound.select(signed[3], signed[3].max(INVISIBLE));
    let scale = signed[3] / unsigned[3];
    for channel in 0..3 {
        signed[channel] = sound.select(signed[channel], unsigned[channel] * scale);
    }
    signed
}
