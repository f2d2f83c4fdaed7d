//! Packs a block's fields into its 128 bits.

use crate::format::astc::candidate::SHARED;
use crate::format::astc::ise::Range;
use crate::format::astc::quantizers::{Alphabet, Quantizers};

/// Levels in the order stored. Zeros follow them, to fill the last group.
pub(in crate::cpu) struct Sequence {
    pub levels: [u8; 72],
    pub count: usize,
    pub range: Range,
}

pub(in crate::cpu) struct Fields {
    pub mode_bits: u32,
    pub parts: u32,
    /// The seed of the partitions, or the dual-plane channel if there is one.
    pub choice: u32,
    pub is_dual: bool,
    /// Four bits for each partition.
    pub endpoint_modes: u32,
    pub coding: u32,
    pub endpoints: Sequence,
    pub weights: Sequence,
    pub weight_bits: u32,
}

/// A void-extent block, which has one colour.
#[inline(always)]
pub(in crate::cpu) fn pack_flat(texel: [u8; 4]) -> [u8; 16] {
    let [r, g, b, a] = texel;
    [0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, r, r, g, g, b, b, a, a]
}

/// Integer sequence encoding.
#[inline(always)]
fn pack_sequence(sequence: &Sequence, alphabet: &Alphabet) -> u128 {
    match alphabet.base {
        3 => pack_groups(sequence, alphabet, 3, [0, 2, 4, 5, 7], 8),
        5 => pack_groups(sequence, alphabet, 5, [0, 3, 5], 7),
        _ => pack_groups(sequence, alphabet, 1, [0; 8], 0),
    }
}

#[inline(always)]
pub(in crate::cpu) fn pack(fields: &Fields, tables: &Quantizers) -> [u8; 16] {
    let (parts, modes) = (fields.parts, fields.endpoint_modes);
    // Mixed modes are the lower class, a bit for each partition's class, and two for each one's
    // mode. What passes six bits goes below the weights, as the dual-plane channel does.
    let mut mode_field = (modes & 15) << 2;
    let (mut extra, mut extra_bits) = if fields.is_dual { (fields.choice, 2) } else { (0, 0) };
    if fields.coding < SHARED {
        let within = modes & 3 | modes >> 2 & 12 | modes >> 4 & 48 | modes >> 6 & 192;
        mode_field = (fields.coding / 16 + 1) | (fields.coding & 15 | within << parts) << 2;
        (extra, extra_bits) = (mode_field >> 6, 3 * parts - 4);
    }
    let (header, header_bits) = match parts {
        1 => (modes << 13, 17),
        _ => ((parts - 1) << 11 | fields.choice << 13 | (mode_field & 63) << 23, 29),
    };
    let endpoints = pack_sequence(
        &fields.endpoints,
        &tables.endpoint_alphabets[usize::from(fields.endpoints.range.0)],
    );
    let weights = pack_sequence(
        &fields.weights,
        &tables.weight_alphabets[usize::from(fields.weights.range.0)],
    );
    let extra = u128::from(extra) << (128 - extra_bits - fields.weight_bits);
    (u128::from(fields.mode_bits | header)
        | endpoints << header_bits
        | extra
        | weights.reverse_bits())
    .to_le_bytes()
}

// CPU only.

/// `before` has the bits of the digits' code that come before each value of a group.
#[inline(always)]
fn pack_groups<const N: usize>(
    sequence: &Sequence,
    alphabet: &Alphabet,
    base: usize,
    before: [u32; N],
    code_bits: u32,
) -> u128 {
    let mut packed = 0;
    for group in sequence.levels.as_chunks::<N>().0[..sequence.count.div_ceil(N)].iter().rev() {
        let (mut bits, mut digits) = (0, 0);
        for i in (0..N).rev() {
            let [plain, digit] = alphabet.values[usize::from(group[i])];
            bits |= u64::from(plain) << (i as u32 * alphabet.plain_bits + before[i]);
            digits = digits * base + usize::from(digit);
        }
        if base > 1 {
            bits |= alphabet.codes[digits & 255];
        }
        packed = packed << (N as u32 * alphabet.plain_bits + code_bits) | u128::from(bits);
    }
    packed
}
