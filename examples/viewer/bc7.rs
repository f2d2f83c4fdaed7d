//! Takes a BC7 block apart: its mode, partition, rotation, endpoints and indices.

use std::array::from_fn;

use dxtc::{Codec, Format};

/// The widths of a mode's fields, in bits. A field of no bits is absent.
#[derive(Clone, Copy)]
pub struct Layout {
    pub subsets: u32,
    partition: u32,
    rotation: u32,
    selection: u32,
    /// Of each colour channel of an endpoint, and of its alpha.
    pub color: u32,
    pub alpha: u32,
    /// The parity bits of one subset: one that its endpoints share, or one each.
    pub parity: u32,
    indices: [u32; 2],
}

const fn layout(
    [subsets, partition, rotation, selection]: [u32; 4],
    [color, alpha, parity]: [u32; 3],
    indices: [u32; 2],
) -> Layout {
    Layout { subsets, partition, rotation, selection, color, alpha, parity, indices }
}

const MODES: [Layout; 8] = [
    layout([3, 4, 0, 0], [4, 0, 2], [3, 0]),
    layout([2, 6, 0, 0], [6, 0, 1], [3, 0]),
    layout([3, 6, 0, 0], [5, 0, 0], [2, 0]),
    layout([2, 6, 0, 0], [7, 0, 2], [2, 0]),
    layout([1, 0, 2, 1], [5, 6, 0], [2, 3]),
    layout([1, 0, 2, 0], [7, 8, 0], [2, 2]),
    layout([1, 0, 0, 0], [7, 7, 2], [4, 0]),
    layout([2, 6, 0, 0], [5, 5, 2], [2, 0]),
];

pub struct Block {
    pub mode: u32,
    pub layout: Layout,
    pub partition: Option<u8>,
    /// A rotation of 1, 2 or 3 gives red, green or blue the place of alpha.
    pub rotation: Option<u8>,
    /// If it is 1, the lone channel has the narrower indices.
    pub selection: Option<u8>,
    /// The subset of each texel.
    pub subsets: [u8; 16],
    /// Each subset's two endpoints, widened to 8 bits, as RGBA with any rotation undone.
    pub endpoints: Vec<[[u8; 4]; 2]>,
    /// One set of indices, or in modes 4 and 5 that of three channels and that of the lone one.
    pub indices: Vec<Indices>,
}

pub struct Indices {
    /// The channels that they interpolate, where red is 0.
    pub channels: Vec<usize>,
    pub bits: u32,
    pub values: [u8; 16],
}

/// The bits of a block that are not yet read, lowest first.
pub struct Bits(pub u128);

impl Bits {
    pub fn take(&mut self, count: u32) -> u8 {
        let field = self.0 & ((1 << count) - 1);
        self.0 >>= count;
        field as u8
    }

    fn optional(&mut self, count: u32) -> Option<u8> {
        (count > 0).then(|| self.take(count))
    }
}

impl Block {
    /// Returns `None` for the reserved mode.
    pub fn parse(block: u128) -> Option<Self> {
        let mode = block.trailing_zeros();
        let layout = *MODES.get(mode as usize)?;
        let mut bits = Bits(block >> (mode + 1));
        let [partition, rotation, selection] =
            [layout.partition, layout.rotation, layout.selection].map(|it| bits.optional(it));
        let lone = rotation.map(|rotation| (usize::from(rotation) + 3) % 4);

        let mut endpoints = read_endpoints(&mut bits, &layout);
        endpoints.as_flattened_mut().iter_mut().for_each(|end| end.swap(lone.unwrap_or(3), 3));

        let (subsets, anchors) = probe_partition(mode, partition);
        let mut read = |width: u32| {
            (width, from_fn(|texel| bits.take(width.saturating_sub(anchors[texel].into()))))
        };
        let mut sets = layout.indices.map(&mut read);
        if selection == Some(1) {
            sets.reverse();
        }
        let channels = [(0..4).filter(|&c| Some(c) != lone).collect(), Vec::from_iter(lone)];
        let indices = sets.into_iter().zip(channels).filter(|((bits, _), _)| *bits > 0);
        let indices = indices.map(|((bits, values), channels)| Indices { channels, bits, values });
        let indices = indices.collect();
        Some(Self { mode, layout, partition, rotation, selection, subsets, endpoints, indices })
    }
}

fn read_endpoints(bits: &mut Bits, layout: &Layout) -> Vec<[[u8; 4]; 2]> {
    let widths = [layout.color, layout.color, layout.color, layout.alpha];
    let mut pairs = vec![[[0; 4]; 2]; layout.subsets as usize];
    for (channel, width) in widths.into_iter().enumerate() {
        pairs.as_flattened_mut().iter_mut().for_each(|end| end[channel] = bits.take(width));
    }
    let extra = layout.parity.min(1);
    for pair in &mut pairs {
        let first = bits.take(extra);
        let second = if layout.parity == 2 { bits.take(1) } else { first };
        for (end, parity) in pair.iter_mut().zip([first, second]) {
            for (value, width) in end.iter_mut().zip(widths) {
                let top = u32::from(*value << extra | parity) << (8 - width - extra);
                *value = if width == 0 { 255 } else { (top | top >> (width + extra)) as u8 };
            }
        }
    }
    pairs
}

/// Each texel's subset, and whether it is the subset's *anchor*, whose index lacks its top bit.
///
/// The decoder is asked, so that its tables are not repeated here. In the block that it is given,
/// red is a level that names the subset, green runs from dark to bright, and every index bit is
/// set. Only an anchor then stays in the darker half of green.
pub fn probe_partition(mode: u32, partition: Option<u8>) -> ([u8; 16], [bool; 16]) {
    let Some(partition) = partition else { return ([0; 16], from_fn(|texel| texel == 0)) };
    let Layout { subsets, partition: partition_bits, color, .. } = MODES[mode as usize];
    let (mut block, mut at) = ((u128::from(partition) << 1 | 1) << mode, mode + 1 + partition_bits);
    let reds = (0..2 * subsets).map(|end| (end / 2) << (color - 2));
    let greens = (0..2 * subsets).map(|end| end % 2 * ((1 << color) - 1));
    for field in reds.chain(greens) {
        block |= u128::from(field) << at;
        at += color;
    }
    let texels = decode(block | u128::MAX << at);
    (texels.map(|[red, ..]| red >> 6), texels.map(|[_, green, ..]| green < 128))
}

pub fn decode(block: u128) -> [[u8; 4]; 16] {
    let (bytes, mut texels) = (block.to_le_bytes(), [[0; 4]; 16]);
    let decoded = Codec::cpu().decode_into(Format::Bc7, &bytes, 4, 4, texels.as_flattened_mut());
    decoded.expect("one block makes 4×4 texels");
    texels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endpoints_and_indices_give_the_decoded_texels() {
        let mut random = fastrand::Rng::with_seed(1);
        // Seven bits cover every partition, rotation and index selection.
        for (mode, head) in (0..8).flat_map(|mode| (0..128).map(move |head| (mode, head))) {
            let bits = ((random.u128(..) << 7 | head) << 1 | 1) << mode;
            let block = Block::parse(bits).unwrap();
            let mut texels = [[0; 4]; 16];
            for (n, texel) in texels.iter_mut().enumerate() {
                let [a, b] = block.endpoints[usize::from(block.subsets[n])];
                for Indices { channels, bits, values } in &block.indices {
                    let top = (1 << bits) - 1;
                    let weight = (64 * u32::from(values[n]) + top / 2) / top;
                    for &c in channels {
                        let sum = u32::from(a[c]) * (64 - weight) + u32::from(b[c]) * weight;
                        texel[c] = ((sum + 32) >> 6) as u8;
                    }
                }
            }
            assert_eq!((block.mode, texels), (mode, decode(bits)), "{bits:032x}");
        }
        assert!(Block::parse(u128::MAX << 8).is_none());
    }
}
