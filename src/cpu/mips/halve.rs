//! The fast path of the box filter, where each new texel is the mean of 2×2 old ones. It does
//! nearly all the work for most mip chains, and gives the bytes of the separable filter.
//!
//! A group is four vectors of texels from each of two rows. Each step of the filter is a long chain
//! of dependent instructions, so several groups take each step in turn.

use fearless_simd::prelude::*;

use super::curve::{estimate, estimate_scale, from_light};
use super::space::{normalize_vector, read, texels_to_light, word_order};
use crate::cpu::bytes::{dot_words, store_unzipped};
use crate::cpu::lanes::{Float, Int, MAX_LANES, Short, float, int, lanes_of, rgb, short, stage};
use crate::format::mips::{Curve, FilterSpace, Weight};

/// How many groups are filtered together.
const BATCH: usize = 8;

/// The sums over a 2×2 square, in each lane.
#[derive(Clone, Copy)]
struct Squares<S: Simd> {
    light: [Int<S>; 3],
    weight: Int<S>,
    alpha: Int<S>,
}

/// Fills rows of `width` new texels, each from the two source rows that `pair` gives for its number.
/// The weight is not [`Weight::Premultiplied`].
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
                let zero = int(simd, 0);
                let mut sums =
                    [[Squares { light: [zero; 3], weight: zero, alpha: zero }; 2]; BATCH];
                for (number, out) in out.chunks_mut(4 * width).enumerate() {
                    row(simd, (Curve::$curve, by_alpha), pair(number), &mut sums, out);
                }
            })
        };
    }
    match curve {
        Curve::Linear => with_curve!(Linear),
        Curve::Srgb => with_curve!(Srgb),
        Curve::Normal => with_curve!(Normal),
        Curve::NormalXy => with_curve!(NormalXy),
    }
}

#[inline(always)]
fn row<S: Simd>(
    simd: S,
    (curve, by_alpha): (Curve, bool),
    [top, bottom]: [&[u8]; 2],
    sums: &mut [[Squares<S>; 2]; BATCH],
    out: &mut [u8],
) {
    let (len, is_srgb) = (2 * S::u8s::LEN, curve == Curve::Srgb);
    let order = word_order(simd);
    let is_vector = matches!(curve, Curve::Normal | Curve::NormalXy);
    let pairs = top.chunks(2 * BATCH * len).zip(bottom.chunks(2 * BATCH * len));
    for ((top, bottom), out) in pairs.zip(out.chunks_mut(BATCH * len)) {
        let mut varied = 0;
        for (i, (sums, out)) in sums.iter_mut().zip(out.chunks_mut(len)).enumerate() {
            let (top, bottom) = (
                read::<S, 4>(simd, &top[2 * i * len..]),
                read::<S, 4>(simd, &bottom[2 * i * len..]),
            );
            if !is_vector && is_solid::<S>(&top, &bottom) && out.len() == len {
                top[0].store_slice(&mut out[..len / 2]);
                top[0].store_slice(&mut out[len / 2..]);
                continue;
            }
            varied |= 1 << i;
            sums[0] = sum_squares::<S>(
                (curve, by_alpha),
                order,
                [top[0], top[1]],
                [bottom[0], bottom[1]],
            );
            sums[1] = sum_squares::<S>(
                (curve, by_alpha),
                order,
                [top[2], top[3]],
                [bottom[2], bottom[3]],
            );
        }
        let mut estimates = [[short(simd, 0); 3]; BATCH];
        for i in lanes_of(if is_vector { 0 } else { varied }) {
            let [left, right] = &sums[i];
            let one = float(simd, estimate_scale(is_srgb));
            let inverses: [Float<S>; 2] = [
                one / left.weight.to_float::<Float<S>>(),
                one / right.weight.to_float::<Float<S>>(),
            ];
            estimates[i] = rgb!(c => {
                let lights = [inverses[0] * left.light[c].to_float::<Float<S>>(), inverses[1] * right.light[c].to_float::<Float<S>>()];
                estimate::<S>(lights, is_srgb)
            });
        }
        for i in lanes_of(varied) {
            let [left, right] = &sums[i];
            let color = if is_vector {
                let left = normalize_vector::<S>(rgb!(c => left.light[c] >> 2));
                let right = normalize_vector::<S>(rgb!(c => right.light[c] >> 2));
                rgb!(c => [left[c], right[c]])
            } else {
                let weights = [left.weight, right.weight];
                rgb!(c => from_light::<S>([left.light[c], right.light[c]], weights, estimates[i][c], is_srgb))
            };
            write::<S>(color, [left.alpha, right.alpha], &mut out[i * len..]);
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
    (curve, by_alpha): (Curve, bool),
    order: S::u8s,
    top: [S::u8s; 2],
    bottom: [S::u8s; 2],
) -> Squares<S> {
    let space = FilterSpace { curve, weight: Weight::Alpha };
    let (top, bottom) =
        (texels_to_light::<S>(space, top, order), texels_to_light::<S>(space, bottom, order));
    let (simd, ones) = (top.alpha.token(), short(top.alpha.token(), 1));
    let alpha: Int<S> = dot_words::<S>(top.alpha + bottom.alpha, ones).bitcast();
    let (weights, weight) = if by_alpha {
        // Where all four are invisible, each weighs 1.
        let invisible = alpha.simd_eq(0).to_vector();
        let words: Short<S> = invisible.bitcast();
        ([top.alpha - words, bottom.alpha - words], alpha | invisible & 4)
    } else {
        ([ones; 2], int(simd, 4))
    };
    let light = rgb!(c => {
        let upper: Int<S> = dot_words::<S>(top.light[c], weights[0]).bitcast();
        upper + dot_words::<S>(bottom.light[c], weights[1]).bitcast::<Int<S>>()
    });
    Squares { light, weight, alpha }
}

/// Writes two vectors of texels, or as many as fit. `alpha` is the sum of four.
#[inline(always)]
fn write<S: Simd>(color: [[Int<S>; 2]; 3], alpha: [Int<S>; 2], out: &mut [u8]) {
    let (len, mut texels) = (S::u8s::LEN, alpha);
    for (i, texels) in texels.iter_mut().enumerate() {
        // Halves round to even.
        let alpha = (alpha[i] + (alpha[i] >> 2 & 1) + 1) >> 2;
        *texels = color[0][i] | color[1][i] << 8 | color[2][i] << 16 | alpha << 24;
    }
    if let Some(whole) = out.get_mut(..2 * len) {
        store_unzipped::<S>(texels[0].bitcast(), &mut whole[..len]);
        return store_unzipped::<S>(texels[1].bitcast(), &mut whole[len..]);
    }
    let mut spare = [0; 4 * MAX_LANES];
    store_unzipped::<S>(texels[0].bitcast(), &mut spare[..len]);
    store_unzipped::<S>(texels[1].bitcast(), &mut spare[len..]);
    out.copy_from_slice(&spare[..out.len()]);
}
