//! Repacks a block as the ASTC 4×4 block that it stands for.

use super::fields::channel_of;
use super::unpack::unpack;
use crate::cpu::astc::encode::pack::{self, Sequence, pack_flat};
use crate::format::astc::candidate::SHARED;
use crate::format::astc::ise::Range;
use crate::format::astc::levels::weight_level;
use crate::format::astc::quantizers::QUANTIZERS;
use crate::format::uastc::modes::{MODES, SOLID};
use crate::format::uastc::patterns::SEEDS;

/// The two blocks decode alike, under sRGB or not.
pub(crate) fn to_astc(block: [u8; 16]) -> [u8; 16] {
    let mut fields = unpack(u128::from_le_bytes(block));
    if fields.mode == SOLID {
        return pack_flat(fields.ends[0][0]);
    }
    let mode = &MODES[fields.mode];
    // ASTC takes a darker second endpoint as the sign for blue contraction.
    for subset in 0..mode.subsets as usize {
        let light =
            |end: usize| fields.ends[end][subset][..3].iter().copied().map(u32::from).sum::<u32>();
        if mode.channels > 2 && light(0) > light(1) {
            (0..mode.planes as usize).for_each(|plane| fields.reverse(subset, plane));
        }
    }

    let mut endpoints =
        Sequence { levels: [0; 72], count: mode.values() as usize, range: mode.range };
    for (i, level) in (0..mode.values()).zip(&mut endpoints.levels) {
        let end = &fields.ends[i as usize % 2][(i / 2 / mode.channels) as usize];
        *level = end[channel_of(i / 2 % mode.channels, mode.channels)];
    }
    let range = Range([0, 2, 5, 8, 11][mode.weight_bits as usize - 1]);
    let mut weights = Sequence { levels: [0; 72], count: 16 * mode.planes as usize, range };
    for (i, level) in (0..16 * mode.planes).zip(&mut weights.levels) {
        let both = u32::from(fields.indices[(i / mode.planes) as usize]);
        *level =
            weight_level(range, (both >> (i % mode.planes * mode.weight_bits)) % range.levels());
    }
    let choice = match mode.subsets {
        1 => fields.variant as u32,
        _ => SEEDS[mode.first_pattern as usize + fields.variant].into(),
    };
    let fields = pack::Fields {
        // The block modes of a grid of 4×4 weights.
        mode_bits: [65, 66, 83, 578, 595][mode.weight_bits as usize - 1] | (mode.planes - 1) << 10,
        parts: mode.subsets,
        choice,
        is_dual: mode.planes == 2,
        // These are the direct modes for grey and alpha, for RGB and for RGBA.
        endpoint_modes: 4 * (mode.channels - 1),
        coding: SHARED,
        endpoints,
        weights,
        weight_bits: 16 * mode.texel_bits(),
    };
    pack::pack(&fields, &QUANTIZERS)
}
