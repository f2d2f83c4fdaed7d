//! The 60 partition patterns that ASTC and BC7 have in common.

use std::sync::LazyLock;

use crate::format::astc::partitions;
use crate::format::bc7::tour::{Stop, tour};
use crate::format::footprint::Footprint;

/// ASTC's seed for each: 30 of two subsets, the 19 of mode 7, and 11 of three subsets.
#[rustfmt::skip]
pub(crate) const SEEDS: [u16; 60] = [
    28, 20, 16, 29, 91, 9, 107, 72, 149, 204, 50, 114, 496, 17, 78,
    39, 252, 828, 43, 156, 116, 210, 476, 273, 684, 359, 246, 195, 694, 524,
    36, 48, 61, 137, 161, 183, 226, 281, 302, 307, 479, 495, 593, 594, 605, 799, 812, 988, 993,
    260, 74, 32, 156, 183, 15, 745, 0, 335, 902, 254,
];

#[derive(Clone, Copy)]
pub(crate) struct Pattern {
    /// The subset of each texel.
    pub subsets: [u8; 16],
    /// A bit for each texel of each subset.
    pub masks: [u16; 3],
    /// The first texel of each subset, in rising order. Their weights are stored a bit short.
    pub anchors: [u8; 3],
}

/// The patterns of [`SEEDS`], and then that of a single subset.
pub(crate) static PATTERNS: LazyLock<[Pattern; 61]> = LazyLock::new(|| {
    std::array::from_fn(|number| {
        let count = 1 + u32::from(number < 60) + u32::from((49..60).contains(&number));
        let seed = SEEDS.get(number).map_or(0, |&seed| seed.into());
        let waves = partitions::Pattern::new(Footprint::BC, count, seed);
        let subsets: [u8; 16] =
            std::array::from_fn(|i| waves.partition(i as u32 % 4, i as u32 / 4) as u8);
        let masks = [0, 1, 2]
            .map(|own| subsets.iter().rfold(0, |mask, &it| 2 * mask + u16::from(it == own)));
        let mut anchors = masks.map(|mask| mask.trailing_zeros() as u8);
        anchors.sort_unstable();
        Pattern { subsets, masks, anchors }
    })
});

/// The tours of the patterns of two subsets, and of three. A search can stop after 16 or 30.
pub(crate) static TOURS: LazyLock<[Vec<Stop>; 2]> = LazyLock::new(|| {
    let masks = PATTERNS.map(|pattern| pattern.masks);
    [tour(&masks, &[0..16, 16..30, 30..49]), tour(&masks, std::slice::from_ref(&(49..60)))]
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_and_the_last_of_each_table_are_those_of_the_specification() {
        let drawn = [0, 29, 30, 48, 49, 59, 60]
            .map(|number| PATTERNS[number].subsets.map(|subset| subset.to_string()).concat());
        let wanted = [
            "0011001100110011",
            "1001001101101100",
            "0000111100000000",
            "1111011100000000",
            "0000000011221122",
            "0022001100110022",
            "0000000000000000",
        ];
        assert_eq!(drawn, wanted);
    }
}
