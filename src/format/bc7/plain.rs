//! The reference decoder: the format's rules in scalar code, one field at a time. Tests compare the
//! fast decoders with it.

use super::modes::{MODES, Mode, Parity, weight};
use super::partitions::{Partition, partitions};

/// The bits of a block that are not yet read, lowest first.
struct Bits(u128);

impl Bits {
    fn take(&mut self, count: u32) -> u32 {
        let field = self.0 as u32 & ((1 << count) - 1);
        self.0 >>= count;
        field
    }
}

/// The RGBA values of one block, row by row. The reserved mode decodes to zeros.
pub(crate) fn decode_block(block: &[u8]) -> [[u8; 4]; 16] {
    let number = block[0].trailing_zeros();
    let Some(mode) = MODES.get(number as usize) else { return [[0; 4]; 16] };
    let mut bits = Bits(u128::from_le_bytes(block.try_into().unwrap()) >> (number + 1));
    let partition = &partitions(mode.subsets)[bits.take(mode.partition_bits) as usize];
    let rotation = bits.take(mode.rotation_bits) as usize;
    let selection = bits.take(mode.selection_bits);
    let endpoints = read_endpoints(&mut bits, mode);
    let first = read_weights(&mut bits, partition, mode.index_bits);
    let second = match mode.second_index_bits {
        0 => first,
        index_bits => read_weights(&mut bits, partition, index_bits),
    };
    let (color, alpha) = if selection == 0 { (first, second) } else { (second, first) };

    std::array::from_fn(|texel| {
        let subset = partition.masks.iter().position(|mask| mask >> texel & 1 == 1).unwrap();
        let (a, b) = (endpoints[2 * subset], endpoints[2 * subset + 1]);
        let mut rgba: [u8; 4] = std::array::from_fn(|c| {
            let weight = if c == 3 { alpha[texel] } else { color[texel] };
            ((a[c] * (64 - weight) + b[c] * weight + 32) >> 6) as u8
        });
        if rotation != 0 {
            rgba.swap(rotation - 1, 3);
        }
        rgba
    })
}

/// Two RGBA endpoints for each subset, widened to 8 bits by repeating their top bits.
fn read_endpoints(bits: &mut Bits, mode: &Mode) -> Vec<[u32; 4]> {
    let widths = [mode.color_bits, mode.color_bits, mode.color_bits, mode.alpha_bits];
    let mut endpoints = vec![[0; 4]; 2 * mode.subsets as usize];
    for (c, width) in widths.into_iter().enumerate() {
        endpoints.iter_mut().for_each(|endpoint| endpoint[c] = bits.take(width));
    }
    let (parity_bits, mut parity) = (u32::from(mode.parity != Parity::None), 0);
    for (i, endpoint) in endpoints.iter_mut().enumerate() {
        if mode.parity == Parity::Each || i % 2 == 0 {
            parity = bits.take(parity_bits);
        }
        for (value, width) in endpoint.iter_mut().zip(widths) {
            let top = (*value << parity_bits | parity) << (8 - width - parity_bits);
            *value = if width == 0 { 255 } else { top | top >> (width + parity_bits) };
        }
    }
    endpoints
}

/// Each texel's weight of the second endpoint.
fn read_weights(bits: &mut Bits, partition: &Partition, index_bits: u32) -> [u32; 16] {
    std::array::from_fn(|texel| {
        let is_anchor = partition.anchors.contains(&(texel as u8));
        weight(bits.take(index_bits - u32::from(is_anchor)), index_bits)
    })
}

/// Random blocks, `each` for every partition, rotation and index selection of every mode, and for
/// the reserved mode. They are shuffled, so that neighbours differ in mode.
pub(crate) fn blocks_of_every_kind(each: usize) -> Vec<[u8; 16]> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut blocks: Vec<_> = (0..each).map(|_| (rng.u128(..) << 8).to_le_bytes()).collect();
    for (number, mode) in (0..).zip(MODES) {
        for variant in (0..1 << mode.variant_bits()).cycle().take(each << mode.variant_bits()) {
            let fields = rng.u128(..) << mode.variant_bits() | variant;
            blocks.push(((fields << 1 | 1) << number).to_le_bytes());
        }
    }
    rng.shuffle(&mut blocks);
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_block_decodes_as_in_bcdec() {
        for block in blocks_of_every_kind(64) {
            let mut expected = [0x5a; 64];
            bcdec_rs::bc7(&block, &mut expected, 16);
            assert_eq!(decode_block(&block).as_flattened(), expected, "{block:02x?}");
        }
    }
}
