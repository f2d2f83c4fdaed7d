//! Integer sequence encoding (ISE), in which ASTC stores its weights and its endpoints.
//!
//! A value is some plain bits, and above them may have a digit in base 3 (a *trit*) or in base 5 (a
//! *quint*). Five trits share a code of 8 bits, and three quints one of 7. The code's bits are
//! dealt out between the plain bits of its values.

/// One of the 21 sizes of alphabet, numbered from the smallest. Weights use the first 12, and
/// endpoints all from the fifth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Range(pub u8);

impl Range {
    pub const COUNT: usize = 21;
    pub const WEIGHT_COUNT: usize = 12;
    /// The range of 6 levels. A block that leaves its endpoints less is illegal.
    pub const LEAST_FOR_ENDPOINTS: Self = Self(4);
    pub const FINEST: Self = Self(20);

    /// The base of the top digit: 3, 5, or 1 if there is none.
    pub const fn base(self) -> u32 {
        if self.0 == 0 { 1 } else { [5, 3, 1][self.0 as usize % 3] }
    }

    pub const fn plain_bits(self) -> u32 {
        let number = self.0 as u32;
        match self.base() {
            3 => number / 3,
            5 => number / 3 - 1,
            _ => (number + 4) / 3,
        }
    }

    pub const fn levels(self) -> u32 {
        self.base() << self.plain_bits()
    }

    /// How many bits of the digits' code follow each value of a group.
    pub const fn code_bits(self) -> &'static [u32] {
        match self.base() {
            3 => &[2, 2, 1, 2, 1],
            5 => &[3, 2, 2],
            _ => &[0],
        }
    }

    /// The length of a sequence of this many values.
    pub const fn sequence_bits(self, count: u32) -> u32 {
        count * self.plain_bits()
            + match self.base() {
                3 => (8 * count).div_ceil(5),
                5 => (7 * count).div_ceil(3),
                _ => 0,
            }
    }

    /// The range of a block's endpoints: the largest in which their values fit the bits left.
    pub fn for_endpoints(count: u32, bits: u32) -> Option<Self> {
        let ranges = (Self::LEAST_FOR_ENDPOINTS.0..Self::COUNT as u8).map(Self);
        ranges.rev().find(|range| range.sequence_bits(count) <= bits)
    }
}

/// The five trits of an 8-bit code.
pub(crate) const fn trits(code: u8) -> [u8; 5] {
    let (rest, fourth, fifth) = if code >> 2 & 7 == 7 {
        (code >> 5 << 2 | code & 3, 2, 2)
    } else if code >> 5 & 3 == 3 {
        (code & 31, code >> 7, 2)
    } else {
        (code & 31, code >> 5 & 3, code >> 7)
    };
    let (low, middle, high) = (rest & 3, rest >> 2 & 3, rest >> 4);
    match (low, middle) {
        (3, 3) => [2, high, 2, fourth, fifth],
        (3, _) => [middle, high, 2, fourth, fifth],
        (_, 3) => [low, 2, 2, fourth, fifth],
        _ => [low, middle, high, fourth, fifth],
    }
}

/// The three quints of a 7-bit code.
pub(crate) const fn quints(code: u8) -> [u8; 3] {
    let (low, middle, high) = (code & 7, code >> 3 & 3, code >> 5 & 3);
    let (low, third) = match (low, high) {
        (6, 0) => return [4, 4, middle],
        (7, 0) => return [4, 4, 4],
        (6 | 7, _) => ((3 - high) << 1 | low & 1, 4),
        _ => (low, high),
    };
    if low == 5 { [middle, 4, third] } else { [low, middle, third] }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_ranges_are_those_of_the_specification() {
        let levels: Vec<_> = (0..21).map(|number| Range(number).levels()).collect();
        assert_eq!(levels[..12], [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32]);
        assert_eq!(levels[12..], [40, 48, 64, 80, 96, 128, 160, 192, 256]);
    }

    #[test]
    fn every_group_of_digits_has_a_code() {
        assert_eq!((0..=255).map(trits).collect::<BTreeSet<_>>().len(), 243);
        assert_eq!((0..128).map(quints).collect::<BTreeSet<_>>().len(), 125);
    }
}
