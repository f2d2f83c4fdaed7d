//! The fast path of the box filter, where each new texel is the mean of 2×2 old ones. It does
//! nearly all the work for most mip chains, and gives the bytes of the separable filter.
//!
//! A group is four vectors of texels from each of two rows. Each step of the filter is a long chain
//! of dependent instructions, so several groups take each step in turn.

use fearless_simd::prelude::*;

use super::curve::{estimate, estimate_key, from_light, threshold, to_light};
use super::space::{normalize_vector, read, texels_to_light, word_order};
use crate::cpu::bytes::{dot_words, store_unzipped};
use crate::cpu::lanes::{Int, MAX_LANES, Short, int, rgb, short, stage};
use crate::format::mips::{Curve, FilterSpace, Weight};

/// How many groups are filtered together.
const BATCH: usize = 8;

/// What is passed from step to step, for each group that is not one solid colour.
struct Batch<S: Simd> {
    /// Red, green and blue of the group's top left, bottom left, top right and bottom right.
    lights: [[[Short<S>; 3]; 4]; BATCH],
    alphas: [[Short<S>; 4]; BATCH],
    /// Of the group's left and right.
    sums: [[Squares<S>; 2]; BATCH],
    /// For red, green and blue, an estimate of the value and the threshold above it.
    guesses: [[[Short<S>; 2]; 3]; BATCH],
}

/// The sums over a 2×2 square, in each lane.
#[derive(Clone, Copy)]
struct Squares<S: Simd> {
    light: [Int<S>; 3],
    weight: Int<S>,
    alpha: Int<S>,
}

/// Fills rows of `width` new texels, each from the two source rows that `pair` gives for its
/// number. The weight is not [`Weight::Premultiplied`].
#[inline(always)]
pub(super) fn rows<'a, S: Simd>(
    simd: S,
    FilterSpace { curve, weight }: FilterSpace,
    pair: impl Fn(usize) -> [&'a [u8]; 2],
    width: usize,
    out: &mut [u8],
) {
    let by_alpha = weight == Weight::Alpha;
    // Each curve gets a loop of its own.
    macro_rules! with_curve {
        ($curve:ident) => {
            stage!(simd, {
                let mut batch = Batch::new(simd);
                for (number, out) in out.chunks_mut(4 * width).enumerate() {
                    row(simd, (Curve::$curve, by_alpha), pair(number), &mut batch, out);
                }
            })
        };
    }
    match curve {
        Curve::Linear => with_curve!(Linear),
        Curve::Srgb => with_curve!(Srgb),
        Curve::Normal => with_curve!(Normal),
        Curve::NormalXy => with_curve!(NormalXy),
        Curve::Half => unreachable!("floats have a filter of their own"),
    }
}

#[inline(always)]
fn row<S: Simd>(
    simd: S,
    (curve, by_alpha): (Curve, bool),
    [top, bottom]: [&[u8]; 2],
    batch: &mut Batch<S>,
    out: &mut [u8],
) {
    let (len, is_srgb) = (2 * S::u8s::LEN, curve == Curve::Srgb);
    let order = word_order(simd);
    let is_vector = matches!(curve, Curve::Normal | Curve::NormalXy);
    // The sRGB curve is a step of its own.
    let space =
        FilterSpace { curve: if is_srgb { Curve::Linear } else { curve }, weight: Weight::Alpha };
    let pairs = top.chunks_exact(2 * len).zip(bottom.chunks_exact(2 * len));
    let mut groups = (0..).step_by(len).zip(pairs);
    loop {
        let (mut places, mut count) = ([0; BATCH], 0);
        for (place, (top, bottom)) in groups.by_ref() {
            let rows = [read::<S, 4>(simd, top), read::<S, 4>(simd, bottom)];
            if !is_vector && is_solid::<S>(&rows[0], &rows[1]) {
                let out = &mut out[place..place + len];
                rows[0][0].store_slice(&mut out[..len / 2]);
                rows[0][0].store_slice(&mut out[len / 2..]);
                continue;
            }
            batch.put(count, space, rows, order);
            (places[count], count) = (place, count + 1);
            if count == BATCH {
                break;
            }
        }
        let (is_last, whole) = (count < BATCH, out.len() / len * len);
        if is_last && whole < out.len() {
            batch.put(
                count,
                space,
                [read::<S, 4>(simd, &top[2 * whole..]), read::<S, 4>(simd, &bottom[2 * whole..])],
                order,
            );
            (places[count], count) = (whole, count + 1);
        }
        if is_srgb {
            for light in batch.lights[..count].as_flattened_mut() {
                *light = rgb!(c => to_light::<S>(light[c], true));
            }
        }
        for i in 0..count {
            let ([a, b, c, d], alpha) = (batch.lights[i], batch.alphas[i]);
            let left = sum_squares::<S>(by_alpha, [a, b], [alpha[0], alpha[1]]);
            let right = sum_squares::<S>(by_alpha, [c, d], [alpha[2], alpha[3]]);
            batch.sums[i] = [left, right];
            for (c, guess) in batch.guesses[i].iter_mut().enumerate().filter(|_| !is_vector) {
                guess[0] = estimate_key::<S>(
                    [left.light[c], right.light[c]],
                    [left.weight, right.weight],
                    is_srgb,
                );
            }
        }
        let guesses = batch.guesses[..if is_vector { 0 } else { count }].as_flattened_mut();
        for [key, _] in &mut *guesses {
            *key = estimate::<S>(*key, is_srgb);
        }
        for [below, next] in guesses {
            *next = threshold::<S>(*below, is_srgb);
        }
        for ((&place, [left, right]), guesses) in
            places[..count].iter().zip(&batch.sums).zip(&batch.guesses)
        {
            let color = if is_vector {
                let left = normalize_vector::<S>(rgb!(c => left.light[c] >> 2));
                let right = normalize_vector::<S>(rgb!(c => right.light[c] >> 2));
                rgb!(c => (left[c] | right[c] << 16).bitcast())
            } else {
                rgb!(c => from_light::<S>([left.light[c], right.light[c]], [left.weight, right.weight], guesses[c]))
            };
            write::<S>(color, [left.alpha, right.alpha], &mut out[place..]);
        }
        if is_last {
            return;
        }
    }
}

impl<S: Simd> Batch<S> {
    /// Separates the channels of a group's two rows. `order` is from [`word_order`].
    #[inline(always)]
    fn put(&mut self, at: usize, space: FilterSpace, rows: [[S::u8s; 4]; 2], order: S::u8s) {
        for corner in 0..4 {
            let (row, left) = (&rows[corner % 2], corner / 2 * 2);
            let converted = texels_to_light::<S>(space, [row[left], row[left + 1]], order);
            (self.lights[at][corner], self.alphas[at][corner]) = (converted.light, converted.alpha);
        }
    }

    #[inline(always)]
    fn new(simd: S) -> Self {
        let (zero, wide) = (short(simd, 0), int(simd, 0));
        Self {
            lights: [[[zero; 3]; 4]; BATCH],
            alphas: [[zero; 4]; BATCH],
            sums: [[Squares { light: [wide; 3], weight: wide, alpha: wide }; 2]; BATCH],
            guesses: [[[zero; 2]; 3]; BATCH],
        }
    }
}

#[inline(always)]
fn is_solid<S: Simd>(top: &[S::u8s; 4], bottom: &[S::u8s; 4]) -> bool {
    let first: S::u8s = int(top[0].token(), top[0].bitcast::<Int<S>>()[0]).bitcast();
    let mut differ = bottom[3] ^ first;
    if differ.simd_ne(0).any_true() {
        return false;
    }
    for i in 0..4 {
        differ = differ.max(top[i] ^ first).max(bottom[i] ^ first);
    }
    differ.simd_eq(0).all_true()
}

/// With one channel in each vector, a dot product of 16-bit words weights and adds two neighbours.
#[inline(always)]
fn sum_squares<S: Simd>(
    by_alpha: bool,
    lights: [[Short<S>; 3]; 2],
    [top, bottom]: [Short<S>; 2],
) -> Squares<S> {
    let (simd, ones) = (top.token(), short(top.token(), 1));
    let alpha: Int<S> = dot_words::<S>(top + bottom, ones).bitcast();
    let (weights, weight) = if by_alpha {
        // Where all four are invisible, each weighs 1.
        let invisible = alpha.simd_eq(0).to_vector();
        let words: Short<S> = invisible.bitcast();
        ([top - words, bottom - words], alpha | invisible & 4)
    } else {
        ([ones; 2], int(simd, 4))
    };
    let light = rgb!(c => {
        let upper: Int<S> = dot_words::<S>(lights[0][c], weights[0]).bitcast();
        upper + dot_words::<S>(lights[1][c], weights[1]).bitcast::<Int<S>>()
    });
    Squares { light, weight, alpha }
}

/// Writes two vectors of texels, or as many as fit. Their colours are in alternate lanes, and
/// `alpha` is the sum of four.
#[inline(always)]
fn write<S: Simd>(color: [Short<S>; 3], alpha: [Int<S>; 2], out: &mut [u8]) {
    let (len, alpha): (_, Short<S>) = (S::u8s::LEN, (alpha[0] | alpha[1] << 16).bitcast());
    // Halves round to even.
    let alpha = (alpha + (alpha >> 2 & 1) + 1) >> 2;
    let (rg, ba): (Int<S>, Int<S>) =
        ((color[0] | color[1] << 8).bitcast(), (color[2] | alpha << 8).bitcast());
    let texels = [rg & 0xffff | ba << 16, (rg.cast_unsigned() >> 16).cast_signed() | ba & !0xffff];
    if let Some(whole) = out.get_mut(..2 * len) {
        store_unzipped::<S>(texels[0].bitcast(), &mut whole[..len]);
        return store_unzipped::<S>(texels[1].bitcast(), &mut whole[len..]);
    }
    let mut spare = [0; 4 * MAX_LANES];
    store_unzipped::<S>(texels[0].bitcast(), &mut spare[..len]);
    store_unzipped::<S>(texels[1].bitcast(), &mut spare[len..]);
    out.copy_from_slice(&spare[..out.len()]);
}
