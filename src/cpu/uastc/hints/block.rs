//! Finds all hints of some blocks, and writes them into their bits.

use fearless_simd::prelude::*;

use super::eac::alpha_hints;
use super::etc::color_hints;
use crate::cpu::lanes::{Int, stage};
use crate::cpu::lines::load::{Rows, load_planes};
use crate::cpu::pairs::MAX_BLOCKS;
use crate::cpu::uastc::decode::decode_fields;
use crate::cpu::uastc::unpack::unpack;
use crate::format::uastc::modes::{MODES, Mode};
use crate::format::uastc::search::HintSearch;

/// Replaces a block's hints. Both for BC1 are cleared, so that a transcoder fits that from the
/// texels.
#[inline(always)]
fn put_hints(bits: u128, mode: &Mode, color: u32, alpha: u32) -> u128 {
    let (for_bc1, for_etc) = if mode.has_bias() { (2, 13) } else { (1, 8) };
    let hints = (color & ((1 << for_etc) - 1) | alpha << for_etc) << for_bc1;
    let mask = mode.hint_mask();
    bits & !u128::from(mask) | u128::from(hints << mode.code_bits & mask)
}

// CPU only.

/// Does a vector of blocks. `places` says where they are in `output`, and none is solid.
#[inline(always)]
fn hint_blocks<S: Simd>(
    simd: S,
    (texels, places): (&[Rows], &[u32]),
    search: &HintSearch,
    output: &mut [[u8; 16]],
) {
    let (mut decoded, mut with_bias) = ([[[0; 16]; 4]; MAX_BLOCKS], 0);
    let mut modes = [&MODES[0]; MAX_BLOCKS];
    for (lane, &place) in places.iter().enumerate() {
        let fields = unpack(u128::from_le_bytes(output[place as usize]));
        // A transcoder decodes by the linear rules, whatever the texture's tag.
        (decoded[lane], modes[lane]) = (decode_fields(simd, &fields, false), &MODES[fields.mode]);
        with_bias |= u64::from(modes[lane].has_bias()) << lane;
    }
    let lanes = Int::<S>::from_fn(simd, |lane| lane as i32).min(places.len() as i32 - 1);
    let (source, decoded) =
        (load_planes::<S>(texels, lanes, None), load_planes::<S>(&decoded, lanes, None));
    let has_bias = S::mask32s::from_bitmask(simd, with_bias);
    let color = stage!(simd, color_hints::<S>(&source, &decoded, has_bias, search));
    let alpha = stage!(simd, alpha_hints::<S>(&decoded[3], search.alpha_tables));
    for (lane, &place) in places.iter().enumerate() {
        let bits = u128::from_le_bytes(output[place as usize]);
        let bits = put_hints(bits, modes[lane], color[lane] as u32, alpha[lane] as u32);
        output[place as usize] = bits.to_le_bytes();
    }
}

/// Gives hints to the blocks of `output` that are at `places`, and were made from `texels`.
#[inline(always)]
pub(in crate::cpu) fn add_hints<S: Simd>(
    simd: S,
    (texels, places): (&[Rows], &[u32]),
    search: &HintSearch,
    output: &mut [[u8; 16]],
) {
    for blocks in texels.chunks(Int::<S>::LEN).zip(places.chunks(Int::<S>::LEN)) {
        stage!(simd, hint_blocks(simd, blocks, search, output));
    }
}
