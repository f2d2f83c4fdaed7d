//! Transposes blocks into planes with one block in each lane, and prepares the texels for fitting.

use fearless_simd::prelude::*;

use super::exact::shift_down;
use super::lanes::{Short, short, stage};
use crate::format::Prepare;

/// One channel of the 16 texels.
pub(super) type Plane<S> = [Short<S>; 16];
/// Red, green, blue and alpha.
pub(super) type Texels<S> = [Plane<S>; 4];

/// Fills `texels` from four rows that each hold 16 bytes for every lane. Only the first
/// `channels` are guaranteed to be filled.
#[inline(always)]
pub(super) fn load_texels<S: Simd>(
    simd: S,
    rows: [&[u8]; 4],
    channels: usize,
    texels: &mut Texels<S>,
) {
    for (y, row) in rows.iter().enumerate() {
        let (left, right) = row[..16 * Short::<S>::LEN].split_at(8 * Short::<S>::LEN);
        let (left, right) = (columns(simd, left), columns(simd, right));
        for x in 0..4 {
            let (rg, ba) =
                left[x].bitcast::<Short<S>>().deinterleave(right[x].bitcast::<Short<S>>());
            texels[0][4 * y + x] = rg & 255;
            if channels > 1 {
                texels[1][4 * y + x] = shift_down::<S>(rg, 8);
            }
            if channels > 2 {
                texels[2][4 * y + x] = ba & 255;
                texels[3][4 * y + x] = shift_down::<S>(ba, 8);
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
            stage!(simd, move_red_to_alpha(simd, keep, set, texels))
        }
    }
}

/// Replaces each colour value `c` with `(c * alpha + 127) / 255`.
#[inline(always)]
fn premultiply<S: Simd>([color @ .., alpha]: &mut Texels<S>) {
    if bounds::<S>(alpha).0.simd_eq(255).all_true() {
        return;
    }
    for (i, &alpha) in alpha.iter().enumerate() {
        for plane in &mut *color {
            // The shifts divide exactly for any product of two bytes.
            let x = plane[i] * alpha + 128;
            plane[i] = shift_down::<S>(x + shift_down::<S>(x, 8), 8);
        }
    }
}

/// The swizzle of the normal-map formats. See [`Prepare::RedToAlpha`].
#[inline(always)]
fn move_red_to_alpha<S: Simd>(simd: S, keep: u32, set: u32, [color @ .., alpha]: &mut Texels<S>) {
    *alpha = color[0];
    for (c, plane) in color.iter_mut().enumerate() {
        if keep.to_le_bytes()[c] == 0 {
            *plane = [short(simd, set.to_le_bytes()[c].into()); 16];
        }
    }
}

// CPU only.

/// Deinterleaves four vectors of texels, so that vector `x` holds column `x` of each block.
#[inline(always)]
fn columns<S: Simd>(simd: S, row: &[u8]) -> [S::u32s; 4] {
    let len = S::u8s::LEN;
    let mut v = [S::u32s::splat(simd, 0); 4];
    for (i, v) in v.iter_mut().enumerate() {
        *v = S::u8s::from_slice(simd, &row[i * len..][..len]).bitcast();
    }
    let ((even0, odd0), (even1, odd1)) = (v[0].deinterleave(v[1]), v[2].deinterleave(v[3]));
    let ((x0, x2), (x1, x3)) = (even0.deinterleave(even1), odd0.deinterleave(odd1));
    [x0, x1, x2, x3]
}

/// The least and the greatest value.
#[inline(always)]
pub(super) fn bounds<S: Simd>(plane: &Plane<S>) -> (Short<S>, Short<S>) {
    let (mut low, mut high) = (plane[0], plane[0]);
    for &value in &plane[1..] {
        (low, high) = (low.min(value), high.max(value));
    }
    (low, high)
}
