//! A part as a line: two endpoints, and for each texel a level between them.
//!
//! Every part that is refitted has this form, so the fits need not know the format.

use fearless_simd::prelude::*;

use super::kind::Kind;
use super::plane::{Plane, Planes, filled};
use crate::format::rdo::Part;
use crate::format::uastc::modes::WEIGHT_FACTORS;

/// Negative levels are the fixed palette entries. This one is 0 in every channel, and -2 is 255.
pub(super) const BLACK: f32 = -1.0;
/// The bias that rounds to nearest. An interpolated value is either exactly on a tie or at least
/// 1/64 below one, so with the extra 1/256 no float error can change the result.
const ROUNDING: f32 = 0.5 + 1.0 / 256.0;
/// The value of [`Line::lone`] where all channels share their levels.
pub(super) const NO_CHANNEL: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Line<S: Simd> {
    /// Both endpoints, widened to 8 bits.
    pub ends: [[i32; 4]; 2],
    /// The bits that each channel of an endpoint is stored in.
    pub precision: [i32; 4],
    /// Whether the channels of an endpoint all have the same lowest bit.
    pub has_parity: bool,
    /// From 0 at the first endpoint to `tops` at the second. The second plane is for `lone`.
    pub levels: [Plane<S>; 2],
    pub tops: [i32; 2],
    /// The channel that has levels of its own.
    pub lone: usize,
    /// In UASTC, the block's lowest bits, with its mode and its hints.
    pub head: u32,
    pub is_srgb: bool,
}

/// The texels that a line decodes to.
#[inline(always)]
pub(super) fn draw<S: Simd, K: Kind>(line: &Line<S>) -> Planes<S> {
    let simd = line.levels[0].token();
    let mut weights = [level_weights::<S, K>(line.levels[0], line.tops[0]); 2];
    if K::PART.is_whole() {
        weights[1] = level_weights::<S, K>(line.levels[1], line.tops[1]);
    }
    let mut texels = [filled(simd, 0.0); 4];
    for c in 0..K::CHANNELS {
        let (start, span) = (line.ends[0][c], line.ends[1][c] - line.ends[0][c]);
        let weights = weights[line.plane_of::<K>(c)];
        texels[c] = if K::PART == Part::Uastc && !line.is_srgb {
            // ASTC's linear rule widens the endpoints to 16 bits, and keeps the top byte.
            weights.mul_add(span as f32, start as f32).mul_add(257.0 / 256.0, 1.0 / 512.0).floor()
        } else {
            weights.mul_add(span as f32, start as f32 + ROUNDING).floor()
        };
        if line.has_holes::<K>() {
            let fixed = line.levels[0].mul_add(-255.0, -255.0);
            texels[c] = line.levels[0].simd_lt(0.0).select(fixed, texels[c]);
        }
    }
    if K::PUNCH_THROUGH {
        texels[3] = line.levels[0].mul_add(255.0, 255.0).min(255.0);
    }
    texels
}

/// The share of the second endpoint. BC7 rounds it to 64ths. UASTC repeats the level's bits to make
/// six, and skips 32.
#[inline(always)]
fn level_weights<S: Simd, K: Kind>(levels: Plane<S>, top: i32) -> Plane<S> {
    if K::PART == Part::Uastc {
        let factor = WEIGHT_FACTORS[top.count_ones() as usize] as f32 / 16.0;
        let repeated = (levels * factor).floor();
        return (repeated + (repeated * (1.0 / 32.0)).floor()) * (1.0 / 64.0);
    }
    let weights = levels * (1.0 / top as f32);
    if K::PART == Part::Bc7 { weights.mul_add(64.0, 0.5).floor() * (1.0 / 64.0) } else { weights }
}

/// Whether a whole block's line can be packed. Texel 0 is the anchor, so its levels have no top bit.
#[inline(always)]
pub(super) fn is_anchored<S: Simd>(line: &Line<S>) -> bool {
    2.0 * line.levels[0][0] < line.tops[0] as f32 && 2.0 * line.levels[1][0] < line.tops[1] as f32
}

/// Widens a value to 8 bits by repeating its top bits.
#[inline(always)]
pub(super) fn widen_end(value: i32, bits: i32) -> i32 {
    let top = value << (8 - bits);
    top | top >> bits
}

/// Converts DXT indices to levels. Index 0 is level 0, index 1 is level `top`, and the next ones
/// lie between those. Indices above `top` are fixed palette entries, and get negative levels.
#[inline(always)]
pub(super) fn levels_of<S: Simd>(indices: Plane<S>, top: i32) -> Plane<S> {
    let simd = indices.token();
    let top = top as f32;
    let levels = indices.simd_eq(1.0).select(filled(simd, top), (indices - 1.0).max(0.0));
    indices.simd_gt(top).select(filled(simd, top) - indices, levels)
}

/// The reverse of [`levels_of`].
#[inline(always)]
pub(super) fn indices_of<S: Simd>(levels: Plane<S>, top: i32) -> Plane<S> {
    let simd = levels.token();
    let top = top as f32;
    let indices = levels.simd_eq(top).select(filled(simd, 1.0), levels + levels.min(1.0));
    levels.simd_lt(0.0).select(filled(simd, top) - levels, indices)
}

// CPU only.

impl<S: Simd> Line<S> {
    /// A line whose channels share their levels.
    #[inline(always)]
    pub fn new(ends: [[i32; 4]; 2], precision: [i32; 4], levels: Plane<S>, top: i32) -> Self {
        let (levels, tops) = ([levels; 2], [top; 2]);
        Self {
            ends,
            precision,
            has_parity: false,
            levels,
            tops,
            lone: NO_CHANNEL,
            head: 0,
            is_srgb: false,
        }
    }

    /// Whether the palette has values off the line. It saves work where it has none.
    #[inline(always)]
    pub fn has_holes<K: Kind>(&self) -> bool {
        K::HAS_HOLES && (self.tops[0] != 3 || !K::PUNCH_THROUGH)
    }

    /// Which of `levels` and `tops` a channel takes.
    #[inline(always)]
    pub fn plane_of<K: Kind>(&self, channel: usize) -> usize {
        usize::from(K::PART.is_whole() && channel == self.lone)
    }
}
