//! The decoders give the values of the formats' formulas, and for BC6H and BC7 those of bcdec.

use dxtc::{Codec, Format};

use super::{dxt_formulas, levels};

fn decode_block(format: Format, block: &[u8]) -> Vec<u8> {
    match format {
        Format::Bc7 => {
            let mut rgba = vec![0x5a; 64];
            bcdec_rs::bc7(block, &mut rgba, 16);
            rgba
        }
        Format::Bc6h | Format::Bc6hSigned => {
            let mut rgb = [[0x5a5a; 3]; 16];
            bcdec_rs::bc6h_half(block, rgb.as_flattened_mut(), 12, format == Format::Bc6hSigned);
            bytemuck::bytes_of(&rgb.map(|[r, g, b]| [r, g, b, 0x3c00])).to_vec()
        }
        _ => dxt_formulas::decode_block(format, block).concat(),
    }
}

fn check(format: Format, blocks: &[u8], width: usize, height: usize) {
    let decode_block = |block| decode_block(format, block);
    let decoded: Vec<_> = blocks.chunks(format.block_bytes()).map(decode_block).collect();
    let texel = |x: usize, y: usize| {
        let bytes = format.texel_type().bytes();
        &decoded[y / 4 * width.div_ceil(4) + x / 4][(y % 4 * 4 + x % 4) * bytes..][..bytes]
    };
    let expected: Vec<u8> =
        (0..width * height).flat_map(|i| texel(i % width, i / width)).copied().collect();
    for level in levels() {
        let mut rgba = vec![0x5a; expected.len()];
        dxtc::force_simd_level(level);
        let (own, size) = (format.texel_type(), [width as u32, height as u32]);
        Codec::cpu().decode_as(own, format, blocks, size[0], size[1], &mut rgba).unwrap();
        let wrong = rgba.iter().zip(&expected).position(|(a, b)| a != b);
        assert_eq!(wrong, None, "{format} at {width}x{height} on {level:?}");
    }
}

#[test]
fn every_pair_of_alpha_endpoints_decodes_with_every_index() {
    let indices = 0o0123_4567_7654_3210_u64;
    let blocks: Vec<u8> =
        (0..1 << 16).flat_map(|ends| (indices << 16 | ends).to_le_bytes()).collect();
    check(Format::Bc4, &blocks, 1024, 1024);
    let twice: Vec<u8> = blocks.chunks(8).flat_map(|sub_block| sub_block.repeat(2)).collect();
    check(Format::Dxt5, &twice, 1024, 1024);
}

#[test]
fn every_pair_of_values_in_a_colour_channel_decodes_in_both_orders() {
    // Red alone decides the order, so each pair of greens and of blues meets both of DXT1's modes.
    let sub_blocks = (0..1_u64 << 13).map(|i| {
        let (a, b, swap) = (i & 63, i >> 6 & 63, i >> 12);
        let red = |value: u64| (value ^ (31 * swap)) & 31;
        let [c0, c1] = [a, b].map(|value| red(value) << 11 | value << 5 | value >> 1);
        (0x1be4_4eb1 << 32 | c1 << 16 | c0).to_le_bytes()
    });
    check(Format::Dxt1, &sub_blocks.clone().flatten().collect::<Vec<_>>(), 512, 256);
    check(
        Format::Dxt3,
        &sub_blocks.flat_map(|sub_block| sub_block.repeat(2)).collect::<Vec<_>>(),
        512,
        256,
    );
}

/// Random blocks, `each` for every partition, rotation and index selection of every mode, and for
/// the reserved mode. They are shuffled, so that neighbours differ in mode.
fn bc7_blocks(each: usize) -> Vec<[u8; 16]> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut blocks: Vec<_> = (0..each).map(|_| (rng.u128(..) << 8).to_le_bytes()).collect();
    // These many bits follow each mode's own, and choose its partition, rotation and selection.
    for (number, bits) in (0..).zip([4, 6, 6, 6, 3, 2, 0, 6]) {
        for variant in (0..1 << bits).cycle().take(each << bits) {
            let fields = rng.u128(..) << bits | variant;
            blocks.push(((fields << 1 | 1) << number).to_le_bytes());
        }
    }
    rng.shuffle(&mut blocks);
    blocks
}

/// Random blocks, `each` for every value of the first five bits, which choose the mode. In some,
/// most bits are set or clear, so that endpoints reach the ends of their range.
fn bc6h_blocks(each: usize) -> Vec<[u8; 16]> {
    let mut rng = fastrand::Rng::with_seed(6);
    let block = |number: usize| {
        let sparse = rng.u128(..) & rng.u128(..) & rng.u128(..) & rng.u128(..);
        let bits = [rng.u128(..), sparse, !sparse][rng.usize(..3)];
        (bits << 5 | number as u128 & 31).to_le_bytes()
    };
    (0..32 * each).map(block).collect()
}

#[test]
fn every_bc6h_mode_decodes_as_in_the_dds_crate() {
    let blocks = bc6h_blocks(512);
    let (blocks, height) = (blocks.as_flattened(), 4 * blocks.len() as u32);
    for (ours, theirs) in
        [(Format::Bc6h, dds::Format::BC6H_UF16), (Format::Bc6hSigned, dds::Format::BC6H_SF16)]
    {
        let (mut bytes, size) = (vec![0; 16 * blocks.len()], dds::Size::new(4, height));
        let image = dds::ImageViewMut::new(&mut bytes, size, dds::ColorFormat::RGBA_F32).unwrap();
        dds::decode(&mut &*blocks, image, theirs, &Default::default()).unwrap();
        let expected: Vec<f32> = bytemuck::pod_collect_to_vec(&bytes);
        assert!(Codec::cpu().decode_floats(ours, blocks, 4, height).unwrap() == expected, "{ours}");
    }
}

#[test]
fn every_bc7_mode_decodes_with_every_partition_and_rotation() {
    let blocks = bc7_blocks(256);
    let (across, down) = (256, blocks.len() / 256);
    check(Format::Bc7, blocks.as_flattened(), 4 * across, 4 * down);
    check(Format::Bc7, blocks.as_flattened(), 4 * across - 1, 4 * down - 3);
}

#[test]
fn every_bc6h_mode_decodes_signed_and_unsigned() {
    let blocks = bc6h_blocks(512);
    for format in [Format::Bc6h, Format::Bc6hSigned] {
        check(format, blocks.as_flattened(), 512, 512);
        check(format, blocks.as_flattened(), 511, 509);
    }
}

#[test]
fn random_blocks_decode_at_every_size() {
    let mut rng = fastrand::Rng::with_seed(1);
    let small = (1..=37).flat_map(|width| [1, 3, 4, 6, 8].map(|height| (width, height)));
    for (width, height) in small.chain([(1, 300), (1001, 203)]) {
        for &format in Format::ALL.iter().filter(|it| !it.rounds_by_color_space()) {
            let mut blocks = vec![0; format.encoded_len(width, height)];
            rng.fill(&mut blocks);
            check(format, &blocks, width as usize, height as usize);
        }
    }
}
