//! Every SIMD level of this machine decodes to the values of the reference decoder.

use super::levels;
use crate::cpu::dispatch::decode_at;
use crate::format::{Family, Format, bc6h, bc7, dxt};

fn check(format: Format, blocks: &[u8], width: usize, height: usize) {
    let decode_block = |block| match format.info().family {
        Family::Dxt(layout) => dxt::plain::decode_block(layout, block).concat(),
        Family::Bc6h => {
            bytemuck::bytes_of(&bc6h::plain::decode_block(block, format.info().is_signed)).to_vec()
        }
        Family::Bc7 => bc7::plain::decode_block(block).concat(),
    };
    let decoded: Vec<_> = blocks.chunks(format.block_bytes()).map(decode_block).collect();
    let texel = |x: usize, y: usize| {
        let bytes = format.texel_type().bytes();
        &decoded[y / 4 * width.div_ceil(4) + x / 4][(y % 4 * 4 + x % 4) * bytes..][..bytes]
    };
    let expected: Vec<u8> =
        (0..width * height).flat_map(|i| texel(i % width, i / width)).copied().collect();
    for level in levels() {
        let mut rgba = vec![0x5a; expected.len()];
        decode_at(level, format, blocks, (width as u32, height as u32), &mut rgba);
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

#[test]
fn every_bc7_mode_decodes_with_every_partition_and_rotation() {
    let blocks = bc7::plain::blocks_of_every_kind(256);
    let (across, down) = (256, blocks.len() / 256);
    check(Format::Bc7, blocks.as_flattened(), 4 * across, 4 * down);
    check(Format::Bc7, blocks.as_flattened(), 4 * across - 1, 4 * down - 3);
}

#[test]
fn every_bc6h_mode_decodes_signed_and_unsigned() {
    let blocks = bc6h::plain::blocks_of_every_mode(2048);
    for format in [Format::Bc6h, Format::Bc6hSigned] {
        check(format, blocks.as_flattened(), 1024, 1024);
        check(format, blocks.as_flattened(), 1023, 1021);
    }
}

#[test]
fn random_blocks_decode_at_every_size() {
    let mut rng = fastrand::Rng::with_seed(1);
    let small = (1..=37).flat_map(|width| [1, 3, 4, 6, 8].map(|height| (width, height)));
    for (width, height) in small.chain([(1, 300), (1001, 203)]) {
        for &format in Format::ALL {
            let mut blocks = vec![0; format.encoded_len(width, height)];
            rng.fill(&mut blocks);
            check(format, &blocks, width as usize, height as usize);
        }
    }
}
