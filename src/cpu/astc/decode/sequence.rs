//! Reads an integer sequence, and unquantises its values.

use super::header::Header;
use crate::format::astc::decoding::{Alphabet, Decoding};
use crate::format::astc::ise::Range;

/// The longest sequence, with room for the vectors that start at any of its values and a row below.
pub(super) type Levels = [u8; 96];

/// Reads `count` values from the lowest `length` bits. A last group that is cut short ends in
/// zeros.
#[inline(always)]
fn read_sequence(
    tables: &Decoding,
    alphabet: &Alphabet,
    (bits, length): (u128, u32),
    out: (&mut Levels, usize),
) {
    let bits = bits & ((1 << length) - 1);
    match alphabet.base {
        3 => read_groups(alphabet, bits, [2, 2, 1, 2, 1], |code| tables.trits[code & 255], out),
        5 => read_groups(alphabet, bits, [3, 2, 2], |code| tables.quints[code & 127], out),
        _ => read_groups(alphabet, bits, [0; 4], |_| [0; 4], out),
    }
}

/// The weights from 0 to 64, with those of two planes in turn.
#[inline(always)]
pub(super) fn read_weights(tables: &Decoding, header: &Header, block: u128, out: &mut Levels) {
    let [across, down] = header.grid.map(usize::from);
    let count = (across * down) << usize::from(header.lone_channel.is_some());
    let alphabet = &tables.weights[usize::from(header.weight_range)];
    read_sequence(tables, alphabet, (block.reverse_bits(), header.weight_bits), (out, count));
}

/// The values from 0 to 255 that the endpoints are made from, for each partition in turn.
#[inline(always)]
pub(super) fn read_values(tables: &Decoding, header: &Header, block: u128, out: &mut Levels) {
    let (range, count) = (header.endpoint_range, header.endpoint_values);
    let bits = (block >> header.endpoint_start, Range(range).sequence_bits(count));
    read_sequence(tables, &tables.endpoints[usize::from(range)], bits, (out, count as usize));
}

// CPU only.

/// `N` values share a code, and `code_bits` of it follow each. A group has at most 38 bits.
#[inline(always)]
fn read_groups<const N: usize>(
    alphabet: &Alphabet,
    mut bits: u128,
    code_bits: [u32; N],
    digits: impl Fn(usize) -> [u8; N],
    (out, count): (&mut Levels, usize),
) {
    let plain_bits = alphabet.plain_bits;
    let group_bits = N as u32 * plain_bits + code_bits.iter().sum::<u32>();
    for levels in out.as_chunks_mut::<N>().0.iter_mut().take(count.div_ceil(N)) {
        let (mut group, mut plain, mut code, mut filled) = (bits as u64, [0; N], 0, 0);
        for (plain, code_bits) in plain.iter_mut().zip(code_bits) {
            *plain = group & ((1 << plain_bits) - 1);
            group >>= plain_bits;
            code |= (group & ((1 << code_bits) - 1)) << filled;
            (group, filled) = (group >> code_bits, filled + code_bits);
        }
        let digits = digits(code as usize);
        for i in 0..N {
            let value = u64::from(digits[i]) << plain_bits | plain[i];
            levels[i] = alphabet.levels[value as usize & 255];
        }
        bits >>= group_bits & 63;
    }
}
