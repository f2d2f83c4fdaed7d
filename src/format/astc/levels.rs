//! Unquantisation: the endpoint or the weight that a stored value stands for.
//!
//! Plain bits are repeated to fill the width. With a trit or a quint, the lowest bit says whether
//! the level is mirrored, the digit takes large steps, and the other bits fill in between them.

use super::ise::Range;

/// A channel of an endpoint, from 0 to 255. The range has at least 6 levels.
pub(crate) const fn endpoint_level(range: Range, value: u32) -> u8 {
    let bits = range.plain_bits();
    let rest = (value & ((1 << bits) - 1)) >> 1;
    let (step, between) = match (range.base(), bits) {
        (1, _) => return repeat(value, bits, 8) as u8,
        (3, 1) => (204, 0),
        (3, 2) => (93, rest * 0b1_0001_0110),
        (3, 3) => (44, rest << 7 | rest << 2 | rest),
        (3, 4) => (22, rest << 6 | rest),
        (3, 5) => (11, rest << 5 | rest >> 2),
        (3, _) => (5, rest << 4 | rest >> 4),
        (_, 1) => (113, 0),
        (_, 2) => (54, rest * 0b1_0000_1100),
        (_, 3) => (26, rest << 7 | rest << 1 | rest >> 1),
        (_, 4) => (13, rest << 6 | rest >> 1),
        (_, _) => (6, rest << 5 | rest >> 3),
    };
    mirror((value >> bits) * step + between, value & 1, 8) as u8
}

/// A weight, from 0 to 64. The range has at most 32 levels.
pub(crate) const fn weight_level(range: Range, value: u32) -> u8 {
    let bits = range.plain_bits();
    let (digit, rest) = (value >> bits, (value & ((1 << bits) - 1)) >> 1);
    let level = match (range.base(), bits) {
        (1, _) => repeat(value, bits, 6),
        (base, 0) => return (64 * digit / (base - 1)) as u8,
        (3, 1) => mirror(digit * 50, value & 1, 6),
        (3, 2) => mirror(digit * 23 + rest * 0b100_0101, value & 1, 6),
        (3, _) => mirror(digit * 11 + (rest << 5 | rest), value & 1, 6),
        (_, 1) => mirror(digit * 28, value & 1, 6),
        (_, _) => mirror(digit * 13 + rest * 0b100_0010, value & 1, 6),
    };
    (level + (level > 32) as u32) as u8
}

const fn repeat(value: u32, bits: u32, width: u32) -> u32 {
    let (mut repeated, mut filled) = (value, bits);
    while filled < width {
        (repeated, filled) = (repeated << bits | value, filled + bits);
    }
    repeated >> (filled - width)
}

/// Takes a level of the lower half, in quarters, to the half that `is_upper` names.
const fn mirror(quarters: u32, is_upper: u32, width: u32) -> u32 {
    (quarters >> 2) ^ (is_upper * ((1 << width) - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted(range: u8, level: fn(Range, u32) -> u8) -> Vec<u8> {
        let mut all: Vec<_> =
            (0..Range(range).levels()).map(|it| level(Range(range), it)).collect();
        all.sort_unstable();
        all
    }

    #[test]
    fn the_levels_are_those_of_the_specification() {
        assert_eq!(sorted(3, weight_level), [0, 16, 32, 48, 64]);
        assert_eq!(sorted(7, weight_level), [0, 5, 11, 17, 23, 28, 36, 41, 47, 53, 59, 64]);
        assert_eq!(sorted(6, endpoint_level), [0, 28, 56, 84, 113, 142, 171, 199, 227, 255]);
    }
}
