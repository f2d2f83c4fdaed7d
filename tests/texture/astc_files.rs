//! ASTC in each container: what is written, what is read, and what is refused.

use dxtc::{
    AlphaMode, ColorSpace, Container, Decoding, Error, Format, Limits, Mips, Shape, Texture,
    WriteOptions,
};

use crate::fixtures::with_ktx2_keys;
use crate::mobile_fixtures::{astc_blocks, astc_file, constant_astc_block, ktx2, scrambled};
use crate::support::*;

const ASTC_MODEL: u8 = 162;

#[track_caller]
fn assert_not_written(texture: &Texture, options: impl Into<WriteOptions>, words: &str) {
    let mut file = Vec::new();
    let message = texture.write(&mut file, &options.into()).unwrap_err().to_string();
    assert!(message.contains(words) && file.is_empty(), "{message}");
}

#[test]
fn each_footprint_has_its_header_in_both_containers() {
    let formats = Format::ALL.iter().copied().filter(|it| it.is_astc());
    for (linear_code, format) in (157..).step_by(2).zip(formats) {
        let blocks = astc_blocks(format.encoded_len(300, 13) / 16, 12);
        let texture = Texture::from_blocks(format, blocks.clone(), 300, 13).unwrap();
        let sides = [format.footprint().width as u8, format.footprint().height as u8, 1];
        let bare = file(&texture, Container::Astc);
        assert!(bare == astc_file(sides, [300, 13, 1], &blocks), "{format}");
        assert_eq!(Texture::from_bytes(&bare).unwrap(), texture);

        for (code, space) in (linear_code..).zip([ColorSpace::Linear, ColorSpace::Srgb]) {
            let tagged = texture.clone().with_color_space(space);
            let file = file(&tagged, Container::Ktx2);
            assert_eq!((word(&file, 12), Texture::from_bytes(&file).unwrap()), (code, tagged));
        }
    }
}

#[test]
fn what_a_container_cannot_hold_is_refused_with_advice() {
    let one_level = fast(Format::Astc6x6).mips(Mips::Count(1));
    let (shapes, bare) = (shapes(), WriteOptions::new(Container::Astc));
    let image = encode(&shapes[0], &one_level);
    assert_not_written(&image, Container::Dds, "astc6x6 in DDS is not supported: write KTX2");
    assert_not_written(&image, bare.zstd(true), "Zstandard in ASTC");
    assert_not_written(&image.with_alpha_mode(AlphaMode::Premultiplied), bare, "premultiplied");
    assert_not_written(&encode(&shapes[0], &fast(Format::Astc6x6)), bare, "set `mips` to 1");
    for (number, what) in [(3, "a cube"), (4, "an array"), (6, "a volume")] {
        assert_not_written(&encode(&shapes[number], &one_level), bare, what);
    }
    assert_not_written(&shapes[0], bare, "a format such as astc6x6");
    assert_not_written(&encode(&shapes[0], &fast(Format::Bc7)), bare, "any format but ASTC");
}

#[test]
fn an_astc_file_gets_the_picture_that_the_keys_of_ktx2_describe() {
    let colors = [[u16::MAX, 0, 0, u16::MAX], [0, u16::MAX, 0, u16::MAX]];
    let blocks = colors.map(|color| constant_astc_block(color, false)).concat();
    let plain = ktx2(166, ASTC_MODEL, Shape::new(6, 12), &[blocks]);
    let keyed = with_ktx2_keys(&plain, &[("KTXorientation", "ru"), ("KTXswizzle", "bgra")]);
    let seen = picture(&file(&Texture::from_bytes(&keyed).unwrap(), Container::Astc));
    assert_eq!([seen[0], seen[71]], [[0, 255, 0, 255], [0, 0, 255, 255]]);
    assert_eq!(seen, picture(&keyed));
}

#[test]
fn slices_of_2d_blocks_open_as_a_volume() {
    let colors = [0x1111, 0x2222, 0x3333].map(|it| constant_astc_block([it; 4], false));
    let volume = Texture::from_bytes(&astc_file([5, 4, 1], [1, 1, 3], &colors.concat())).unwrap();
    assert_eq!(volume.shape().depth, 3);
    assert_eq!(decode(&volume, 0, Decoding::Raw), [[0x11; 4], [0x22; 4], [0x33; 4]]);
}

#[test]
fn hdr_and_3d_are_refused_by_name() {
    let ldr = astc_blocks(1, 12);
    let in_ktx2 =
        |number, blocks: &[u8]| ktx2(number, ASTC_MODEL, Shape::new(8, 4), &[blocks.into()]);
    assert_refused(&in_ktx2(1_000_066_000, &ldr.repeat(2)), "HDR ASTC");
    assert_refused(&in_ktx2(1_000_288_003, &ldr.repeat(2)), "3D ASTC");
    assert_refused(&astc_file([4, 4, 4], [4, 4, 4], &ldr), "3D ASTC");

    let hdr_modes = [2, 3, 7, 11, 14, 15].map(|mode| astc_blocks(1, mode));
    for hdr in hdr_modes.into_iter().chain([constant_astc_block([0x4000; 4], true)]) {
        let blocks = [ldr.clone(), hdr].concat();
        assert_refused(&astc_file([4, 4, 1], [8, 4, 1], &blocks), "HDR ASTC");
        assert_refused(&in_ktx2(157, &blocks), "HDR ASTC");
    }
}

#[test]
fn damaged_blocks_open_and_show_the_error_colour() {
    let blocks = [vec![0; 16], astc_blocks(1, 11), scrambled(16 * 62, 0)].concat();
    let seen = picture(&astc_file([4, 4, 1], [256, 4, 1], &blocks));
    assert_eq!([seen[0], seen[4]], [[255, 0, 255, 255]; 2]);
}

#[test]
fn a_bad_header_is_refused_before_any_memory_is_taken() {
    let block = astc_blocks(1, 12);
    let file = |footprint, size| astc_file(footprint, size, &block);
    assert_refused(&file([7, 7, 1], [4, 4, 1]), "no blocks of 7x7x1");
    assert_refused(&file([4, 4, 0], [4, 4, 1]), "no blocks of 4x4x0");
    assert_refused(&file([4, 4, 1], [0, 4, 1]), "is empty");
    assert_refused(&file([4, 4, 1], [4, 4, 0]), "at least 1");
    assert_refused(&file([4, 4, 1], [65_537, 4, 1]), "the width is 65537");
    assert_refused(&file([4, 4, 1], [65_536, 65_536, 1]), "texel count");
    assert_refused(&file([4, 4, 1], [32_768, 32_768, 1]), "truncated ASTC");
    assert_refused(&file([4, 4, 1], [4, 4, 1])[..15], "truncated ASTC");
    let refused =
        Texture::read_with(&file([6, 6, 1], [6, 6, 1])[..], &Limits::new().max_texels(35));
    assert!(matches!(refused, Err(Error::TooLarge { actual: 36, .. })));
}
