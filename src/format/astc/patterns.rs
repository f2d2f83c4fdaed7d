//! The partition patterns that the encoder searches, and the signatures by which it finds those
//! that resemble a clustering of a block.
//!
//! A signature has a bit for each of 64 pairs of texels, which is set if the two are in different
//! partitions. The Hamming distance between two signatures thus samples the Rand index
//! (<https://doi.org/10.1080/01621459.1971.10482356>), and ignores how partitions are numbered.

use std::collections::HashSet;

use super::partitions::{Pattern, SEEDS};
use crate::format::footprint::Footprint;

/// Each word of labels holds the partitions of 16 texels, lowest first.
pub(crate) const LABEL_WORDS: usize = 9;

pub(crate) type Pairs = [[u8; 2]; 64];

pub(crate) struct Patterns {
    pub seeds: Vec<u16>,
    pub signatures: Vec<[u32; 2]>,
    pub labels: Vec<[u32; LABEL_WORDS]>,
}

impl Patterns {
    /// Leaves out the seeds that leave a partition empty, or that divide the block as an earlier
    /// one does. The rest are in order of their borders' length, since real edges are mostly
    /// simple.
    pub fn new(footprint: Footprint, count: u32, pairs: &Pairs) -> Self {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        for seed in 0..SEEDS {
            let pattern = Pattern::new(footprint, count, seed);
            let (mut labels, mut renumbered) = ([0; LABEL_WORDS], [0; LABEL_WORDS]);
            let (mut numbers, mut used) = ([None; 4], 0);
            let rows =
                (0..footprint.height).flat_map(|y| (0..footprint.width).map(move |x| (x, y)));
            for (texel, (x, y)) in rows.enumerate() {
                let label = pattern.partition(x, y);
                let number = *numbers[label as usize].get_or_insert(used);
                used = used.max(number + 1);
                labels[texel / 16] |= label << (texel % 16 * 2);
                renumbered[texel / 16] |= number << (texel % 16 * 2);
            }
            if used == count && seen.insert(renumbered) {
                let label = |texel: u8| labels[usize::from(texel / 16)] >> (texel % 16 * 2) & 3;
                let bit = |&[a, b]: &[u8; 2]| u32::from(label(a) != label(b));
                let word =
                    |half: &[[u8; 2]]| half.iter().fold(0, |word, pair| word << 1 | bit(pair));
                let (width, texels) = (footprint.width as u8, footprint.texels() as u8);
                let across = (0..texels).filter(|texel| texel % width > 0).map(|it| [it, it - 1]);
                let down = (width..texels).map(|it| [it, it - width]);
                let border: u32 = across.chain(down).map(|pair| bit(&pair)).sum();
                found.push((border, seed as u16, [word(&pairs[..32]), word(&pairs[32..])], labels));
            }
        }
        found.sort_unstable();
        Self {
            seeds: found.iter().map(|it| it.1).collect(),
            signatures: found.iter().map(|it| it.2).collect(),
            labels: found.iter().map(|it| it.3).collect(),
        }
    }
}

/// Pairs that use all texels about equally often, and join near ones and far ones alike.
pub(crate) fn sampled_pairs(footprint: Footprint) -> Pairs {
    let count = footprint.texels();
    let mut order: Vec<u8> = (0..count as u8).collect();
    order.sort_by_key(|&texel| (u32::from(texel) + 1).pow(3).wrapping_mul(0x9e37_79b1));
    std::array::from_fn(|pair| {
        let first = if count > 64 { pair * count / 64 } else { pair };
        [order[first % count], order[(first + 1 + first / count) % count]]
    })
}
