//! A UASTC block without partitions as a line. Those with partitions are only ever copied whole, as
//! in BC7.

use fearless_simd::{i32x16, prelude::*, u32x16};

use super::line::{Line, NO_CHANNEL};
use crate::cpu::lanes::{each, short};
use crate::cpu::lines::ends::Pins;
use crate::cpu::pairs::pair;
use crate::cpu::uastc::decode::decode_fields;
use crate::cpu::uastc::fields::{Fields, mode_of};
use crate::cpu::uastc::pack::pack;
use crate::cpu::uastc::rules::{find_precision, quantize};
use crate::cpu::uastc::unpack::unpack;
use crate::format::uastc::modes::{MODES, SOLID};

#[inline(always)]
pub(super) fn is_line(bits: u128) -> bool {
    mode_of(bits) != SOLID && MODES[mode_of(bits)].subsets == 1
}

#[inline(always)]
pub(super) fn decode_whole<S: Simd>(simd: S, bits: u128, is_srgb: bool) -> u32x16<S> {
    u32x16::load_array(simd, bytemuck::cast(decode_fields(simd, &unpack(bits), is_srgb)))
}

#[inline(always)]
pub(super) fn unpack_line<S: Simd>(simd: S, bits: u128, is_srgb: bool) -> Line<S> {
    let fields = unpack(bits);
    let (mode, indices) =
        (&MODES[fields.mode], i32x16::from_fn(simd, |i| fields.indices[i].into()));
    let (ends, top) = (fields.ends.map(|end| end[0].map(i32::from)), (1 << mode.weight_bits) - 1);
    let mut line = Line::new(ends, [8; 4], (indices & top).to_float(), top);
    (line.head, line.is_srgb) = (bits as u32, is_srgb);
    if mode.planes == 2 {
        (line.lone, line.levels[1]) = (fields.variant, (indices >> mode.weight_bits).to_float());
    }
    line
}

/// The block keeps the hints that the line came with.
#[inline(always)]
pub(super) fn pack_line<S: Simd>(line: &Line<S>) -> u128 {
    let (mode, is_dual) = (mode_of(line.head.into()), line.lone != NO_CHANNEL);
    let above = if is_dual { (line.tops[0] + 1) as f32 } else { 0.0 };
    let indices: i32x16<S> = line.levels[1].mul_add(above, line.levels[0]).to_int();
    let fields = Fields {
        mode,
        variant: line.lone % NO_CHANNEL,
        ends: line.ends.map(|end| [end.map(|value| value as u8); 4]),
        indices: each!(i in 16 => indices[i] as u8),
    };
    pack(&fields) | u128::from(line.head & MODES[mode].hint_mask())
}

/// Rounds endpoints in quarters as the encoder does.
#[inline(always)]
pub(super) fn round_ends<S: Simd>(line: &Line<S>, mut quarters: [[i32; 4]; 2]) -> [[i32; 4]; 2] {
    let (simd, mode) = (line.levels[0].token(), &MODES[mode_of(line.head.into())]);
    if !mode.has_alpha() {
        (quarters[0][3], quarters[1][3]) = (1020, 1020);
    }
    let is_opaque = quarters[0][3] == 1020 && quarters[1][3] == 1020;
    let ends = [short(simd, 0), short(simd, -i16::from(is_opaque))];
    let pins = Pins { ends, values: [short(simd, -1); 2] };
    let wanted = each!(c in 4 => pair(simd, 8 * quarters[0][c] as i16, 8 * quarters[1][c] as i16));
    let levels =
        quantize::<S, 4>(&find_precision(mode, false), Some(&pins), &[short(simd, 1); 4], wanted);
    each!(end in 2 => each!(c in 4 => i32::from(levels[c][end])))
}
