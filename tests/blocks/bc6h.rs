//! What the BC6H encoder promises: exact values, harmless bad ones, and an error that does not
//! grow.

use std::collections::HashSet;

use dxtc::{Comparison, TexelType, Texture};

use super::*;

const HALF: TexelType = TexelType::Rgba16Float;
const ONE: u16 = 0x3c00;
const LARGEST: u16 = 0x7bff;

/// The red, green and blue half floats of a block's texels.
type Block = [[u16; 3]; 16];

fn each_format_and_quality() -> impl Iterator<Item = (Format, Options)> {
    let formats = [Format::Bc6h, Format::Bc6hSigned].into_iter();
    formats.flat_map(|format| at_each_quality(format).map(move |options| (format, options)))
}

/// Encodes the blocks as an image one block wide.
fn encode_blocks(blocks: &[Block], options: &Options) -> Vec<u8> {
    let texels: Vec<_> = blocks.as_flattened().iter().map(|&[r, g, b]| [r, g, b, ONE]).collect();
    let view =
        ImageView::of_type(HALF, bytemuck::cast_slice(&texels), 4, 4 * blocks.len() as u32, 32);
    Codec::cpu().encode(view.unwrap(), options).unwrap()
}

/// The blocks once they are compressed, as another decoder reads them.
fn through(blocks: &[Block], (format, options): (Format, Options)) -> Vec<Block> {
    let decode = |bytes| {
        let mut block = [[0; 3]; 16];
        bcdec_rs::bc6h_half(bytes, block.as_flattened_mut(), 12, format == Format::Bc6hSigned);
        block
    };
    encode_blocks(blocks, &options).chunks(16).map(decode).collect()
}

fn hard_blocks(count: u32) -> Vec<Block> {
    let bytes = halves::spread(&patterns::patchwork(21, 4, 4 * count), 4, 21);
    let blocks: Vec<[[u16; 4]; 16]> = bytemuck::pod_collect_to_vec(&bytes);
    blocks.iter().map(|block| block.map(|[r, g, b, _]| [r, g, b])).collect()
}

/// What the format is documented to make of a half float.
fn settled(half: u16, format: Format) -> u16 {
    let is_lost =
        half & 0x7fff > 0x7c00 || half == 0x8000 || half > 0x8000 && format == Format::Bc6h;
    if is_lost { 0 } else { half & 0x8000 | (half & 0x7fff).min(LARGEST) }
}

/// The half float's place among all of them.
fn rank(half: u16) -> i32 {
    i32::from(half & 0x7fff) * (1 - 2 * i32::from(half >> 15))
}

fn misses(source: &Block, decoded: &Block, format: Format) -> impl Iterator<Item = i32> {
    let pairs = source.as_flattened().iter().zip(decoded.as_flattened());
    pairs.map(move |(&a, &b)| (rank(settled(a, format)) - rank(b)).abs())
}

fn rms_error(source: &Block, decoded: &Block, format: Format) -> f64 {
    (misses(source, decoded, format).map(|miss| f64::from(miss).powi(2)).sum::<f64>() / 48.0).sqrt()
}

#[test]
fn a_flat_block_of_any_half_float_decodes_exactly() {
    let blocks: Vec<_> = (0..=u16::MAX).map(|it| [[it, !it, it.wrapping_mul(77)]; 16]).collect();
    for case @ (format, _) in each_format_and_quality() {
        for (source, decoded) in blocks.iter().zip(through(&blocks, case)) {
            assert_eq!(decoded, [source[0].map(|half| settled(half, format)); 16], "{case:?}");
        }
    }
}

#[test]
fn bad_values_are_encoded_as_what_they_settle_to() {
    let mut blocks = hard_blocks(4000);
    for (number, block) in blocks.iter_mut().enumerate() {
        block[number % 16][number % 3] = [0x7c00, 0xfc00, 0x7c01, 0xfe00, 0xbc00][number % 5];
    }
    for (format, options) in each_format_and_quality() {
        let settle = |block: &Block| block.map(|texel| texel.map(|half| settled(half, format)));
        let clean: Vec<_> = blocks.iter().map(settle).collect();
        assert!(encode_blocks(&blocks, &options) == encode_blocks(&clean, &options), "{options:?}");
        let decoded = through(&blocks, (format, options));
        assert!(decoded.as_flattened().as_flattened().iter().all(|half| half & 0x7fff <= LARGEST));
    }
}

#[test]
fn floats_past_the_largest_half_are_clamped() {
    for (format, options) in each_format_and_quality() {
        let texels = [1e30, f32::NAN, -70000.0, f32::NAN].repeat(16);
        let blocks = Codec::cpu().encode(ImageView::from_floats(&texels, 4, 4).unwrap(), &options);
        let decoded = Codec::cpu().decode_floats(format, &blocks.unwrap(), 4, 4).unwrap();
        let least = if format == Format::Bc6h { 0.0 } else { -65504.0 };
        assert_eq!(decoded, [65504.0, 0.0, least, 1.0].repeat(16));
    }
}

#[test]
fn one_bad_texel_does_not_spoil_its_block() {
    let smooth = |i: usize| [0x3800, 0x3a00, 0x3400].map(|half| half + 9 * i as u16);
    let cases = [0x7e00, 0x7c00, 0xfc00, 0xbc00].into_iter().flat_map(|bad| {
        (0..16).flat_map(move |at| [7, 1, 2, 4].map(|channels| (bad, at, channels)))
    });
    for (bad, at, channels) in cases {
        let mut block: Block = std::array::from_fn(smooth);
        (0..3).filter(|c| channels >> c & 1 == 1).for_each(|c| block[at][c] = bad);
        for case @ (format, _) in each_format_and_quality() {
            let decoded = through(&[block], case)[0];
            let others = misses(&block, &decoded, format).enumerate().filter(|it| it.0 / 3 != at);
            // A stop is 1,024.
            let worst = others.map(|it| it.1).max().unwrap();
            assert!(worst <= 100, "{worst} beside {bad:04x} at {at} in {channels:03b}, {case:?}");
        }
    }
}

#[test]
fn black_beside_light_stays_black() {
    let mut rng = fastrand::Rng::with_seed(3);
    let block = |_| {
        let light = [(); 3].map(|()| rng.u16(0x2c00..0x5000));
        [(); 16].map(|()| if rng.bool() { light } else { [0; 3] })
    };
    let blocks: Vec<Block> = (0..2000).map(block).collect();
    for case @ (format, _) in each_format_and_quality() {
        for (source, decoded) in blocks.iter().zip(through(&blocks, case)) {
            assert!(misses(source, &decoded, format).all(|miss| miss <= 48), "{source:?} {case:?}");
            assert!(
                source.iter().zip(&decoded).all(|(a, b)| a[0] > 0 || a == b),
                "{decoded:?} {case:?}"
            );
        }
    }
}

#[test]
fn best_uses_every_mode() {
    for format in [Format::Bc6h, Format::Bc6hSigned] {
        let blocks =
            encode_blocks(&hard_blocks(8000), &Options::new(format).quality(Quality::Best));
        let code = |block: &[u8]| block[0] & if block[0] & 2 == 0 { 3 } else { 31 };
        assert_eq!(blocks.chunks(16).map(code).collect::<HashSet<_>>().len(), 14);
    }
}

#[test]
fn a_block_keeps_its_bytes_wherever_it_is() {
    let (width, height) = (150, 23);
    let bytes = halves::spread(&patterns::patchwork(22, width, height), width, 22);
    let view = |x: u32, y: u32, width_: u32, height_: u32| {
        let rest = &bytes[8 * (y * width + x) as usize..];
        ImageView::of_type(HALF, rest, width_, height_, 8 * width as usize).unwrap()
    };
    for (_, options) in each_format_and_quality() {
        let whole = Codec::cpu().encode(view(0, 0, width, height), &options).unwrap();
        for (index, block) in (0..).zip(whole.chunks(16)) {
            let (x, y) = (index % width.div_ceil(4) * 4, index / width.div_ceil(4) * 4);
            let alone = view(x, y, (width - x).min(4), (height - y).min(4));
            assert_eq!(block, Codec::cpu().encode(alone, &options).unwrap(), "{index}");
        }
    }
}

/// The encoder weights the channels from 9 to 16, and rounds to a thousandth of a block's range.
#[test]
fn no_block_is_clearly_worse_at_a_higher_quality() {
    let blocks = hard_blocks(8000);
    for format in [Format::Bc6h, Format::Bc6hSigned] {
        let decoded: Vec<_> =
            at_each_quality(format).map(|it| through(&blocks, (format, it))).collect();
        for pair in decoded.windows(2) {
            let mut totals = [0.0; 2];
            for (number, source) in blocks.iter().enumerate() {
                let [lower, higher] = [0, 1].map(|i| rms_error(source, &pair[i][number], format));
                let ranks = source.as_flattened().iter().map(|&half| rank(settled(half, format)));
                let range = ranks.clone().max().unwrap() - ranks.min().unwrap();
                assert!(
                    higher <= lower * 4.0 / 3.0 + f64::from(range) / 1000.0 + 1.0,
                    "{source:?}"
                );
                totals = [totals[0] + lower, totals[1] + higher];
            }
            assert!(totals[1] < totals[0]);
        }
    }
}

/// Whoever changes the hash on purpose also raises `ENCODER_REVISION`.
#[test]
fn the_bytes_have_not_drifted() {
    let (blocks, mut hash) = (hard_blocks(1500), Sha256::new());
    each_format_and_quality()
        .for_each(|(_, options)| hash.update(encode_blocks(&blocks, &options)));
    assert_eq!(hex(hash), "391a3bdfd1002066a55c46054f20219c26755c7c5a697f217d091f74681c5fa7");
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_error_on_the_corpus_does_not_grow() {
    let folder = std::path::Path::new(&std::env::var_os("DXTC_CORPUS").unwrap()).join("hdr");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "exr" || it == "hdr"));
    let images: Vec<_> = paths.map(|path| Texture::open(path).unwrap()).collect();
    let measure = |options| {
        let compare = |texture: &Texture| {
            let (texel_type, (width, height)) =
                (texture.texel_type(), texture.shape().level_size(0));
            let (stride, width, height) =
                (texel_type.bytes() * width as usize, width & !3, height & !3);
            let source =
                ImageView::of_type(texel_type, texture.level(0).unwrap(), width, height, stride)
                    .unwrap();
            let blocks = Codec::cpu().encode(source, &options).unwrap();
            let decoded = Codec::cpu().decode_floats(Format::Bc6h, &blocks, width, height).unwrap();
            Comparison::new(source, ImageView::from_floats(&decoded, width, height).unwrap())
                .unwrap()
        };
        let all: Comparison = images.iter().map(compare).sum();
        [all.exposures_psnr().unwrap(), all.relative_psnr().unwrap()]
    };
    let found: Vec<_> = at_each_quality(Format::Bc6h).flat_map(measure).collect();
    let floors = [42.48, 28.33, 44.40, 30.06, 44.71, 30.41];
    assert!(found.iter().zip(floors).all(|(&found, floor)| found >= floor), "{found:.4?}");
}
