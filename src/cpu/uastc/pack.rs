//! Packs a block's fields into its 128 bits. The hints are left as zeros.

use super::fields::{Fields, by_mode, channel_of};
use crate::format::uastc::levels::VALUES;
use crate::format::uastc::modes::{MODES, SOLID};

/// Reverses each line whose anchor's index has the top bit set, since that bit is not stored.
#[inline(always)]
fn orient<const MODE: usize>(fields: &mut Fields) {
    let mode = const { MODES[MODE] };
    for subset in 0..mode.subsets as usize {
        let anchor = fields.pattern().masks[subset].trailing_zeros() as usize % 16;
        for plane in 0..mode.planes {
            if fields.indices[anchor] >> ((plane + 1) * mode.weight_bits - 1) & 1 == 1 {
                fields.reverse(subset, plane as usize);
            }
        }
    }
}

#[inline(always)]
fn pack_ends<const MODE: usize>(fields: &Fields) -> u128 {
    let (mode, layout) = const { (MODES[MODE], MODES[MODE].layout()) };
    let (plain_bits, mut numbers, mut plains) = (layout.plain_bits, 0, 0);
    for i in 0..mode.values() {
        let end = &fields.ends[i as usize % 2][(i / 2 / mode.channels) as usize];
        let level = end[channel_of(i / 2 % mode.channels, mode.channels)];
        let value = u64::from(VALUES[MODE][usize::from(level)]);
        let worth = u64::from(layout.base.pow(i % layout.group));
        numbers += ((value >> plain_bits) * worth) << (i / layout.group * layout.group_bits);
        plains |= (value & ((1 << plain_bits) - 1)) << (i * plain_bits);
    }
    u128::from(numbers) << layout.digits_start | u128::from(plains) << layout.plain_start
}

#[inline(always)]
fn pack_indices<const MODE: usize>(fields: &Fields) -> u128 {
    let (mode, layout) = const { (MODES[MODE], MODES[MODE].layout()) };
    let (width, halves) = (mode.texel_bits(), bytemuck::cast::<_, [u64; 2]>(fields.indices));
    let [low, high] = halves.map(|half| u128::from(gather_bytes(half, width)));
    let mut indices = low | high << (8 * width);
    for &anchor in fields.pattern().anchors[..mode.subsets as usize].iter().rev() {
        let anchor = if mode.subsets == 1 { 0 } else { u32::from(anchor) };
        for plane in (1..=mode.planes).rev() {
            indices -= (indices & !0 << (anchor * width + plane * mode.weight_bits)) >> 1;
        }
    }
    indices << layout.weights_start
}

pub(in crate::cpu) fn pack(fields: &Fields) -> u128 {
    let solid = u128::from(u32::from_le_bytes(fields.ends[0][0])) << 5;
    by_mode!(fields.mode, pack_in(fields), else solid | u128::from(MODES[SOLID].code))
}

// CPU only.

#[inline(always)]
fn pack_in<const MODE: usize>(fields: &Fields) -> u128 {
    let (mode, layout) = const { (MODES[MODE], MODES[MODE].layout()) };
    let mut fields = Fields { mode: MODE, ..*fields };
    orient::<MODE>(&mut fields);
    let variant = (fields.variant as u128
        & ((1 << (layout.digits_start - layout.variant_start)) - 1))
        << layout.variant_start;
    u128::from(mode.code) | variant | pack_ends::<MODE>(&fields) | pack_indices::<MODE>(&fields)
}

/// Packs the lowest `width` bits of eight bytes, by joining neighbours three times.
#[inline(always)]
fn gather_bytes(mut bytes: u64, width: u32) -> u64 {
    for (count, copies) in [(1, 0x1_0001_0001_0001), (2, 0x1_0000_0001), (4, 1)] {
        let mask = ((1 << (count * width)) - 1) * copies;
        bytes = bytes & mask | (bytes >> (8 * count) & mask) << (count * width);
    }
    bytes
}
