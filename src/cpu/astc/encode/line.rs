//! Principal component analysis: the line through some texels, and how far they lie from it.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, MAX_TERM, coarse, inner, only, over, times, within};
use super::block::{Block, Ends};
use crate::cpu::lanes::{Float, each, float, stage};
use crate::cpu::short_float::{normalizer, reciprocal, shorten, whole};

#[derive(Clone, Copy)]
pub(super) struct Moments<S: Simd> {
    pub count: Float<S>,
    pub sums: Four<S>,
    /// The sums of the products of two channels. Only the lower triangle is filled.
    pub products: [Four<S>; 4],
}

/// A scatter matrix with entries below 2¹³, and the squared error that 1 in it stands for.
pub(super) struct Scatter<S: Simd> {
    pub matrix: [Four<S>; 4],
    pub unit: Float<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Line<S: Simd> {
    /// Its largest magnitude is from 128 to 255, unless the texels are all alike.
    pub axis: Four<S>,
    /// The texels' squared distances from the line, and from their mean along it.
    pub off: Float<S>,
    pub along: Float<S>,
}

/// The moments of one partition, or of all texels. No sum reaches 2²⁴.
#[inline(always)]
pub(super) fn find_moments<S: Simd>(
    block: &Block<S>,
    part: Option<usize>,
    has_alpha: bool,
) -> Moments<S> {
    let simd = block.dual.token();
    stage!(
        simd,
        match part {
            Some(part) => sum_moments::<S, true>(block, part, has_alpha),
            None => sum_moments::<S, false>(block, 0, has_alpha),
        }
    )
}

#[inline(always)]
pub(super) fn find_scatter<S: Simd>(moments: &Moments<S>) -> Scatter<S> {
    let (count, sums) = (whole::<S>(moments.count), each!(c in 4 => whole::<S>(moments.sums[c])));
    let mut matrix = moments.products;
    let mut peak = float(count.token(), 0.0);
    for a in 0..4 {
        for b in 0..=a {
            matrix[a][b] = coarse::<S>(whole::<S>(matrix[a][b]) * count - sums[a] * sums[b]);
        }
        peak = peak.max(matrix[a][a]);
    }
    let scale = normalizer::<S>(peak, 13);
    for a in 0..4 {
        for b in 0..=a {
            matrix[a][b] = (matrix[a][b] * scale).trunc();
            matrix[b][a] = matrix[a][b];
        }
    }
    Scatter { matrix, unit: reciprocal::<S>(moments.count.max(1.0) * scale) }
}

/// Power iteration, from the matrix's column with the largest diagonal entry.
#[inline(always)]
pub(super) fn fit_line<S: Simd>(Scatter { matrix, unit }: &Scatter<S>, iterations: u32) -> Line<S> {
    let (mut product, mut widest) = (matrix[0], matrix[0][0]);
    for c in 1..4 {
        let is_wider = matrix[c][c].simd_gt(widest);
        product = each!(a in 4 => is_wider.select(matrix[c][a], product[a]));
        widest = widest.max(matrix[c][c]);
    }
    let mut axis = product;
    for _ in 0..=iterations {
        let [r, g, b, a] = each!(c in 4 => product[c].abs());
        let scale = normalizer::<S>(r.max(g).max(b.max(a)), 8);
        axis = each!(c in 4 => (product[c] * scale).trunc());
        product = each!(c in 4 => inner::<S>(&matrix[c], &axis));
    }
    // The trace less the Rayleigh quotient, in a form that subtracts before it rounds.
    let trace = matrix[0][0] + matrix[1][1] + matrix[2][2] + matrix[3][3];
    let mut rest = float(trace.token(), 0.0);
    for c in 0..4 {
        rest +=
            (shorten::<S>(trace.mul_sub(axis[c], product[c])) * axis[c] * (1.0 / 1024.0)).floor();
    }
    let off = times::<S>(over::<S>(rest * 1024.0, inner::<S>(&axis, &axis)), *unit).floor();
    let along = times::<S>(trace, *unit).floor().min(MAX_TERM);
    let off = within::<S>(off, 0.0, MAX_TERM);
    Line { axis, off, along: (along - off).max(0.0) }
}

/// The matrix of the channels that are left when one has a plane to itself.
#[inline(always)]
pub(super) fn without_channel<S: Simd>(scatter: &Scatter<S>, kept: &[S::mask32s; 4]) -> Scatter<S> {
    let matrix =
        each!(a in 4 => each!(b in 4 => only::<S>(kept[a] & kept[b], scatter.matrix[a][b])));
    Scatter { matrix, unit: scatter.unit }
}

/// The ends of the shortest part of a line that spans a partition, the darker first.
#[inline(always)]
pub(super) fn find_ends<S: Simd>(
    block: &Block<S>,
    part: usize,
    moments: &Moments<S>,
    axis: &Four<S>,
) -> Ends<S> {
    let simd = block.dual.token();
    let is_backwards = (axis[0] + axis[1] + axis[2]).simd_lt(0.0);
    let axis = each!(c in 4 => is_backwards.select(-axis[c], axis[c]));
    let mean = each!(c in 4 => over::<S>(moments.sums[c] * 16.0, moments.count).ceil());
    let middle = (inner::<S>(&mean, &axis) * (1.0 / 16.0)).floor();
    let mut reach = [float(simd, 0.0); 2];
    for (texel, label) in block.texels().iter().zip(&block.labels) {
        let mut place = inner::<S>(texel, &axis) - middle;
        if block.parts > 1 {
            place = only::<S>(label.simd_eq(part as i32), place);
        }
        reach = [reach[0].min(place), reach[1].max(place)];
    }
    let length = inner::<S>(&axis, &axis);
    each!(end in 2 => {
        let steps = shorten::<S>(over::<S>(reach[end] * 16.0, length));
        let sixteenths = each!(c in 4 => (steps * axis[c]).floor() + mean[c] + 8.0);
        each!(c in 4 => within::<S>((sixteenths[c] * (1.0 / 16.0)).floor(), 0.0, 255.0))
    })
}

// CPU only.

impl<S: Simd> Moments<S> {
    #[inline(always)]
    pub fn subtract(&mut self, other: &Self) {
        self.count -= other.count;
        for a in 0..4 {
            self.sums[a] -= other.sums[a];
            for b in 0..=a {
                self.products[a][b] -= other.products[a][b];
            }
        }
    }
}

/// Colour and alpha have a loop each, so that the sums fit in 16 registers.
#[inline(always)]
fn sum_moments<S: Simd, const MASKED: bool>(
    block: &Block<S>,
    part: usize,
    has_alpha: bool,
) -> Moments<S> {
    let simd = block.dual.token();
    let (zero, one) = (float(simd, 0.0), float(simd, 1.0));
    let mut count = if MASKED { zero } else { float(simd, block.count as f32) };
    let (mut sums, mut products) = ([zero; 4], [[zero; 4]; 4]);
    for (texel, label) in block.texels().iter().zip(&block.labels) {
        let is_own = label.simd_eq(part as i32);
        if MASKED {
            count += only::<S>(is_own, one);
        }
        for a in 0..3 {
            let own = if MASKED { only::<S>(is_own, texel[a]) } else { texel[a] };
            sums[a] += own;
            for b in 0..=a {
                products[a][b] = own.mul_add(texel[b], products[a][b]);
            }
        }
    }
    if has_alpha {
        for (texel, label) in block.texels().iter().zip(&block.labels) {
            let own =
                if MASKED { only::<S>(label.simd_eq(part as i32), texel[3]) } else { texel[3] };
            sums[3] += own;
            products[3] = each!(b in 4 => own.mul_add(texel[b], products[3][b]));
        }
    } else {
        let alpha = block.texels[0][3];
        sums[3] = alpha * count;
        products[3] = each!(b in 4 => alpha * sums[b]);
    }
    Moments { count, sums, products }
}
