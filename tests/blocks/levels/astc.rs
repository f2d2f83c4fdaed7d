//! The ASTC decoder gives the texels of astcenc, whose hashes are pinned here. tests/astcenc.py
//! compares the two directly.

use dxtc::{AstcBlock, Codec, Format};
use xxhash_rust::xxh3::xxh3_64;

use super::levels;
use crate::astc_blocks::astc_blocks;

/// From astcenc 5.6 with `ASTCENC_FLG_USE_DECODE_UNORM8`, for each footprint: linear, then sRGB.
const HASHES: [[u32; 2]; 14] = [
    [0x32e4_5cd4, 0xa6e8_fe9f],
    [0x7a20_be61, 0xfcc6_be52],
    [0x428a_a0b8, 0x6002_2c60],
    [0x7f38_7046, 0x3834_a139],
    [0x8dd6_01a6, 0x4904_15fd],
    [0xe4e6_e8a2, 0x7f9d_bf73],
    [0x4903_1633, 0x16d4_e3eb],
    [0x207a_ce12, 0x4c46_8421],
    [0x93ec_3c53, 0xf50d_feaa],
    [0x97d9_dea9, 0x9a89_0050],
    [0x553b_2589, 0x8a86_b14f],
    [0x6287_166a, 0xaf9b_bf21],
    [0x042b_b2d0, 0xa83a_96b2],
    [0xb448_d9a9, 0x95d2_43b1],
];

fn formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| format.is_astc())
}

#[test]
fn random_blocks_of_every_footprint_decode_as_in_astcenc() {
    let (blocks, codec) = (astc_blocks(8), Codec::cpu());
    for (format, expected) in formats().zip(HASHES) {
        let footprint = format.footprint();
        // The last column and row of blocks are partial.
        let (width, height) =
            (64 * footprint.width - 1, blocks.len() as u32 / 64 * footprint.height - 2);
        for level in levels() {
            dxtc::force_simd_level(level);
            let hashes = [Codec::decode, Codec::decode_srgb].map(|decode| {
                xxh3_64(&decode(&codec, format, blocks.as_flattened(), width, height).unwrap())
                    as u32
            });
            assert_eq!(hashes, expected, "{format} on {level:?}");
        }
    }
}

/// Blocks that are legal even at 4×4, and so in every footprint.
fn legal_blocks() -> Vec<[u8; 16]> {
    let mut blocks = astc_blocks(4);
    blocks.retain(|block| AstcBlock::parse(Format::Astc4x4, block) != Some(AstcBlock::Illegal));
    assert!(blocks.len() > 1000);
    blocks
}

#[test]
fn an_image_of_any_size_is_a_crop_of_its_whole_blocks() {
    let (blocks, codec) = (legal_blocks(), Codec::cpu());
    for format in formats() {
        for (width, height) in (1..27).flat_map(|width| [1, 5, 13].map(|height| (width, height))) {
            let blocks = &blocks.as_flattened()[..format.encoded_len(width, height)];
            let (across, down) = format.footprint().round_up((width, height));
            let whole = codec.decode(format, blocks, across, down).unwrap();
            let rows = whole.chunks(4 * across as usize).take(height as usize);
            let crop: Vec<_> = rows.flat_map(|row| &row[..4 * width as usize]).copied().collect();
            assert!(codec.decode(format, blocks, width, height).unwrap() == crop, "{format}");
        }
    }
}

/// A texel by the specification's formula, from a block's public fields.
fn texel_of(block: &AstcBlock, number: usize, widen: fn(u32) -> u32) -> [u8; 4] {
    match block {
        AstcBlock::Constant { color, .. } => *color,
        AstcBlock::Interpolated {
            second_plane,
            endpoints,
            texel_partitions,
            texel_weights,
            ..
        } => std::array::from_fn(|c| {
            let weight = u32::from(texel_weights[usize::from(*second_plane == Some(c))][number]);
            let [first, second] =
                endpoints[usize::from(texel_partitions[number])].map(|end| widen(end[c].into()));
            ((first * (64 - weight) + second * weight + 32) >> 14) as u8
        }),
        _ => [255, 0, 255, 255],
    }
}

#[test]
fn the_fields_of_a_block_make_its_texels() {
    let codec = Codec::cpu();
    for (format, block) in formats().collect::<Vec<_>>().into_iter().cycle().zip(astc_blocks(1)) {
        let (fields, footprint) = (AstcBlock::parse(format, &block).unwrap(), format.footprint());
        let (width, height) = (footprint.width, footprint.height);
        let made = |widen| -> Vec<u8> {
            (0..(width * height) as usize).flat_map(|it| texel_of(&fields, it, widen)).collect()
        };
        assert_eq!(made(|it| 257 * it), codec.decode(format, &block, width, height).unwrap());
        let srgb = codec.decode_srgb(format, &block, width, height).unwrap();
        assert_eq!(made(|it| 256 * it + 128), srgb);
    }
}

#[test]
fn a_block_has_the_fields_that_it_was_given() {
    // A grid of 5×3 with two planes of 3 levels, two partitions of seed 777, and RGB endpoints.
    // The weights take 48 bits, and the channel of the second plane is just below them.
    let block = (0b100_1011_0001_u128 | 1 << 11 | 777 << 13 | 8 << 25 | 2 << 78).to_le_bytes();
    let Some(AstcBlock::Interpolated {
        grid: (5, 3),
        weight_levels: 3,
        second_plane: Some(2),
        seed: 777,
        // 49 bits are left for 12 values.
        endpoint_levels: 16,
        endpoint_modes,
        ..
    }) = AstcBlock::parse(Format::Astc6x5, &block)
    else {
        panic!("{:?}", AstcBlock::parse(Format::Astc6x5, &block));
    };
    assert_eq!(endpoint_modes, [8, 8]);
    assert_eq!(AstcBlock::parse(Format::Astc4x4, &block), Some(AstcBlock::Illegal));
    assert_eq!(AstcBlock::parse(Format::Bc7, &block), None);
    assert_eq!(AstcBlock::parse(Format::Astc6x5, &block[1..]), None);
}

#[test]
fn only_astc_decodes_otherwise_under_srgb() {
    let (blocks, codec) = (legal_blocks(), Codec::cpu());
    for &format in Format::ALL {
        let blocks = &blocks.as_flattened()[..format.encoded_len(60, 60)];
        let [linear, srgb] = [Codec::decode, Codec::decode_srgb]
            .map(|it| it(&codec, format, blocks, 60, 60).unwrap());
        let most = linear.iter().zip(srgb).map(|(a, b)| a.abs_diff(b)).max();
        assert_eq!(most, Some(format.rounds_by_color_space().into()), "{format}");
    }
}
