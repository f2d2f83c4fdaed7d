//! Reads a block's fields from its 128 bits.

use super::fields::{Fields, by_mode, channel_of, mode_of};
use crate::format::astc::decoding::ERROR_COLOR;
use crate::format::uastc::levels::LEVELS;
use crate::format::uastc::modes::{MODES, SOLID};
use crate::format::uastc::patterns::Pattern;

#[inline(always)]
fn unpack_ends<const MODE: usize>(bits: u128) -> [[[u8; 4]; 4]; 2] {
    let (mode, layout) = const { (MODES[MODE], MODES[MODE].layout()) };
    let (base, plain_bits) = (layout.base, layout.plain_bits);
    let mut numbers = field(bits, layout.digits_start, layout.plain_start - layout.digits_start);
    let (mut ends, mut digits) = ([[[255; 4]; 4]; 2], 0);
    for i in 0..mode.values() {
        if i % layout.group == 0 {
            digits = numbers & ((1 << layout.group_bits) - 1);
            numbers >>= layout.group_bits;
        }
        let plain = field(bits, layout.plain_start + i * plain_bits, plain_bits);
        let level = LEVELS[MODE][usize::from(((digits % base) << plain_bits | plain) as u8)];
        digits /= base;
        let end = &mut ends[i as usize % 2][(i / 2 / mode.channels) as usize];
        let channel = channel_of(i / 2 % mode.channels, mode.channels);
        end[channel..if channel == 0 { 3 } else { channel + 1 }].fill(level);
    }
    ends
}

#[inline(always)]
fn unpack_indices<const MODE: usize>(bits: u128, pattern: &Pattern) -> [u8; 16] {
    let (mode, layout) = const { (MODES[MODE], MODES[MODE].layout()) };
    let (width, mut indices) = (mode.texel_bits(), bits >> layout.weights_start);
    // Each anchor's top bit is 0, and is not stored.
    for &anchor in &pattern.anchors[..mode.subsets as usize] {
        let anchor = if mode.subsets == 1 { 0 } else { u32::from(anchor) };
        for plane in 1..=mode.planes {
            indices += indices & !0 << (anchor * width + plane * mode.weight_bits - 1);
        }
    }
    let halves = [indices, indices >> (8 * width)].map(|half| spread_bytes(half as u64, width));
    bytemuck::cast(halves)
}

/// A block with a reserved mode or pattern is solid magenta.
pub(in crate::cpu) fn unpack(bits: u128) -> Fields {
    let mode = mode_of(bits);
    let solid = if mode == SOLID { field(bits, 5, 32).to_le_bytes() } else { ERROR_COLOR };
    by_mode!(mode, unpack_in(bits), else Fields::solid(solid))
}

// CPU only.

#[inline(always)]
fn unpack_in<const MODE: usize>(bits: u128) -> Fields {
    let (mode, layout) = const { (MODES[MODE], MODES[MODE].layout()) };
    let variant = match (mode.channels, mode.planes) {
        (2, 2) => 3,
        _ => field(bits, layout.variant_start, layout.digits_start - layout.variant_start),
    };
    if mode.subsets > 1 && variant >= mode.patterns {
        return Fields::solid(ERROR_COLOR);
    }
    let ends = unpack_ends::<MODE>(bits);
    let fields = Fields { mode: MODE, variant: variant as usize, ends, indices: [0; 16] };
    Fields { indices: unpack_indices::<MODE>(bits, fields.pattern()), ..fields }
}

#[inline(always)]
fn field(bits: u128, start: u32, width: u32) -> u32 {
    ((bits >> start) as u64 & ((1 << width) - 1)) as u32
}

/// Gives each of the lowest eight fields of this width a byte, by halving them three times.
#[inline(always)]
fn spread_bytes(mut fields: u64, width: u32) -> u64 {
    for (count, copies) in [(4, 1), (2, 0x1_0000_0001), (1, 0x1_0001_0001_0001)] {
        let mask = ((1 << (count * width)) - 1) * copies;
        fields = fields & mask | (fields >> (count * width) & mask) << (8 * count);
    }
    fields
}
