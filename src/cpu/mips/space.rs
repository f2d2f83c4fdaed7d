//! Converts texels to the space in which they are filtered, and back. In that space colour is
//! linear and multiplied by its weight, so a filter can simply add texels up.

use fearless_simd::prelude::*;

use super::curve::{LINEAR_WHITE, SRGB_WHITE, from_whole_light, to_light};
use crate::cpu::bytes::{dot_wide, half, high_byte, join_halves, low_byte, unpack_64};
use crate::cpu::exact::divide;
use crate::cpu::lanes::{Float, Int, MAX_LANES, Short, float, int, rgb, short};
use crate::format::mips::{Curve, FilterSpace, Weight};

/// Five planes: the light of red, green and blue times 64 times the weight, then the weight times
/// 2²¹, and then alpha times 2²¹. The largest is below 2²⁹, which leaves room for a filter's
/// overshoot along three axes.
pub(super) type Sums<S> = [Int<S>; PLANES];
pub(super) const PLANES: usize = 5;

/// Below this summed weight, which is 1/64 of alpha 1, texels count as invisible.
pub(super) const FAINTEST: i32 = 1 << 15;
/// The light of a vector's component that is 0.
const ZERO: i32 = LINEAR_WHITE / 2;

/// Evaluates an expression for each half of the lanes, and joins the results.
macro_rules! per_half {
    ($which:ident => $value:expr) => {
        join_halves::<S>([
            {
                let $which = 0;
                $value
            },
            {
                let $which = 1;
                $value
            },
        ])
    };
}

/// What a filter multiplies and adds, for two vectors of texels. Each is a [`half`] of the lanes.
#[derive(Clone, Copy)]
pub(super) struct Lights<S: Simd> {
    pub light: [Short<S>; 3],
    pub weight: Short<S>,
    pub alpha: Short<S>,
}

/// `order` is from [`word_order`].
#[inline(always)]
pub(super) fn texels_to_light<S: Simd>(
    space: FilterSpace,
    [a, b]: [S::u8s; 2],
    order: S::u8s,
) -> Lights<S> {
    let simd = a.token();
    let (a, b) = (a.swizzle_dyn_within_blocks(order), b.swizzle_dyn_within_blocks(order));
    let [rg, ba] = unpack_64::<S>(a.bitcast(), b.bitcast());
    let (mut color, alpha) =
        ([low_byte::<S>(rg), high_byte::<S>(rg), low_byte::<S>(ba)], high_byte::<S>(ba));
    let mut weight = if space.weight == Weight::Equal { short(simd, 255) } else { alpha };
    if space.weight == Weight::Premultiplied {
        weight = alpha.max(color[0]).max(color[1]).max(color[2]);
        color = rgb!(c => per_half!(which => {
            let weight = half::<S>(weight, which);
            quotient::<S>(half::<S>(color[c], which) * 255 + (weight >> 1), weight.max(1))
        }));
    }
    let mut light = rgb!(c => to_light::<S>(color[c] << 7, space.curve == Curve::Srgb));
    if space.curve == Curve::NormalXy {
        let xy = [(color[0] << 1) - 255, (color[1] << 1) - 255];
        let squares = dot_wide::<S>(xy, xy);
        let z = per_half!(which => square_root::<S>((-squares[which] + 255 * 255).max(0) << 8));
        light[2] = (z << 2) + ZERO as i16;
    }
    Lights { light, weight, alpha }
}

/// Makes texels from their summed weight and alpha, and their mean light.
#[inline(always)]
pub(super) fn light_to_texels<S: Simd>(
    space: FilterSpace,
    [weight, alpha]: [Int<S>; 2],
    light: [Int<S>; 3],
) -> Int<S> {
    let simd = alpha.token();
    let is_srgb = space.curve == Curve::Srgb;
    let light = rgb!(c => light[c].min(if is_srgb { SRGB_WHITE } else { LINEAR_WHITE }));
    let mut color = if matches!(space.curve, Curve::Normal | Curve::NormalXy) {
        normalize_vector::<S>(light)
    } else {
        let [r, g] = from_whole_light::<S>([light[0], light[1]], is_srgb);
        [r, g, from_whole_light::<S>([light[2]; 2], is_srgb)[0]]
    };
    if space.weight == Weight::Premultiplied {
        let factor = (weight >> 14).max(0).min(LINEAR_WHITE);
        color = rgb!(c => quotient::<S>(color[c] * factor + ZERO, int(simd, LINEAR_WHITE)));
    }
    // Halves round to even.
    let alpha = (alpha >> 14).max(0).min(LINEAR_WHITE);
    let alpha = (alpha + (alpha >> 7 & 1) + 63) >> 7;
    color[0] | color[1] << 8 | color[2] << 16 | alpha << 24
}

/// Divides the sums by their weight, of which the top 16 bits count.
#[inline(always)]
pub(super) fn mean_light<S: Simd>(sums: &[Int<S>; 4]) -> [Int<S>; 3] {
    let weight = sums[3].max(FAINTEST);
    let shift = ((weight >> 15).to_float::<Float<S>>().bitcast::<Int<S>>() >> 23) - 127;
    let divisor = weight >> shift;
    let inverse = float(weight.token(), 1.0) / divisor.to_float::<Float<S>>();
    rgb!(c => {
        let sum = sums[c].max(0).min(weight) << (-shift + 15);
        let near: Int<S> = (sum.to_float::<Float<S>>() * inverse + 0.5).to_int();
        near + ((sum - near * divisor) >> 31)
    })
}

/// The 8-bit values of the unit vector in this direction.
#[inline(always)]
pub(super) fn normalize_vector<S: Simd>(light: [Int<S>; 3]) -> [Int<S>; 3] {
    let simd = light[0].token();
    let v = rgb!(c => light[c] - ZERO);
    let square = v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
    // Opposite vectors cancel to mere rounding error, so that result becomes +Z instead.
    let cancels = square.simd_lt(1 << 15);
    let length = square_root::<S>(square).max(1);
    rgb!(c => {
        let value = quotient::<S>((v[c] + length) * 255 + length, length << 1);
        cancels.select(int(simd, if c == 2 { 255 } else { 128 }), value)
    })
}

/// The square root, rounded down.
#[inline(always)]
fn square_root<S: Simd>(square: Int<S>) -> Int<S> {
    let near: Int<S> = (square.to_float::<Float<S>>().sqrt() + 0.5).to_int();
    near + ((square - near * near) >> 31)
}

// CPU only.

/// `n / d` rounded down, within the range of [`divide`].
#[inline(always)]
fn quotient<S: Simd>(n: Int<S>, d: Int<S>) -> Int<S> {
    divide::<S>(n.to_float(), d.to_float()).to_int()
}

/// Reads up to four vectors of texels, and fills any lanes past the end with 0.
#[inline(always)]
pub(super) fn read<S: Simd, const N: usize>(simd: S, rgba: &[u8]) -> [S::u8s; N] {
    let len = S::u8s::LEN;
    let mut padded;
    let rgba = if let Some(whole) = rgba.get(..N * len) {
        whole
    } else {
        padded = [0; 8 * MAX_LANES];
        padded[..rgba.len()].copy_from_slice(rgba);
        &padded[..N * len]
    };
    let mut texels = [S::u8s::splat(simd, 0); N];
    for (texels, bytes) in texels.iter_mut().zip(rgba.chunks_exact(len)) {
        *texels = S::u8s::from_slice(simd, bytes);
    }
    texels
}

/// The shuffle that puts the red and green of four texels before their blue and alpha. It is hidden
/// from the optimiser, which would replace it with three slower ones.
#[inline(always)]
pub(super) fn word_order<S: Simd>(simd: S) -> S::u8s {
    std::hint::black_box(S::u8s::from_fn(simd, |i| (i % 8 / 2 * 4 + i % 16 / 8 * 2 + i % 2) as u8))
}
