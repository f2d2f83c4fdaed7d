//! Takes a DXT block apart: the endpoints, palette and indices of each of its sub-blocks.

use dxtc::{Codec, Format};

pub struct SubBlock {
    /// What the sub-block holds.
    pub title: &'static str,
    pub mode: &'static str,
    pub endpoints: String,
    pub palette: Vec<Entry>,
    pub indices: [u8; 16],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    Color([u8; 3]),
    Value(u8),
    /// A value from −127 to 127, as the byte that stands for it.
    Signed(u8),
    Transparent,
}

/// The sub-blocks in the order stored. BC6H and BC7 have none.
pub fn sub_blocks(format: Format, block: &[u8]) -> Vec<SubBlock> {
    let bits = |sub_block: usize| u64::from_le_bytes(block.as_chunks().0[sub_block]);
    match format {
        Format::Dxt1 => vec![color("Colour", bits(0), true)],
        Format::Dxt2 | Format::Dxt3 => vec![nibbles(bits(0)), color("Colour", bits(1), false)],
        Format::Dxt4 | Format::Dxt5 => {
            vec![ramp("Alpha", bits(0)), color("Colour", bits(1), false)]
        }
        Format::Bc4 => vec![ramp("Red", bits(0))],
        Format::Bc5 => vec![ramp("Red", bits(0)), ramp("Green", bits(1))],
        Format::Bc4Signed => vec![signed_ramp("Red", bits(0))],
        Format::Bc5Signed => vec![signed_ramp("Red", bits(0)), signed_ramp("Green", bits(1))],
        Format::Dxt5nm => vec![ramp("X, in alpha", bits(0)), color("Y, in green", bits(1), false)],
        Format::Rxgb => {
            vec![ramp("X, in alpha", bits(0)), color("Y and Z, in colour", bits(1), false)]
        }
        _ => Vec::new(),
    }
}

fn color(title: &'static str, bits: u64, punch_through: bool) -> SubBlock {
    let [c0, c1] = [bits as u16, (bits >> 16) as u16];
    let three = punch_through && c0 <= c1;
    let counting = bits & 0xffff_ffff | 0b11_10_01_00 << 32;
    let texels = match punch_through {
        true => decode(Format::Dxt1, &[counting]),
        false => decode(Format::Dxt3, &[u64::MAX, counting]),
    };
    let entry =
        |&[r, g, b, a]: &[u8; 4]| if a == 0 { Entry::Transparent } else { Entry::Color([r, g, b]) };
    let [c0, c1] = [c0, c1].map(|c| format!("{}:{}:{}", c >> 11, c >> 5 & 63, c & 31));
    SubBlock {
        title,
        mode: if three { "3 colours and transparent" } else { "4 colours" },
        endpoints: format!("c0 {c0}  c1 {c1}"),
        palette: texels[..4].iter().map(entry).collect(),
        indices: indices(bits >> 32, 2),
    }
}

fn ramp(title: &'static str, bits: u64) -> SubBlock {
    let [a0, a1, ..] = bits.to_le_bytes();
    SubBlock {
        title,
        mode: if a0 > a1 { "8 values" } else { "6 values, 0 and 255" },
        endpoints: format!("a0 {a0}  a1 {a1}"),
        palette: ramp_palette(Format::Bc4, bits, Entry::Value),
        indices: indices(bits >> 16, 3),
    }
}

fn signed_ramp(title: &'static str, bits: u64) -> SubBlock {
    let [a0, a1, ..] = bits.to_le_bytes().map(u8::cast_signed);
    SubBlock {
        mode: if a0 > a1 { "8 values" } else { "6 values, -127 and 127" },
        endpoints: format!("a0 {a0}  a1 {a1}"),
        palette: ramp_palette(Format::Bc4Signed, bits, Entry::Signed),
        ..ramp(title, bits)
    }
}

fn ramp_palette(format: Format, bits: u64, entry: fn(u8) -> Entry) -> Vec<Entry> {
    let texels = decode(format, &[bits & 0xffff | 0o7654_3210 << 16]);
    texels[..8].iter().map(|texel| entry(texel[0])).collect()
}

fn nibbles(bits: u64) -> SubBlock {
    SubBlock {
        title: "Alpha",
        mode: "4 bits a texel",
        endpoints: "no endpoints".into(),
        palette: (0..16).map(|index| Entry::Value(17 * index)).collect(),
        indices: indices(bits, 4),
    }
}

fn indices(bits: u64, width: usize) -> [u8; 16] {
    std::array::from_fn(|texel| (bits >> (width * texel)) as u8 & ((1 << width) - 1))
}

/// A block whose indices count up decodes to its palette, so no formula is repeated here.
fn decode(format: Format, sub_blocks: &[u64]) -> [[u8; 4]; 16] {
    let block: Vec<_> = sub_blocks.iter().flat_map(|sub_block| sub_block.to_le_bytes()).collect();
    let mut texels = [[0; 4]; 16];
    let decoded = Codec::cpu().decode_into(format, &block, 4, 4, texels.as_flattened_mut());
    decoded.expect("one block makes 4×4 texels");
    texels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn palettes_and_indices_give_the_decoded_texels() {
        let mut random = fastrand::Rng::with_seed(1);
        let is_dxt = |it: &&Format| {
            !matches!(it, Format::Bc7 | Format::Uastc)
                && !it.is_astc()
                && !it.texel_type().is_float()
        };
        for &format in Format::ALL.iter().filter(is_dxt).cycle().take(1100) {
            let bits = [random.u64(..), random.u64(..)];
            let bits = &bits[..format.block_bytes() / 8];
            let block: Vec<_> = bits.iter().flat_map(|sub_block| sub_block.to_le_bytes()).collect();
            let sub_blocks = sub_blocks(format, &block);
            assert_eq!(sub_blocks.len(), bits.len(), "{format}");
            for (n, sub_block) in sub_blocks.iter().enumerate() {
                let channel = if matches!(format, Format::Bc4 | Format::Bc5) { n } else { 3 };
                for (index, texel) in sub_block.indices.into_iter().zip(decode(format, bits)) {
                    match sub_block.palette[usize::from(index)] {
                        Entry::Color(rgb) => assert_eq!(rgb, texel[..3], "{format}"),
                        Entry::Value(value) => assert_eq!(value, texel[channel], "{format}"),
                        Entry::Signed(value) => assert_eq!(value, texel[n], "{format}"),
                        Entry::Transparent => assert_eq!((format, texel), (Format::Dxt1, [0; 4])),
                    }
                }
            }
        }
    }
}
