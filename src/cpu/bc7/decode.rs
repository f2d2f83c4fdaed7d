//! Decodes a block of any mode without a branch, with one texel in each 16-bit lane.
//!
//! Neighbouring blocks differ in mode unpredictably, and a mispredicted branch costs as much as a
//! whole block. So every block runs the same instructions, and its first bits only choose the
//! shuffles and multipliers from `decode_tables.rs` that those instructions use.

use fearless_simd::{i16x16, prelude::*, u8x16, u8x32, u16x16, u32x8, u32x16};

use super::decode_indices::{load, pick, unpack_weights};
use super::decode_ops::{dot_bytes, scale};
use super::decode_tables::{Endpoints, TABLES, Tables};

/// Decodes a block into its four rows of texels.
#[inline(always)]
pub(super) fn decode_block<S: Simd>(simd: S, tables: &Tables, block: &[u8; 16]) -> [u8x16<S>; 4] {
    let (endpoints, variant) = tables.look_up(block);
    let block = u8x32::block_splat(u8x16::load_array_ref(simd, block));
    let [red_green, blue_alpha] = unpack_endpoints(block, endpoints);
    let color = unpack_weights(block, &variant.color);
    let alpha = unpack_weights(block, &variant.alpha);

    let even = load(simd, &variant.subsets);
    let odd = even | 0x0101;
    let red = interpolate(pick(red_green, even), color);
    let green = interpolate(pick(red_green, odd), color);
    let blue = interpolate(pick(blue_alpha, even), color);
    let alpha = interpolate(pick(blue_alpha, odd), alpha);

    let low: u32x8<S> = (red | green << 8).bitcast();
    let high: u32x8<S> = (blue | alpha << 8).bitcast();
    let rotation = load(simd, &variant.rotation);
    let even = pick((low & 0xffff | high << 16).bitcast(), rotation).bitcast::<u8x32<S>>().split();
    let odd = pick((low >> 16 | high & !0xffff).bitcast(), rotation).bitcast::<u8x32<S>>().split();
    [even.0, odd.0, even.1, odd.1]
}

/// Widens all endpoints to 8 bits. Both halves of the first vector have red and green of each
/// endpoint in turn, and those of the second have blue and alpha.
#[inline(always)]
fn unpack_endpoints<S: Simd>(block: u8x32<S>, how: &Endpoints) -> [u8x32<S>; 2] {
    let simd = block.token();
    let parity = pick(block, load(simd, &how.parity_picks)) & load(simd, &how.parity_masks);
    let parity = parity.min(load(simd, &how.parity_values));
    let (even, odd) = (widen(block, how, 0, parity), widen(block, how, 1, parity));
    let bytes: u8x32<S> = (even >> 8 | odd & 0xff00 | load(simd, &how.opaque)).bitcast();
    let (red_green, blue_alpha) = bytes.split();
    [u8x32::block_splat(red_green), u8x32::block_splat(blue_alpha)]
}

/// One channel of each texel, from the two endpoints in the bytes of its lane.
#[inline(always)]
fn interpolate<S: Simd>(endpoints: u16x16<S>, weights: i16x16<S>) -> i16x16<S> {
    let one_64th = i16x16::splat(weights.token(), 512);
    scale(dot_bytes(endpoints.cast_signed(), weights), one_64th)
}

// CPU only.

/// Decodes a block into its 16 RGBA8 texels.
#[inline(always)]
pub(in crate::cpu) fn decode_texels<S: Simd>(simd: S, block: &[u8; 16]) -> u32x16<S> {
    let [a, b, c, d] = decode_block(simd, &TABLES, block);
    a.combine(b).combine(c.combine(d)).bitcast()
}

/// Two channels of all endpoints, each in the high byte of a lane.
#[inline(always)]
fn widen<S: Simd>(block: u8x32<S>, how: &Endpoints, vector: usize, parity: u16x16<S>) -> u16x16<S> {
    let simd = block.token();
    let fields = pick(block, load(simd, &how.picks[vector])) * load(simd, &how.shifts[vector]);
    (fields >> 8 & load(simd, &how.masks[vector]) | parity) * load(simd, &how.repeats[vector])
}
