//! Loads blocks of half floats into the space in which they are fitted.
//!
//! BC6H interpolates the bits of half floats as integers, which are close to their logarithms, and
//! then scales them by 31/32. The encoder undoes that scaling, and calls the result a *level*.
//! Levels have 15 bits and a sign, so their squares would not be exact in an `f32`. A block is
//! therefore fitted relative to the middle of its range, and shifted down to 11 bits.

use fearless_simd::prelude::*;

use crate::cpu::bytes::{unpack_16, unpack_32, unpack_64};
use crate::cpu::exact::{multiply_high, scale};
use crate::cpu::lanes::{Float, Int, Short, each, rgb};
use crate::cpu::short_float::{normalizer, real, whole};

/// The level of 65,504, the largest half float.
pub(super) const TOP_LEVEL: f32 = 32767.0;

/// One channel of a block's texels, row by row.
pub(super) type Plane<S> = [Float<S>; 16];

pub(super) struct Texels<S: Simd> {
    /// `(level - center) * gain`, rounded. They are within 1,025 of 0.
    pub planes: [Plane<S>; 3],
    pub center: [Float<S>; 3],
    /// A power of two, and its reciprocal.
    pub gain: Float<S>,
    pub unit: Float<S>,
    /// The range of the widest plane.
    pub range: Float<S>,
    /// How much each channel's squared error counts, from 9 to 16.
    pub weights: [Float<S>; 3],
    pub is_signed: bool,
}

/// The least level that decodes to each half float. NaN becomes 0 and infinity the top level. In
/// the unsigned format, negative values become 0.
#[inline(always)]
fn to_level<S: Simd>(half: Short<S>, is_signed: bool) -> Short<S> {
    let size = if is_signed { half & 0x7fff } else { half.max(0) };
    let size = size.min(0x7bff) & size.simd_le(0x7c00).to_vector();
    // This adds `size / 31`, rounded up.
    let level = size + (multiply_high::<S>(size + 30, Short::<S>::splat(half.token(), 16913)) >> 3);
    if is_signed { (level ^ (half >> 15)) - (half >> 15) } else { level }
}

/// An error in a dim channel shows less than the same error, in stops, in the brightest. A channel
/// loses a sixteenth of its weight for each half stop that it is dimmer, down to 9 sixteenths.
#[inline(always)]
fn weigh_channels<S: Simd>(low: [Int<S>; 3], high: [Int<S>; 3]) -> [Float<S>; 3] {
    let peaks = rgb!(c => high[c].max(-low[c]));
    let top = peaks[0].max(peaks[1]).max(peaks[2]);
    rgb!(c => real::<S>(-((top - peaks[c]) >> 9).min(7) + 16))
}

/// Loads one of the blocks that lie side by side in four rows into each lane.
#[inline(always)]
pub(super) fn load_texels<S: Simd>(simd: S, rows: [&[Row]; 4], is_signed: bool) -> Texels<S> {
    let mut pairs = transpose(simd, rows);
    if is_signed {
        pairs = rgb!(c => each!(i in 8 => to_level::<S>(pairs[c][i], true)));
    } else {
        pairs = rgb!(c => each!(i in 8 => to_level::<S>(pairs[c][i], false)));
    }
    let bounds = rgb!(c => bound::<S>(&pairs[c]));
    let (low, high) = (rgb!(c => bounds[c][0]), rgb!(c => bounds[c][1]));
    let range = real::<S>((high[0] - low[0]).max(high[1] - low[1]).max(high[2] - low[2]));
    let gain = normalizer::<S>(range, 11).min(1.0);
    let unit = normalizer::<S>(gain * 64.0, 7);
    // The brightest value is not rounded, and the darkest is within 16 bits of the centre.
    let center =
        rgb!(c => (high[c] - ((high[c] - low[c]) >> 1 & -whole::<S>(unit))).min(low[c] + 32767));
    let factor = twice::<S>(whole::<S>(gain * 32768.0).min(32767));
    let mut planes = [[gain; 16]; 3];
    for c in 0..3 {
        for i in 0..8 {
            let pair = split::<S>(scale::<S>(pairs[c][i] - twice::<S>(center[c]), factor));
            (planes[c][2 * i], planes[c][2 * i + 1]) = (real::<S>(pair[0]), real::<S>(pair[1]));
        }
    }
    Texels {
        planes,
        center: rgb!(c => real::<S>(center[c])),
        gain,
        unit,
        range: range * gain,
        weights: weigh_channels::<S>(low, high),
        is_signed,
    }
}

// CPU only.

/// One row of a block: four texels of four half floats.
pub(super) type Row = [u8; 32];

/// The lanes of the widest [`Int`].
pub(super) const MAX_BLOCKS: usize = 16;

/// Gives each block a 32-bit lane. Element `i` of a channel has texels `2i` and `2i + 1`.
#[inline(always)]
fn transpose<S: Simd>(simd: S, rows: [&[Row]; 4]) -> [[Short<S>; 8]; 3] {
    let parts = Int::<S>::LEN / 4;
    let mut pairs = [[Short::<S>::splat(simd, 0); 8]; 3];
    for y in 0..4 {
        let row = &rows[y][..4 * parts];
        for x in 0..2 {
            let [a, b, c, d] = each!(lane in 4 => {
                let mut gathered = [[0; 16]; MAX_BLOCKS / 4];
                for part in 0..parts {
                    gathered[part].copy_from_slice(&row[4 * part + lane][16 * x..][..16]);
                }
                S::u8s::from_slice(simd, gathered[..parts].as_flattened()).bitcast::<Short<S>>()
            });
            // The first texels of two blocks, and their second ones, are interleaved by channel.
            let (near, far) = (unpack_64::<S>(a, b), unpack_64::<S>(c, d));
            let (near, far) = (unpack_16::<S>(near[0], near[1]), unpack_16::<S>(far[0], far[1]));
            let (near, far) = (unpack_32::<S>(near[0], near[1]), unpack_32::<S>(far[0], far[1]));
            [pairs[0][2 * y + x], pairs[1][2 * y + x]] = unpack_64::<S>(near[0], far[0]);
            pairs[2][2 * y + x] = unpack_64::<S>(near[1], far[1])[0];
        }
    }
    pairs
}

/// The least and the greatest of a channel's values.
#[inline(always)]
fn bound<S: Simd>(pairs: &[Short<S>; 8]) -> [Int<S>; 2] {
    let (mut low, mut high) = (pairs[0], pairs[0]);
    for &pair in &pairs[1..] {
        (low, high) = (low.min(pair), high.max(pair));
    }
    let (low, high) = (split::<S>(low), split::<S>(high));
    [low[0].min(low[1]), high[0].max(high[1])]
}

#[inline(always)]
fn split<S: Simd>(pair: Short<S>) -> [Int<S>; 2] {
    let pair: Int<S> = pair.bitcast();
    [pair << 16 >> 16, pair >> 16]
}

#[inline(always)]
fn twice<S: Simd>(value: Int<S>) -> Short<S> {
    (value & 0xffff | value << 16).bitcast()
}
