//! The reference decoder: the specification's steps in scalar code. Tests compare the fast decoders
//! with it.

use std::sync::LazyLock;

use super::modes::{FIRST_WHOLE, MODES, Mode, PARTITION_AT, StoredBit, WHOLE_INDICES_AT};
use crate::format::bc7::partitions::partitions;

/// The half float 1.
const OPAQUE: u16 = 0x3c00;

fn extend_sign(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}

/// Widens an endpoint to 16 bits.
fn unquantize(value: i32, precision: u32, is_signed: bool) -> i32 {
    let (bits, most) = if is_signed { (precision - 1, 0x7fff) } else { (precision, 0xffff) };
    let magnitude = match value.abs() {
        magnitude if precision == 16 || magnitude == 0 => magnitude,
        magnitude if magnitude >= (1 << bits) - 1 => most,
        magnitude => (2 * magnitude + 1) << (15 - precision),
    };
    magnitude * value.signum()
}

/// Scales an interpolated value to the bits of a half float.
fn finish(value: i32, is_signed: bool) -> u16 {
    let magnitude = ((value.abs() * 31) >> if is_signed { 5 } else { 6 }) as u16;
    if value < 0 && magnitude > 0 { 0x8000 | magnitude } else { magnitude }
}

/// The RGBA half floats of one block, row by row. A block of a reserved mode is black.
pub(crate) fn decode_block(block: &[u8], is_signed: bool) -> [[u16; 4]; 16] {
    static LAYOUTS: LazyLock<[Vec<StoredBit>; 14]> =
        LazyLock::new(|| MODES.map(|mode| mode.stored_bits().collect()));
    let bits = u128::from_le_bytes(block.try_into().expect("a block has 16 bytes"));
    let Some(number) = Mode::number_of(block[0]) else { return [[0, 0, 0, OPAQUE]; 16] };
    let mode = MODES[number];
    let mut stored = [[0; 3]; 4];
    for bit in &LAYOUTS[number] {
        stored[bit.endpoint][bit.channel] |= ((bits >> bit.at) as i32 & 1) << bit.bit;
    }
    let endpoint = |which: usize, c: usize| {
        let mut value = stored[which][c];
        if which > 0 && mode.has_deltas() {
            value = stored[0][c] + extend_sign(value, mode.delta_bits[c]);
            value &= (1 << mode.precision) - 1;
        }
        let value = if is_signed { extend_sign(value, mode.precision) } else { value };
        unquantize(value, mode.precision, is_signed)
    };
    let (partition, index_bits, mut at) = match number < FIRST_WHOLE {
        true => (partitions(2)[(bits >> PARTITION_AT) as usize & 31], 3, PARTITION_AT + 5),
        false => (partitions(1)[0], 4, WHOLE_INDICES_AT),
    };
    std::array::from_fn(|texel| {
        let subset = usize::from(partition.masks[1] >> texel & 1);
        let len = index_bits - u32::from(usize::from(partition.anchors[subset]) == texel);
        let (index, last) = ((bits >> at) as i32 & ((1 << len) - 1), (1 << index_bits) - 1);
        at += len;
        let weight = (64 * index + last / 2) / last;
        let channel = |c| {
            let [a, b] = [0, 1].map(|end| endpoint(2 * subset + end, c));
            finish((a * (64 - weight) + b * weight + 32) >> 6, is_signed)
        };
        [channel(0), channel(1), channel(2), OPAQUE]
    })
}

/// Random blocks, `each` for every value of the first five bits, which choose the mode. In some,
/// most bits are set or clear, so that endpoints reach the ends of their range.
pub(crate) fn blocks_of_every_mode(each: usize) -> Vec<[u8; 16]> {
    let mut rng = fastrand::Rng::with_seed(6);
    let block = |number: usize| {
        let sparse = rng.u128(..) & rng.u128(..) & rng.u128(..) & rng.u128(..);
        let bits = [rng.u128(..), sparse, !sparse][rng.usize(..3)];
        (bits << 5 | number as u128 & 31).to_le_bytes()
    };
    (0..32 * each).map(block).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mode_decodes_as_in_bcdec() {
        for (block, is_signed) in
            blocks_of_every_mode(512).iter().flat_map(|it| [(it, false), (it, true)])
        {
            let mut expected = [0x5a5a; 48];
            bcdec_rs::bc6h_half(block, &mut expected, 12, is_signed);
            let rgb = decode_block(block, is_signed).map(|[r, g, b, _]| [r, g, b]);
            assert_eq!(rgb.as_flattened(), expected, "{block:02x?}, signed: {is_signed}");
        }
    }

    #[test]
    fn every_mode_decodes_as_in_the_dds_crate() {
        let blocks = blocks_of_every_mode(512);
        for (format, is_signed) in [(dds::Format::BC6H_UF16, false), (dds::Format::BC6H_SF16, true)]
        {
            let (mut bytes, size) =
                (vec![0; 256 * blocks.len()], dds::Size::new(4, 4 * blocks.len() as u32));
            let image =
                dds::ImageViewMut::new(&mut bytes, size, dds::ColorFormat::RGBA_F32).unwrap();
            dds::decode(&mut blocks.as_flattened(), image, format, &Default::default()).unwrap();
            let floats: Vec<f32> = bytemuck::pod_collect_to_vec(&bytes);
            for (block, expected) in blocks.iter().zip(floats.chunks(64)) {
                let halves = decode_block(block, is_signed);
                let values =
                    halves.as_flattened().iter().map(|&it| half::f16::from_bits(it).to_f32());
                assert_eq!(
                    values.collect::<Vec<_>>(),
                    expected,
                    "{block:02x?}, signed: {is_signed}"
                );
            }
        }
    }
}
