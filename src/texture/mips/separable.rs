//! Any filter between any sizes: down the slices and rows into one row of sums, then across it.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::Rows;
use super::light::{self, INVISIBLE, LANES, Light, PLANES, Sums, Weight};
use super::taps::Taps;
use crate::{Edge, MipFilter, Shape};

/// The sums of 16 texels, in memory.
type Group = [[f32; LANES]; PLANES];

pub(super) struct Separable {
    from: Shape,
    to: Shape,
    across: Taps,
    down: Taps,
    deep: Taps,
    has_negative_lobes: bool,
}

/// A row of sums under the filter, and one under its magnitude.
pub(super) struct Scratch {
    signed: Vec<Group>,
    unsigned: Vec<Group>,
}

impl Separable {
    pub fn new(from: Shape, to: Shape, filter: MipFilter, edge: Edge) -> Self {
        Self {
            from,
            to,
            across: Taps::new(from.width, to.width, filter, edge),
            down: Taps::new(from.height, to.height, filter, edge),
            deep: Taps::new(from.depth, to.depth, filter, edge),
            has_negative_lobes: filter != MipFilter::Box,
        }
    }

    pub fn scratch(&self) -> Scratch {
        let row = vec![Group::default(); (self.from.width as usize).div_ceil(LANES)];
        let unsigned = if self.has_negative_lobes { row.clone() } else { Vec::new() };
        Scratch { signed: row, unsigned }
    }

    #[inline(always)]
    pub fn row<S: Simd>(
        &self,
        simd: S,
        light: Light,
        source: Rows<'_>,
        number: usize,
        Scratch { signed, unsigned }: &mut Scratch,
        out: &mut [u8],
    ) {
        let guarded = self.has_negative_lobes && light.weight != Weight::Equal;
        let (image, y) = (number / self.to.height as usize, number % self.to.height as usize);
        let (chain, z) = (image / self.to.depth as usize, image % self.to.depth as usize);

        signed.fill(Group::default());
        unsigned.fill(Group::default());
        for slice in self.deep.of(z) {
            let top = (chain * self.from.depth as usize + slice.index) * self.from.height as usize;
            for tap in self.down.of(y) {
                let weight = slice.weight * tap.weight;
                let row = source.row(top + tap.index, self.from.width);
                for (group, rgba) in row.chunks(4 * LANES).enumerate() {
                    let sums = light.load(light::read(simd, rgba));
                    accumulate(&mut signed[group], sums, weight);
                    if guarded {
                        accumulate(&mut unsigned[group], sums, weight.abs());
                    }
                }
            }
        }

        for (group, out) in out.chunks_mut(4 * LANES).enumerate() {
            let columns = group * LANES..group * LANES + out.len() / 4;
            let mut sums = self.gather(simd, signed, columns.clone(), |weight| weight);
            if guarded {
                sums = guard(sums, self.gather(simd, unsigned, columns, f32::abs));
            }
            light::write(light.store(sums, 1.0), out);
        }
    }

    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        row: &[Group],
        columns: std::ops::Range<usize>,
        adjust: impl Fn(f32) -> f32,
    ) -> Sums<S> {
        let mut group: Group = [[1.0; LANES]; PLANES];
        for (lane, x) in (0..LANES).zip(columns) {
            let mut texel = [0.0; PLANES];
            for tap in self.across.of(x) {
                for (sum, plane) in texel.iter_mut().zip(&row[tap.index / LANES]) {
                    *sum += adjust(tap.weight) * plane[tap.index % LANES];
                }
            }
            for (plane, sum) in group.iter_mut().zip(texel) {
                plane[lane] = sum;
            }
        }
        group.map(|plane| f32x16::load_array(simd, plane))
    }
}

#[inline(always)]
fn accumulate<S: Simd>(group: &mut Group, sums: Sums<S>, weight: f32) {
    for (plane, sum) in group.iter_mut().zip(sums) {
        (f32x16::load_array_ref(sum.simd, plane) + sum * weight).store_array(plane);
    }
}

/// Beside a cut-out's edge the lobes cancel, and colour divided by what weight is left could be
/// anything. There colour comes from the filter's magnitude, which is a true mean.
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
