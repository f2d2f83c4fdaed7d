//! KTX2 files in ETC1, ETC2 and EAC, which open as texels.

use dxtc::{Codec, ColorSpace, Decoding, Error, Limits, Shape, TexelType, Texture};

use crate::mobile_fixtures::{ETC, ETC2_MODEL, etc_samples, ktx2, scrambled_levels};
use crate::support::*;

fn open(number: u32, shape: Shape, levels: &[Vec<u8>]) -> Texture {
    Texture::from_bytes(&ktx2(number, ETC2_MODEL, shape, levels)).unwrap()
}

fn block(number: u32, bits: u64) -> Texture {
    open(number, Shape::new(4, 4), &[bits.to_be_bytes().into()])
}

fn name_of(file: &[u8]) -> &'static str {
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    Texture::probe(&path).unwrap().unwrap().format_name()
}

#[test]
fn halves_and_holes_lie_where_the_format_says() {
    // The second colour is 1 less in red. Only the texel at 1, 0 has an index other than 0.
    let bits = 0x8780_8000_0010_0000;
    let [left, right] = [[134, 134, 134, 255], [125, 134, 134, 255]];
    let side_by_side = texels(&block(147, bits | 2 << 32), 0);
    assert_eq!(side_by_side[..4], [left, grey(130), right, right]);
    let stacked = texels(&block(147, bits | 3 << 32), 0);
    assert_eq!([stacked[3], stacked[8]], [left, right]);
    assert_eq!(texels(&block(149, bits), 0)[..2], [grey(132), [0; 4]]);
}

#[test]
fn eleven_bits_reach_both_ends_of_sixteen() {
    let red = |number, bits| {
        let texture = block(number, bits);
        Codec::cpu().decode_float_image(&texture, 0, 0, Decoding::Raw).unwrap()[(0, 0)][0]
    };
    // Index 3 is the largest step down, and 7 the largest up.
    let [lowest, highest] = [0x00f0_6000_0000_0000, 0x7ff0_e000_0000_0000];
    assert_eq!([red(153, lowest), red(153, highest)], [0.0, 1.0]);
    assert_eq!([red(154, lowest), red(154, highest)], [-1.0, 1.0]);
    // With a multiplier of 0, the step of 2 counts once.
    assert_eq!(red(153, 0x0000_8000_0000_0000), 192.0 / 65_535.0);
    // A base of -128 counts as -127.
    assert_eq!(red(154, 0x8010_8000_0000_0000), -32_031.0 / 32_767.0);
}

/// Scrambled blocks reach every mode. The texels were checked against the Python package
/// texture2ddecoder, which gives the top 8 bits of EAC.
#[test]
fn every_mode_decodes_to_its_pinned_texels() {
    let shape = Shape::new(128, 128);
    let texels = |(number, _, bytes)| {
        open(number, shape, &scrambled_levels(shape, bytes)).level(0).unwrap().to_vec()
    };
    assert_eq!(
        sha256(ETC.map(texels)),
        "677e3f356cb39e7172ff311715eecef40916dde8d1affd2c770a99e9475e455a"
    );
}

#[test]
fn each_image_of_each_shape_is_that_of_its_own_blocks() {
    for mut shape in shapes().iter().map(Texture::shape) {
        shape.levels = shape.full_levels();
        for (number, name, bytes) in ETC {
            let levels = scrambled_levels(shape, bytes);
            let texture = open(number, shape, &levels);
            assert_eq!((texture.shape(), texture.format()), (shape, None));
            for (level, blocks) in (0..).zip(&levels) {
                let (width, height) = shape.level_size(level);
                let whole = Shape::new(width.next_multiple_of(4), height.next_multiple_of(4));
                let images = blocks.chunks(blocks.len() / shape.images(level) as usize);
                for (index, blocks) in (0..).zip(images) {
                    let alone = open(number, whole, &[blocks.to_vec()]);
                    let [pitch, len] =
                        [whole.width, width].map(|it| it as usize * alone.texel_type().bytes());
                    let rows = alone.level(0).unwrap().chunks(pitch).take(height as usize);
                    let cropped: Vec<_> = rows.flat_map(|row| &row[..len]).copied().collect();
                    assert_eq!(texture.image(level, index).unwrap(), cropped, "{name} {shape:?}");
                }
            }
        }
    }
}

#[test]
fn the_header_names_the_blocks_and_the_texture_its_texels() {
    for (file, (number, name, _)) in etc_samples().iter().zip(ETC) {
        let texture = Texture::from_bytes(file).unwrap();
        let is_srgb = matches!(number, 148 | 150 | 152);
        let texel_type = match number {
            153 | 155 => TexelType::Rgba16,
            154 | 156 => TexelType::Rgba16Signed,
            _ => TexelType::Rgba8,
        };
        assert_eq!((name_of(file), texture.texel_type()), (name, texel_type));
        assert_eq!(texture.color_space() == Some(ColorSpace::Srgb), is_srgb, "{number}");
    }
}

#[test]
fn the_descriptor_tells_etc1_from_the_formats_of_basis_universal() {
    let shape = Shape::new(8, 4);
    let file = |number, model| ktx2(number, model, shape, &scrambled_levels(shape, 8));
    for etc1 in [file(0, 160), file(148, 160)] {
        assert_eq!(name_of(&etc1), "etc1");
        assert_eq!(Texture::from_bytes(&etc1).ok(), Texture::from_bytes(&file(148, 161)).ok());
    }
    assert_refused(&file(0, 163), "ETC1S");
}

#[test]
fn limits_and_lengths_are_checked_against_the_blocks() {
    let file = &etc_samples()[0];
    let refused = Texture::from_bytes_with(file, &Limits::new().max_texels(2 * 9 * 6 - 1));
    assert!(matches!(refused, Err(Error::TooLarge { .. })));
    assert_refused(&file[..file.len() - 1], "truncated KTX2");
    assert_refused(&patched(file, &[(12, 151)]), "declares 96 bytes");
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_mobile_files_of_the_corpus_show_white_letters_on_their_colour() {
    let path = |name: &str| crate::corpus::folder("mobile").join(format!("2d_{name}.ktx2"));
    let (blue, pink) = ([55, 126, 184, 255], [247, 129, 191, 255]);
    for (name, color) in
        [("astc4x4", blue), ("uastc", [186, 151, 0, 255]), ("etc1", pink), ("etc2", pink)]
    {
        let texture = Texture::open(path(name)).unwrap();
        assert_eq!((texture.shape().levels, texture.color_space()), (6, Some(ColorSpace::Srgb)));
        let texels = texels(&texture, 0);
        let (top, bottom) = texels.split_at(40 * 24);
        bottom.iter().for_each(|&texel| assert_near(texel, color, 5));
        let white = top.iter().filter(|texel| texel.iter().all(|&it| it > 235)).count();
        assert!((40..180).contains(&white), "{name} has {white} white texels");
    }
    assert_refused(&std::fs::read(path("etc1s")).unwrap(), "ETC1S");
}
