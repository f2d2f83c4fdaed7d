//! Loads blocks of half floats into the space in which they are fitted.
//!
//! BC6H interpolates the bits of half floats as integers, which are close to their logarithms, and
//! then scales them by 31/32. The encoder undoes that scaling, and calls the result a *level*.
//! Levels have 15 bits and a sign, so their squares would not be exact in an `f32`. A block is
//! therefore fitted relative to the middle of its range, and shifted to 11 bits.

use fearless_simd::prelude::*;

use crate::cpu::bytes::{unpack_32, unpack_64};
use crate::cpu::exact::{multiply_high, scale};
use crate::cpu::lanes::{Float, Int, Short, each, rgb};
use crate::cpu::pairs::{MAX_BLOCKS, Plane, both, greatest, least, upper};
use crate::cpu::short_float::{normalizer, real, whole};

/// The level of 65,504, the largest half float.
pub(super) const TOP_LEVEL: f32 = 32767.0;

pub(super) struct Texels<S: Simd> {
    /// `(level - center) * gain`, rounded. They are within 1,025 of 0.
    pub planes: [Plane<S>; 3],
    /// The same times 8.
    pub octupled: [Plane<S>; 3],
    pub center: [Float<S>; 3],
    /// A power of two, of at most 64, and its reciprocal.
    pub gain: Float<S>,
    pub unit: Float<S>,
    /// The range of the widest channel, in levels.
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
    let low = rgb!(c => upper::<S>(least::<S>(&pairs[c])));
    let high = rgb!(c => upper::<S>(greatest::<S>(&pairs[c])));
    let range = real::<S>((high[0] - low[0]).max(high[1] - low[1]).max(high[2] - low[2]));
    let gain = normalizer::<S>(range, 11).min(64.0);
    let unit = normalizer::<S>(gain * 64.0, 7);
    // The brightest value is not rounded, and the darkest is within 16 bits of the centre.
    let whole_units = -whole::<S>(unit.max(1.0));
    let center = rgb!(c => (high[c] - ((high[c] - low[c]) >> 1 & whole_units)).min(low[c] + 32767));
    let down = both::<S>(whole::<S>(gain * 32768.0).min(32767));
    let up = both::<S>(whole::<S>(gain.max(1.0)));
    let planes =
        rgb!(c => each!(i in 8 => scale::<S>(pairs[c][i] - both::<S>(center[c]), down) * up));
    Texels {
        planes,
        octupled: rgb!(c => each!(i in 8 => planes[c][i] << 3)),
        center: rgb!(c => real::<S>(center[c])),
        gain,
        unit,
        range,
        weights: weigh_channels::<S>(low, high),
        is_signed,
    }
}

// CPU only.

/// One row of a block: four texels of four half floats.
pub(super) type Row = [u8; 32];

/// Gives each block a 32-bit lane.
#[inline(always)]
fn transpose<S: Simd>(simd: S, rows: [&[Row]; 4]) -> [Plane<S>; 3] {
    let parts = Int::<S>::LEN / 4;
    let mut pairs = [[Short::<S>::splat(simd, 0); 8]; 3];
    // This interleaves the channels of the two texels in each 128 bits.
    let by_channel = S::u8s::from_fn(simd, |i| (i & 1 | (i & 2) << 2 | (i & 12) >> 1) as u8);
    for y in 0..4 {
        let row = &rows[y][..4 * parts];
        for x in 0..2 {
            let [a, b, c, d] = each!(lane in 4 => {
                let mut gathered = [[0; 16]; MAX_BLOCKS / 4];
                for part in 0..parts {
                    gathered[part].copy_from_slice(&row[4 * part + lane][16 * x..][..16]);
                }
                let bytes = S::u8s::from_slice(simd, gathered[..parts].as_flattened());
                bytes.swizzle_dyn_within_blocks(by_channel).bitcast::<Short<S>>()
            });
            let (near, far) = (unpack_32::<S>(a, b), unpack_32::<S>(c, d));
            [pairs[0][2 * y + x], pairs[1][2 * y + x]] = unpack_64::<S>(near[0], far[0]);
            pairs[2][2 * y + x] = unpack_64::<S>(near[1], far[1])[0];
        }
    }
    pairs
}

/// A whole number for each block, in both halves of its lane.
#[inline(always)]
pub(super) fn to_pair<S: Simd>(value: Float<S>) -> Short<S> {
    both::<S>(whole::<S>(value))
}
