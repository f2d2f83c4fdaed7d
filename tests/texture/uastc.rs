//! UASTC in KTX2, and its conversion to ASTC. `tests/uastc.py` holds both to Khronos's tools.

use dxtc::{
    ColorSpace, Container, Decoding, Format, Options, Quality, Shape, Texture, TextureOptions,
    WriteOptions,
};

use crate::fixtures::with_ktx2_keys;
use crate::mobile_fixtures::scrambled;
use crate::support::*;

/// Where a KTX2 file has its Vulkan format, its supercompression and its descriptor's offset.
const VULKAN_FORMAT: usize = 12;
const SCHEME: usize = 44;
const DESCRIPTOR: usize = 48;
/// Where a descriptor has its colour model, and its first channel ID.
const MODEL: usize = 12;
const CHANNEL_ID: usize = 31;

fn described(file: &[u8], field: usize) -> u8 {
    file[word(file, DESCRIPTOR) as usize + field]
}

fn redescribed(file: &[u8], field: usize, value: u8) -> Vec<u8> {
    let (at, mut file) = (word(file, DESCRIPTOR) as usize + field, file.to_vec());
    file[at] = value;
    file
}

/// Random blocks, which have every mode and some that are not valid.
fn arbitrary(shape: Shape, color_space: ColorSpace) -> Texture {
    let level = |level: u32| {
        let (width, height) = shape.level_size(level);
        let len = Format::Uastc.encoded_len(width, height) * shape.images(level) as usize;
        scrambled(len, level.into())
    };
    let levels = (0..shape.levels).map(level).collect();
    Texture::from_levels(Some(Format::Uastc), shape, levels).unwrap().with_color_space(color_space)
}

fn plain_file(texture: &Texture) -> Vec<u8> {
    texture.to_bytes(&WriteOptions::new(Container::Ktx2).zstd(false)).unwrap()
}

#[test]
fn every_shape_comes_back_and_has_zstandard_unless_that_is_turned_off() {
    for source in shapes() {
        let texture = encode(&source, &fast(Format::Uastc));
        for (file, scheme) in [(file(&texture, Container::Ktx2), 2), (plain_file(&texture), 0)] {
            assert_eq!([VULKAN_FORMAT, SCHEME].map(|at| word(&file, at)), [0, scheme]);
            assert_eq!(described(&file, MODEL), 166);
            assert_eq!(Texture::from_bytes(&file).unwrap(), texture);
        }
        let packed_len = texture.packed_len(&Container::Ktx2.into()).unwrap();
        assert_eq!(packed_len, file(&texture, Container::Ktx2).len());
    }
}

#[test]
fn only_an_opaque_texture_is_called_rgb() {
    for (alpha, id) in [(255, 0), (200, 3)] {
        let last = |x, y| if (x, y) == (17, 9) { alpha } else { 255 };
        let source = paint(18, 10, |x, y| [14 * x as u8, 25 * y as u8, 7, last(x, y)]);
        let file = file(&encode(&source, &fast(Format::Uastc)), Container::Ktx2);
        assert_eq!(described(&file, CHANNEL_ID), id);
    }
}

#[test]
fn other_containers_are_refused_with_advice() {
    let texture = arbitrary(Shape::new(8, 8), ColorSpace::Srgb);
    for (container, advice) in [(Container::Dds, "write KTX2"), (Container::Astc, "astc4x4")] {
        let message = texture.to_bytes(&container.into()).unwrap_err().to_string();
        assert!(message.contains("uastc") && message.contains(advice), "{message}");
    }
}

#[test]
fn it_becomes_astc_with_no_loss_in_every_shape_and_colour_space() {
    for source in shapes().into_iter().chain([noise(128, 128, 0)]) {
        for &color_space in ColorSpace::ALL {
            let mut shape = source.shape();
            shape.levels = shape.full_levels();
            let uastc = arbitrary(shape, color_space);
            let astc = encode(&uastc, &Format::Astc4x4.into());
            assert_eq!((astc.format(), astc.shape()), (Some(Format::Astc4x4), shape));
            assert_eq!(astc.color_space(), Some(color_space));
            assert!((0..shape.levels).all(|level| texels(&astc, level) == texels(&uastc, level)));
            assert_eq!(encode(&uastc, &Format::Uastc.into()), uastc);
        }
    }
}

#[test]
fn each_channel_id_is_read_as_khronos_reads_it_and_is_kept() {
    let texture = arbitrary(Shape::new(16, 8), ColorSpace::Linear);
    type Meaning = fn(Texel) -> Texel;
    let cases: [(u8, Option<&str>, Meaning); 8] = [
        (0, None, |[r, g, b, _]| [r, g, b, 255]),
        (3, None, |texel| texel),
        (4, None, |[r, ..]| [r, 0, 0, 255]),
        (5, None, |[r, .., a]| [r, a, 0, 255]),
        (6, None, |[r, g, ..]| [r, g, 0, 255]),
        (3, Some("bgra"), |[r, g, b, a]| [b, g, r, a]),
        (5, Some("rrrg"), |[r, .., a]| [r, r, r, a]),
        (5, Some("rrra"), |[r, .., a]| [r, r, r, a]),
    ];
    for (id, key, meaning) in cases {
        let theirs = redescribed(&plain_file(&texture), CHANNEL_ID, id);
        let theirs = with_ktx2_keys(&theirs, key.map(|it| ("KTXswizzle", it)).as_slice());
        let expected = Vec::from_iter(texels(&texture, 0).into_iter().map(meaning));
        assert!(picture(&theirs) == expected, "{id} with {key:?}");

        let opened = Texture::from_bytes(&theirs).unwrap();
        let [kept, astc] = [Format::Uastc, Format::Astc4x4]
            .map(|format| file(&encode(&opened, &format.into()), Container::Ktx2));
        assert!(picture(&kept) == expected && picture(&astc) == expected, "{id} with {key:?}");
        assert_eq!(described(&kept, CHANNEL_ID), if key.is_some() { 3 } else { id });
        assert_eq!(Texture::from_bytes(&kept).unwrap().level(0).ok(), texture.level(0).ok());
    }
}

#[test]
fn a_normal_map_in_grey_and_alpha_gets_its_z() {
    let stored = fast(Format::Uastc).color_space(ColorSpace::Linear);
    let texture = encode(&flat(4, 4, [204, 204, 204, 128]), &stored);
    let opened = Texture::from_bytes(&redescribed(&plain_file(&texture), CHANNEL_ID, 5)).unwrap();
    assert_near(decode(&opened, 0, Decoding::NormalMap)[0], [204, 128, 229, 255], 1);
}

#[test]
fn it_is_fitted_for_the_colour_space_that_it_is_tagged_with() {
    let source = noise(24, 16, 1);
    for &color_space in ColorSpace::ALL {
        let blocks = Options::new(Format::Uastc).quality(Quality::Fast).color_space(color_space);
        let texture = encode(&source, &TextureOptions::new(blocks));
        let image = dxtc::ImageView::new(source.level(0).unwrap(), 24, 16).unwrap();
        assert_eq!(texture.color_space(), Some(color_space));
        assert!(texture.level(0).unwrap() == dxtc::Codec::cpu().encode(image, &blocks).unwrap());
    }
}

#[test]
fn the_other_formats_of_basis_universal_are_refused_by_name() {
    let file = plain_file(&arbitrary(Shape::new(8, 8), ColorSpace::Srgb));
    let names = [(163, "ETC1S"), (167, "UASTC HDR 4x4"), (168, "UASTC HDR 6x6"), (169, "XUASTC")];
    for (model, name) in names {
        assert_refused(&redescribed(&file, MODEL, model), name);
    }
    assert_refused(&redescribed(&file, MODEL, 163), "ktx transcode");
}
