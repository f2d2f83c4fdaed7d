//! Predicts what a layout's endpoints lose in each colour endpoint mode, and finds the best coding
//! of each size.

use fearless_simd::prelude::*;

use super::arithmetic::{MAX_TERM, only, over, times};
use super::block::Ends;
use crate::cpu::lanes::{Float, Int, each, float, int};
use crate::format::astc::candidate::{SHARED, SIZES, coding_size};
use crate::format::astc::noise::ENDPOINT_MODES as MODES;

/// The misfit of a coding that must not be used.
pub(super) const FORBIDDEN: f32 = MAX_TERM;

#[derive(Clone, Copy)]
pub(super) struct Coded<S: Simd> {
    /// The error before the endpoints are quantised.
    pub misfit: Float<S>,
    /// Quantising adds this many 512ths of the square of its step.
    pub exposure: Float<S>,
    /// The mode or the coding.
    pub number: Int<S>,
}

/// The best coding of each size. With one partition, the mixed ones are stale.
pub(super) type Codings<S> = [Coded<S>; SIZES];

/// What one partition loses in each of `MODES`. Luminance misses the endpoints' distance from grey,
/// scale their distance from a ray, offset the part of their span that it cannot reach, and a mode
/// without alpha their distance from opaque. Endpoints at 0 or 255 are exact in every range.
#[inline(always)]
fn mode_losses<S: Simd>([low, high]: &Ends<S>, count: Float<S>) -> [Coded<S>; 9] {
    let simd = count.token();
    let zero = float(simd, 0.0);
    let (mut grey, mut cross, mut light) = (zero, zero, zero);
    for a in 0..3 {
        let b = (a + 1) % 3;
        let (first, second) = (low[a] - low[b], high[a] - high[b]);
        grey += first.mul_add(first + second, second * second);
        let area = low[a].mul_sub(high[b], low[b] * high[a]);
        cross += (times::<S>(area, area) * (1.0 / 1024.0)).floor();
        light += low[a].mul_add(low[a], high[a] * high[a]);
    }
    let (mut excess, mut exposed) = (zero, [zero; 2]);
    for c in 0..4 {
        let beyond = ((high[c] - low[c]).abs() - 26.0).max(0.0);
        excess = beyond.mul_add(beyond, excess);
        for end in [low[c], high[c]] {
            exposed[c / 3] += only::<S>(end.simd_gt(0.0) & end.simd_lt(255.0), count);
        }
    }
    let (first, second) = (-low[3] + 255.0, -high[3] + 255.0);
    let clear = first.mul_add(first + second, second * second);
    let misfits = [
        grey * (3.0 / 32.0),
        over::<S>(cross * 1024.0, light) * 0.25,
        excess * (1.0 / 16.0),
        clear * 0.25,
    ];
    let [grey, scale, offset, opaque] =
        each!(i in 4 => times::<S>(misfits[i], count).floor().min(0.5 * MAX_TERM));
    let opaque = first.max(second).simd_gt(32.0).select(float(simd, FORBIDDEN), opaque);
    let misfits = [
        grey + opaque,
        grey,
        grey + offset,
        scale + opaque,
        opaque,
        offset + opaque,
        scale,
        zero,
        offset,
    ];
    each!(i in 9 => Coded {
        misfit: misfits[i].min(FORBIDDEN),
        exposure: exposed[0].mul_add(MODES[i].1[0], exposed[1] * MODES[i].1[1]),
        number: int(simd, MODES[i].0 as i32),
    })
}

#[inline(always)]
fn add_losses<S: Simd>(a: &Coded<S>, b: &Coded<S>) -> Coded<S> {
    Coded {
        misfit: (a.misfit + b.misfit).min(FORBIDDEN),
        exposure: a.exposure + b.exposure,
        number: a.number,
    }
}

/// The better of two with the same range, at a typical step. The first wins a tie.
#[inline(always)]
fn better<S: Simd>(a: &Coded<S>, b: &Coded<S>) -> Coded<S> {
    let is_better = ((b.exposure - a.exposure) * (1.0 / 16.0)).simd_lt(a.misfit - b.misfit)
        & b.misfit.simd_lt(FORBIDDEN)
        | a.misfit.simd_ge(FORBIDDEN);
    Coded {
        misfit: is_better.select(b.misfit, a.misfit),
        exposure: is_better.select(b.exposure, a.exposure),
        number: is_better.select(b.number, a.number),
    }
}

#[inline(always)]
fn best_of_classes<S: Simd>(modes: &[Coded<S>; 9]) -> [Coded<S>; 4] {
    let of_three =
        each!(i in 2 => better(&better(&modes[3 * i + 1], &modes[3 * i + 2]), &modes[3 * i + 3]));
    [modes[0], of_three[0], of_three[1], better(&modes[7], &modes[8])]
}

/// Finds the best coding of each size. With partitions, `choices` gets a byte for each, with two
/// bits for its mode within each class.
#[inline(always)]
pub(super) fn find_codings<S: Simd>(
    ends: &[Ends<S>],
    counts: &[Float<S>; 4],
    choices: &mut Int<S>,
    sizes: &mut Codings<S>,
) {
    let mut shared = mode_losses::<S>(&ends[0], counts[0]);
    if ends.len() > 1 {
        *choices = find_mixed::<S>(ends, counts, &mut shared, sizes);
    }
    for (size, best) in sizes.iter_mut().zip(best_of_classes(&shared)) {
        *size = Coded { number: best.number + SHARED as i32, ..best };
    }
}

// CPU only.

/// Fills in the mixed sizes, and adds the other partitions to what the first loses in `shared`.
#[inline(always)]
fn find_mixed<S: Simd>(
    ends: &[Ends<S>],
    counts: &[Float<S>; 4],
    shared: &mut [Coded<S>; 9],
    sizes: &mut [Coded<S>; SIZES],
) -> Int<S> {
    let simd = counts[0].token();
    let nothing =
        Coded::<S> { misfit: float(simd, 0.0), exposure: float(simd, 0.0), number: int(simd, 0) };
    sizes.fill(Coded { misfit: float(simd, FORBIDDEN), ..nothing });
    let (mut classes, mut choices) = ([[nothing; 4]; 4], int(simd, 0));
    for (part, ends) in ends.iter().enumerate() {
        let mut modes = *shared;
        if part > 0 {
            modes = mode_losses::<S>(ends, counts[part]);
            *shared = each!(i in 9 => add_losses(&modes[i], &shared[i]));
        }
        classes[part] = best_of_classes(&modes);
        for class in 0..4 {
            choices |= (classes[part][class].number & 3) << (8 * part + 2 * class) as u32;
        }
    }
    let parts = ends.len() as u32;
    for lower in 0..3 {
        // Where all have the higher class, the next lower class has the same coding.
        for higher in 0..(1 << parts) - u32::from(lower < 2) {
            let coding = 16 * lower + higher;
            let Some(size) = sizes.get_mut(coding_size(coding, parts)) else { continue };
            let mut sum = Coded { number: int(simd, coding as i32), ..nothing };
            for (part, classes) in classes[..ends.len()].iter().enumerate() {
                sum = add_losses(&sum, &classes[(lower + (higher >> part & 1)) as usize]);
            }
            *size = better(size, &sum);
        }
    }
    choices
}
