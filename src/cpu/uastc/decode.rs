//! Decodes a block, with a SIMD lane for each channel of each texel.

use fearless_simd::{prelude::*, u8x16, u8x64, u16x32};

use super::fields::Fields;
use crate::cpu::lines::load::Rows;
use crate::format::uastc::modes::MODES;

/// The texels of a block, which are those of the ASTC block that it stands for.
#[inline(always)]
pub(in crate::cpu) fn decode_fields<S: Simd>(simd: S, fields: &Fields, is_srgb: bool) -> Rows {
    let mode = &MODES[fields.mode];
    let (texel, channel) =
        (u8x64::from_fn(simd, |i| i as u8 / 4), u8x64::from_fn(simd, |i| i as u8 % 4));
    let subset = look_up(&fields.pattern().subsets, texel);
    let place = (subset + subset) + (subset + subset) + channel;
    let [first, second] = bytemuck::cast::<_, [[u8; 16]; 2]>(fields.ends);
    let (first, second) = (look_up(&first, place).widen(), look_up(&second, place).widen());

    let (indices, lone) =
        (look_up(&fields.indices, texel), if mode.planes == 2 { fields.variant } else { 4 });
    let lowered = (indices.bitcast::<u16x32<S>>() >> mode.weight_bits).bitcast::<u8x64<S>>();
    let indices =
        channel.simd_eq(lone as u8).select(lowered, indices) & ((1 << mode.weight_bits) - 1);
    let (indices, factor) = (indices.widen(), mode.weight_factor() as u16);
    let upper = interpolate([first.0, second.0], indices.0 * factor, is_srgb);
    let lower = interpolate([first.1, second.1], indices.1 * factor, is_srgb);
    bytemuck::cast(upper.relaxed_narrow(lower).to_array())
}

// CPU only.

#[inline(always)]
fn look_up<S: Simd>(table: &[u8; 16], places: u8x64<S>) -> u8x64<S> {
    u8x64::block_splat(u8x16::load_array_ref(places.token(), table))
        .swizzle_dyn_within_blocks(places)
}

/// `scaled` is the index times its mode's factor. The endpoints are widened to 16 bits, by a half
/// under sRGB and otherwise by themselves, and the result is the top byte of their mix.
#[inline(always)]
fn interpolate<S: Simd>(
    [first, second]: [u16x32<S>; 2],
    scaled: u16x32<S>,
    is_srgb: bool,
) -> u16x32<S> {
    let weight = (scaled >> 4) + (scaled >> 9);
    let mix = (first << 6) + (second - first) * weight;
    (if is_srgb { mix + 32 } else { mix + ((mix + 32) >> 8) }) >> 6
}
