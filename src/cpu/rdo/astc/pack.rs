//! Writes new weights into a block.

use crate::format::astc::ise::Range;
use crate::format::astc::quantizers::QUANTIZERS;

/// Puts these stored values in place of a block's weights, by integer sequence encoding. Weights
/// grow down from the top bit.
pub(super) fn replace_weights(block: [u8; 16], range: Range, values: &[u8]) -> [u8; 16] {
    let alphabet = &QUANTIZERS.weight_alphabets[usize::from(range.0)];
    let (plain_bits, code_bits) = (alphabet.plain_bits, range.code_bits());
    let (mut sequence, mut at) = (0_u128, 0);
    for group in values.chunks(code_bits.len()) {
        let (mut bits, mut length, mut digits, mut scale) = (0, 0, 0, 1);
        for (&value, code_bits) in group.iter().zip(code_bits) {
            bits |= (u64::from(value) & ((1 << plain_bits) - 1)) << length;
            digits += scale * (u32::from(value) >> plain_bits);
            (length, scale) = (length + plain_bits + code_bits, scale * alphabet.base);
        }
        sequence |= u128::from(bits | alphabet.codes[digits as usize]) << at;
        at += length;
    }
    (u128::from_le_bytes(block) & u128::MAX >> at | sequence.reverse_bits()).to_le_bytes()
}
