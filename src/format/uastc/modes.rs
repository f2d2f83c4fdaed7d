//! UASTC's 19 modes, and where each keeps its fields.
//!
//! From its lowest bit, a block has the mode's prefix code, the hints for transcoders, the
//! *variant*, the endpoints' trits or quints, their plain bits, and the weights. The variant is the
//! number of a partition pattern, or the channel that has the second plane of weights.

use crate::format::astc::ise::Range;

/// The mode of a block of one colour. Its row in [`MODES`] gives only its code.
pub(crate) const SOLID: usize = 8;

/// For each width of an index, the factor in 16ths that repeats its bits to a width of six.
pub(crate) const WEIGHT_FACTORS: [u32; 6] = [0, 1008, 336, 144, 68, 33];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    pub code: u32,
    pub code_bits: u32,
    pub weight_bits: u32,
    pub range: Range,
    /// The values of an endpoint: 2 for grey and alpha, 3 for opaque colour, or 4.
    pub channels: u32,
    pub subsets: u32,
    pub planes: u32,
    /// Where its patterns start among all of them, and how many it has.
    pub first_pattern: u32,
    pub patterns: u32,
}

/// The bits at which a mode's fields start, and how its endpoints are stored.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub variant_start: u32,
    pub digits_start: u32,
    pub plain_start: u32,
    pub weights_start: u32,
    pub plain_bits: u32,
    /// The base of the digit above each value's plain bits: 3, 5, or 1 if there is none.
    pub base: u32,
    /// How many digits are packed into one number, and its bits. The last number may be shorter.
    pub group: u32,
    pub group_bits: u32,
}

const fn mode(code: (u32, u32), channels: u32, weight_bits: u32, levels: u32) -> Mode {
    let mut range = Range(0);
    while range.levels() < levels {
        range.0 += 1;
    }
    let (code, code_bits) = code;
    Mode {
        code,
        code_bits,
        weight_bits,
        range,
        channels,
        subsets: 1,
        planes: 1,
        first_pattern: 60,
        patterns: 1,
    }
}

/// Each row has the prefix code and its length, the channels, the bits of a weight, and the levels
/// of an endpoint.
pub(crate) const MODES: [Mode; 19] = [
    mode((0x01, 4), 3, 4, 192),
    mode((0x35, 6), 3, 2, 256),
    mode((0x1d, 5), 3, 3, 16).split(2, 0, 30),
    mode((0x03, 5), 3, 2, 12).split(3, 49, 11),
    mode((0x13, 5), 3, 2, 40).split(2, 0, 30),
    mode((0x0b, 5), 3, 3, 256),
    mode((0x1b, 5), 3, 2, 160).dual(),
    mode((0x07, 5), 3, 2, 40).split(2, 30, 19),
    mode((0x17, 5), 4, 1, 256),
    mode((0x0f, 5), 4, 2, 16).split(2, 0, 30),
    mode((0x02, 3), 4, 4, 48),
    mode((0x00, 2), 4, 2, 48).dual(),
    mode((0x06, 3), 4, 3, 192),
    mode((0x1f, 5), 4, 1, 256).dual(),
    mode((0x0d, 5), 4, 2, 256),
    mode((0x05, 7), 2, 4, 256),
    mode((0x15, 6), 2, 2, 256).split(2, 0, 30),
    mode((0x25, 6), 2, 2, 256).dual(),
    mode((0x09, 4), 3, 5, 32),
];

/// The mode for each value of a block's lowest seven bits. The reserved code has 19.
pub(crate) const MODE_OF_CODE: [u8; 128] = {
    let (mut table, mut number) = ([MODES.len() as u8; 128], 0);
    while number < MODES.len() {
        let mut low = MODES[number].code as usize;
        while low < 128 {
            table[low] = number as u8;
            low += 1 << MODES[number].code_bits;
        }
        number += 1;
    }
    table
};

impl Mode {
    const fn split(self, subsets: u32, first_pattern: u32, patterns: u32) -> Self {
        Self { subsets, first_pattern, patterns, ..self }
    }

    const fn dual(self) -> Self {
        Self { planes: 2, ..self }
    }

    /// Whether it has the hint that biases ETC1's colours, and the second hint for BC1. The three
    /// modes with the shortest codes have no room for them.
    #[inline(always)]
    pub const fn has_bias(&self) -> bool {
        self.code_bits > 3
    }

    #[inline(always)]
    pub const fn has_alpha(&self) -> bool {
        self.channels != 3
    }

    /// The bit after the last of the hints.
    #[inline(always)]
    pub const fn variant_start(&self) -> u32 {
        self.code_bits + 9 + 6 * self.has_bias() as u32 + 8 * self.has_alpha() as u32
    }

    /// The bits that hold its hints.
    #[inline(always)]
    pub const fn hint_mask(&self) -> u32 {
        (1 << self.variant_start()) - (1 << self.code_bits)
    }

    /// The channels that can have the second plane. A mode with one plane has a single 0.
    #[inline(always)]
    pub const fn second_planes(&self) -> std::ops::Range<u32> {
        match (self.planes, self.channels) {
            (1, _) => 0..1,
            (_, 2) => 3..4,
            (_, channels) => 0..channels,
        }
    }

    /// The number of endpoint values.
    #[inline(always)]
    pub const fn values(&self) -> u32 {
        2 * self.channels * self.subsets
    }

    pub const fn layout(&self) -> Layout {
        let (range, values) = (self.range, self.values());
        let (plain_bits, group) = (range.plain_bits(), range.code_bits().len() as u32);
        let variant_start = self.variant_start();
        // With grey and alpha, the second plane is always alpha's.
        let variants = if self.planes == 2 && self.channels > 2 { 4 } else { self.patterns };
        let digits_start = variant_start + variants.next_power_of_two().ilog2();
        let weights_start = digits_start + range.sequence_bits(values);
        Layout {
            variant_start,
            digits_start,
            plain_start: weights_start - values * plain_bits,
            weights_start,
            plain_bits,
            base: range.base(),
            group,
            group_bits: range.sequence_bits(group) - group * plain_bits,
        }
    }

    /// The bits of one texel's weights.
    #[inline(always)]
    pub const fn texel_bits(&self) -> u32 {
        self.weight_bits * self.planes
    }

    #[inline(always)]
    pub const fn weight_factor(&self) -> u32 {
        WEIGHT_FACTORS[self.weight_bits as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_start_where_the_specification_says() {
        let starts = [65, 69, 73, 89, 89, 68, 66, 89, 0, 97, 65, 66, 81, 94, 92, 62, 98, 61, 49];
        for (number, mode) in MODES.iter().enumerate().filter(|it| it.0 != SOLID) {
            assert_eq!(mode.layout().weights_start, starts[number], "mode {number}");
        }
    }

    #[test]
    fn only_one_code_is_reserved() {
        let reserved: Vec<_> = (0..128).filter(|&low| MODE_OF_CODE[low] == 19).collect();
        assert_eq!(reserved, [0x45]);
    }
}
