//! Decodes a block of any mode without a branch, as the BC7 decoder does. The endpoints have a
//! 16-bit lane for each channel, and after that each texel has one.

use fearless_simd::{i16x16, prelude::*, u8x16, u8x32, u16x16, u32x8};

use super::decode_tables::{Layout, Tables};
use crate::cpu::bc7::decode_indices::{load, pick, unpack_weights};
use crate::cpu::bc7::decode_ops::{dot_bytes, scale};

/// The half float 1, in the high half of a word.
const OPAQUE: u32 = 0x3c00 << 16;

/// Gathers the endpoints, each in the top bits of its lane. Every round moves one more bit into
/// each byte. A delta's sign is extended by picking its top bit again.
#[inline(always)]
fn unpack_header<S: Simd>(block: u8x32<S>, layout: &Layout) -> u16x16<S> {
    let simd = block.token();
    let mut bytes = u8x32::splat(simd, 0);
    for [picks, masks] in &layout.rounds {
        let bits = pick(block, load(simd, picks)) & load(simd, masks);
        bytes = bytes + bytes + bits.bitcast::<u8x32<S>>().min(1);
    }
    let firsts = pick(bytes, load(simd, &layout.first_picks));
    bytes.bitcast::<u16x16<S>>() + (firsts & load(simd, &layout.deltas))
}

/// Widens the endpoints to 16 bits. Signed ones get 32768 added.
#[inline(always)]
fn unquantize<S: Simd>(top: u16x16<S>, layout: &Layout, is_signed: bool) -> u16x16<S> {
    let (size, most) =
        if is_signed { (top.cast_signed().unsigned_abs(), 0x7fff) } else { (top, 0xffff) };
    let middle = size.simd_eq(0).select(size, size | layout.half_step);
    let is_full = size.simd_ge(layout.full[usize::from(is_signed)]);
    let wide = is_full.select(u16x16::splat(top.token(), most), middle);
    if !is_signed {
        return wide;
    }
    let sign = (top.cast_signed() >> 15).cast_unsigned();
    ((wide ^ sign) - sign) ^ 0x8000
}

/// One channel of each texel, as half floats. `picks` names the low bytes of its two endpoints.
/// Those and the high bytes are interpolated apart, so that nothing passes 16 bits.
#[inline(always)]
fn interpolate<S: Simd>(
    ends: u8x32<S>,
    picks: u16x16<S>,
    weights: i16x16<S>,
    is_signed: bool,
) -> u16x16<S> {
    let low = dot_bytes(pick(ends, picks).cast_signed(), weights);
    let high = dot_bytes(pick(ends, picks | 0x0101).cast_signed(), weights);
    let value = (high << 2) + scale(low, i16x16::splat(ends.token(), 512));
    // Each form takes away a 32nd, rounded up, which is the same as multiplying by 31/32.
    if is_signed {
        let size = (value ^ i16::MIN).unsigned_abs();
        let size = size - ((size + 31) >> 5);
        size | size.simd_eq(0).select(size, !value.cast_unsigned() & 0x8000)
    } else {
        let value = value.cast_unsigned();
        (value - (value >> 5) - (value & 31).min(1)) >> 1
    }
}

// CPU only.

/// Decodes a block into its four rows of texels.
#[inline(always)]
pub(super) fn decode_block<S: Simd>(
    simd: S,
    tables: &Tables,
    block: &[u8; 16],
    is_signed: bool,
) -> [u8x32<S>; 4] {
    let (layout, shape) = tables.look_up(block);
    let block = u8x32::block_splat(u8x16::load_array_ref(simd, block));
    let ends = unquantize(unpack_header(block, layout), layout, is_signed);
    let (red_green, blue) = ends.bitcast::<u8x32<S>>().split();
    let (red_green, blue) = (u8x32::block_splat(red_green), u8x32::block_splat(blue));

    let (picks, weights) = (load(simd, &shape.subsets), unpack_weights(block, &shape.indices));
    let red: u32x8<S> = interpolate(red_green, picks, weights, is_signed).bitcast();
    let green: u32x8<S> = interpolate(red_green, picks | 0x0808, weights, is_signed).bitcast();
    let blue: u32x8<S> = interpolate(blue, picks, weights, is_signed).bitcast();

    let even = (red & 0xffff | green << 16).interleave(blue & 0xffff | OPAQUE);
    let odd = (red >> 16 | green & !0xffff).interleave(blue >> 16 | OPAQUE);
    [even.0.bitcast(), odd.0.bitcast(), even.1.bitcast(), odd.1.bitcast()]
}
