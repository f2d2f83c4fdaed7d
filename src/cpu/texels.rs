//! Transposes blocks into planes with one block in each lane, and prepares the texels for fitting.

use fearless_simd::prelude::*;

use super::bytes::{high_byte, low_byte, unpack_16, unpack_32, unpack_64};
use super::exact::shift_down;
use super::lanes::{Short, stage};
use crate::format::Prepare;

/// A value for each of the 16 texels.
pub(super) type Plane<S> = [Short<S>; 16];
/// The planes `red | green << 8` and `blue | alpha << 8`.
pub(super) type Texels<S> = [Plane<S>; 2];

/// Fills `texels` from four rows that each hold 16 bytes for every lane. `lanes::lane_of` says
/// which lane a block gets.
#[inline(always)]
pub(super) fn load_texels<S: Simd>(simd: S, rows: [&[u8]; 4], texels: &mut Texels<S>) {
    let len = S::u8s::LEN;
    for (y, row) in rows.iter().enumerate() {
        let row = &row[..8 * len];
        let mut v = [texels[0][0]; 8];
        for (i, v) in v.iter_mut().enumerate() {
            *v = S::u8s::from_slice(simd, &row[i * len..][..len]).bitcast();
        }
        // An 8×8 transpose of 16-bit words, within each 128 bits.
        let (a, b) = (unpack_16::<S>(v[0], v[1]), unpack_16::<S>(v[2], v[3]));
        let (c, d) = (unpack_16::<S>(v[4], v[5]), unpack_16::<S>(v[6], v[7]));
        for half in 0..2 {
            let (left, right) =
                (unpack_32::<S>(a[half], b[half]), unpack_32::<S>(c[half], d[half]));
            for x in 0..2 {
                let at = 4 * y + 2 * half + x;
                [texels[0][at], texels[1][at]] = unpack_64::<S>(left[x], right[x]);
            }
        }
    }
}

/// Changes the texels as the format requires before they are fitted.
#[inline(always)]
pub(super) fn prepare<S: Simd>(simd: S, how: Prepare, texels: &mut Texels<S>) {
    match how {
        Prepare::Nothing => {}
        Prepare::Premultiply => stage!(simd, premultiply::<S>(texels)),
        Prepare::RedToAlpha { keep, set } => {
            stage!(simd, move_red_to_alpha::<S>(keep, set, texels))
        }
    }
}

/// Replaces each colour value `c` with `(c * alpha + 127) / 255`.
#[inline(always)]
fn premultiply<S: Simd>([rg, ba]: &mut Texels<S>) {
    if pair_bounds::<S>(ba)[1].0.simd_eq(255).all_true() {
        return;
    }
    for (rg, ba) in rg.iter_mut().zip(ba) {
        let alpha = high_byte::<S>(*ba);
        let mut color = [low_byte::<S>(*rg), high_byte::<S>(*rg), low_byte::<S>(*ba)];
        for value in &mut color {
            // The shifts divide exactly for any product of two bytes.
            let x = *value * alpha + 128;
            *value = shift_down::<S>(x + shift_down::<S>(x, 8), 8);
        }
        (*rg, *ba) = (color[0] | color[1] << 8, color[2] | alpha << 8);
    }
}

/// The swizzle of the normal-map formats. See [`Prepare::RedToAlpha`].
#[inline(always)]
fn move_red_to_alpha<S: Simd>(keep: u32, set: u32, [rg, ba]: &mut Texels<S>) {
    for (rg, ba) in rg.iter_mut().zip(ba) {
        *ba = *ba & (keep >> 16) as i16 | (set >> 16) as i16 | *rg << 8;
        *rg = *rg & keep as i16 | set as i16;
    }
}

// CPU only.

/// The least and the greatest value.
pub(super) type Bounds<S> = (Short<S>, Short<S>);

/// A block in each lane, ready to be fitted.
#[derive(Clone, Copy)]
pub(super) struct Group<S: Simd> {
    pub texels: Texels<S>,
    /// Of red, green, blue and alpha.
    pub bounds: [Bounds<S>; 4],
}

/// One channel of the texels: 0 for red, up to 3 for alpha.
#[inline(always)]
pub(super) fn channel<S: Simd>(texels: &Texels<S>, channel: usize) -> Plane<S> {
    let mut plane = texels[channel / 2];
    if channel.is_multiple_of(2) {
        for value in &mut plane {
            *value = low_byte::<S>(*value);
        }
    } else {
        for value in &mut plane {
            *value = high_byte::<S>(*value);
        }
    }
    plane
}

#[inline(always)]
pub(super) fn bounds<S: Simd>(plane: &Plane<S>) -> Bounds<S> {
    let (mut low, mut high) = (plane[0], plane[0]);
    for &value in &plane[1..] {
        (low, high) = (low.min(value), high.max(value));
    }
    (low, high)
}

/// The bounds of red, green, blue and alpha.
#[inline(always)]
pub(super) fn channel_bounds<S: Simd>([rg, ba]: &Texels<S>) -> [Bounds<S>; 4] {
    let ([red, green], [blue, alpha]) = (pair_bounds::<S>(rg), pair_bounds::<S>(ba));
    [red, green, blue, alpha]
}

/// The bounds of the low bytes, and those of the high bytes.
#[inline(always)]
fn pair_bounds<S: Simd>(plane: &Plane<S>) -> [Bounds<S>; 2] {
    let mut low: S::u8s = plane[0].bitcast();
    let mut high = low;
    for value in &plane[1..] {
        let value: S::u8s = value.bitcast();
        (low, high) = (low.min(value), high.max(value));
    }
    let (low, high): Bounds<S> = (low.bitcast(), high.bitcast());
    [(low_byte::<S>(low), low_byte::<S>(high)), (high_byte::<S>(low), high_byte::<S>(high))]
}
