//! Partition patterns, which ASTC makes from a seed and does not list.
//!
//! A hash of the seed gives each partition a sawtooth wave across the block, and a texel belongs to
//! the partition whose wave is highest there.

use crate::format::footprint::Footprint;

pub(crate) const SEEDS: u32 = 1024;

/// The waves of one seed in one footprint.
#[derive(Clone, Copy)]
pub(crate) struct Pattern {
    /// For each partition, the slopes across and down, and the phase.
    pub waves: [[u32; 3]; 4],
}

impl Pattern {
    /// `count` is the number of partitions, from 1 to 4.
    pub fn new(footprint: Footprint, count: u32, seed: u32) -> Self {
        let random = hash(seed + SEEDS * (count - 1));
        let shifts = [if seed & 2 == 0 { 5 } else { 4 }, if count == 3 { 6 } else { 5 }];
        let stretch = if footprint.texels() < 31 { 2 } else { 1 };
        let slope = |partition: u32, axis: u32| {
            let nibble = random >> (8 * partition + 4 * axis) & 15;
            stretch * ((nibble * nibble) >> shifts[((seed ^ axis ^ 1) & 1) as usize])
        };
        let wave = |i: u32| [slope(i, 0), slope(i, 1), random >> (14 - 4 * i)];
        Self { waves: [0, 1, 2, 3].map(|i| if i < count { wave(i) } else { [0; 3] }) }
    }

    /// The partition of a texel. The lowest wins a tie.
    #[inline]
    pub fn partition(&self, x: u32, y: u32) -> u32 {
        let key = |i: usize| {
            let [across, down, phase] = self.waves[i];
            ((across * x + down * y + phase) & 63) << 2 | (3 - i as u32)
        };
        3 - (key(0).max(key(1)).max(key(2)).max(key(3)) & 3)
    }
}

/// The specification's `hash52`.
fn hash(seed: u32) -> u32 {
    let mixed = (seed ^ seed >> 15).wrapping_mul(0xeede_0891);
    let mixed = (mixed ^ mixed >> 5).wrapping_mul(0x1_0001);
    let mixed = mixed ^ mixed >> 7;
    let mixed = mixed ^ mixed >> 3;
    let mixed = mixed ^ mixed << 6;
    mixed ^ mixed >> 17
}
