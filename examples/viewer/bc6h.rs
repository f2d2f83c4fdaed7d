//! Takes a BC6H block apart: its mode, partition and indices.

use std::array::from_fn;

use crate::bc7;

/// Each mode's code, the bits of a channel of its first endpoint, and those of the red, green and
/// blue of the others. They are in the order that Direct3D numbers from 1.
const MODES: [(u8, u32, [u32; 3]); 14] = [
    (0b00, 10, [5, 5, 5]),
    (0b01, 7, [6, 6, 6]),
    (0b00010, 11, [5, 4, 4]),
    (0b00110, 11, [4, 5, 4]),
    (0b01010, 11, [4, 4, 5]),
    (0b01110, 9, [5, 5, 5]),
    (0b10010, 8, [6, 5, 5]),
    (0b10110, 8, [5, 6, 5]),
    (0b11010, 8, [5, 5, 6]),
    (0b11110, 6, [6, 6, 6]),
    (0b00011, 10, [10, 10, 10]),
    (0b00111, 11, [9, 9, 9]),
    (0b01011, 12, [8, 8, 8]),
    (0b01111, 16, [4, 4, 4]),
];

pub struct Block {
    /// From 1 to 14.
    pub mode: usize,
    pub precision: u32,
    /// The bits of the differences from the first endpoint, unless the others are stored whole.
    pub delta_bits: Option<[u32; 3]>,
    pub partition: Option<u8>,
    /// The subset of each texel.
    pub subsets: [u8; 16],
    pub index_bits: u32,
    pub indices: [u8; 16],
}

impl Block {
    /// Returns `None` for a reserved mode.
    pub fn parse(block: u128) -> Option<Self> {
        /// BC6H has the first 32 partitions of BC7's modes with two subsets, such as this one.
        const BC7_MODE: u32 = 1;
        let code = block as u8 & if block & 2 == 0 { 3 } else { 31 };
        let place = MODES.iter().position(|mode| mode.0 == code)?;
        let (_, precision, other_bits) = MODES[place];
        let partition = (code & 3 != 3).then_some((block >> 77) as u8 & 31);
        let (subsets, anchors) = bc7::probe_partition(BC7_MODE, partition);
        let (index_bits, start) = if partition.is_some() { (3, 82) } else { (4, 65) };
        let mut bits = bc7::Bits(block >> start);
        let indices = from_fn(|texel| bits.take(index_bits - u32::from(anchors[texel])));
        let delta_bits = (other_bits[0] != precision).then_some(other_bits);
        Some(Self {
            mode: place + 1,
            precision,
            delta_bits,
            partition,
            subsets,
            index_bits,
            indices,
        })
    }
}

#[cfg(test)]
mod tests {
    use dxtc::{Codec, Format};

    use super::*;

    #[test]
    fn texels_with_one_subset_and_index_decode_alike() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut modes = [false; 14];
        for bits in (0..2000).map(|_| random.u128(..)) {
            let texels =
                Codec::cpu().decode_floats(Format::Bc6h, &bits.to_le_bytes(), 4, 4).unwrap();
            let texels = texels.as_chunks::<4>().0;
            let Some(block) = Block::parse(bits) else {
                assert_eq!(texels, [[0.0, 0.0, 0.0, 1.0]; 16]);
                continue;
            };
            modes[block.mode - 1] = true;
            let key = |n: usize| (block.subsets[n], block.indices[n]);
            for (a, b) in (0..256).map(|n| (n / 16, n % 16)).filter(|&(a, b)| key(a) == key(b)) {
                assert_eq!(texels[a], texels[b], "{bits:032x}");
            }
        }
        assert_eq!(modes, [true; 14]);
    }
}
