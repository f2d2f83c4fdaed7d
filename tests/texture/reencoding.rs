//! Textures as sources.

use dxtc::{
    AlphaMode, ColorSpace, Container, Format, Mips, Options, Shape, Texture, TextureOptions,
};

use crate::support::*;

/// Blocks that no encoder would write, so that only a copy gives them back.
fn arbitrary(format: Format, levels: u32) -> Texture {
    let mut shape = Shape::new(16, 16);
    (shape.faces, shape.levels) = (6, levels);
    let mut random = fastrand::Rng::with_seed(2);
    let mut level = |level: u32| {
        (0..6 * format.encoded_len(16 >> level, 16 >> level)).map(|_| random.u8(..)).collect()
    };
    Texture::from_levels(Some(format), shape, (0..levels).map(&mut level).collect()).unwrap()
}

#[test]
fn blocks_in_the_wanted_format_are_copied() {
    for format in formats() {
        let source = arbitrary(format, 2);
        let cases = [
            (fast(format), 2),
            (fast(format).mips(Mips::Full), 5),
            (fast(format).mips(Mips::Count(1)), 1),
        ];
        for (options, levels) in cases {
            let texture = encode(&source, &options);
            assert_eq!((texture.shape().faces, texture.shape().levels), (6, levels));
            for level in 0..levels.min(2) {
                assert_eq!(texture.level(level).unwrap(), source.level(level).unwrap(), "{format}");
            }
        }
    }
}

#[test]
fn rdo_encodes_blocks_in_the_wanted_format_again_only_if_they_then_pack_smaller() {
    let unaffected = [Format::Bc6h, Format::Bc6hSigned, Format::Bc4Signed, Format::Bc5Signed];
    let image = Texture::from_bytes(include_bytes!("../../samples/butterfly.png")).unwrap();
    for format in formats_of_dds() {
        let source = encode(&image, &TextureOptions::from(format).max_size(Some(256)));
        let options = TextureOptions::new(Options::new(format).rdo(100));
        for options in [options.clone(), options.keep_format(true)] {
            let texture = encode(&source, &options);
            assert_eq!((texture.format(), texture.shape()), (Some(format), source.shape()));
            assert_eq!(texture.alpha_mode(), source.alpha_mode());
            let is_copied = |level| texture.level(level).unwrap() == source.level(level).unwrap();
            assert_eq!([0, 7].map(is_copied), [unaffected.contains(&format), true], "{format}");
        }
    }
}

#[test]
fn a_cap_drops_the_largest_levels_of_a_chain() {
    let source = arbitrary(Format::Dxt5, 5);
    let capped = encode(&source, &fast(Format::Dxt5).max_size(Some(4)));
    assert_eq!(capped.shape().levels, 3);
    (0..3).for_each(|level| assert_eq!(capped.level(level).ok(), source.level(level + 2).ok()));
}

#[test]
fn another_format_keeps_the_shape_the_tag_and_the_painted_mips() {
    for source in shapes() {
        let first = encode(&source, &fast(Format::Dxt5).color_space(ColorSpace::Linear));
        let second = encode(&first, &fast(Format::Dxt3));
        assert_eq!((second.shape(), second.color_space()), (first.shape(), first.color_space()));
    }
    let mut shape = Shape::new(4, 4);
    shape.levels = 2;
    let levels = vec![[255, 0, 0, 255].repeat(16), [0, 0, 255, 255].repeat(4)];
    let painted = Texture::from_levels(None, shape, levels).unwrap();
    let texture = encode(&painted, &fast(Format::Dxt1).mips(Mips::Full));
    assert_eq!([1, 2].map(|level| texels(&texture, level)[0]), [[0, 0, 255, 255]; 2]);
}

#[test]
fn a_premultiplied_source_is_divided_only_for_a_straight_format() {
    let source = encode(&flat(4, 4, [255, 0, 0, 136]), &fast(Format::Dxt4));
    assert_near(texels(&encode(&source, &fast(Format::Dxt2)), 0)[0], [136, 0, 0, 136], 2);
    let straight = encode(&source, &fast(Format::Dxt5));
    assert_near(texels(&straight, 0)[0], [255, 0, 0, 136], 3);
    assert_eq!(
        (straight.alpha_mode(), straight.color_space()),
        (AlphaMode::Straight, Some(ColorSpace::Srgb))
    );
}

#[test]
fn keeping_the_format_copies_every_level_and_adds_none() {
    let keep = fast(Format::Dxt1).keep_format(true);
    let compressed = formats().map(|format| arbitrary(format, 2));
    let premultiplied = noise(8, 8, 0).with_alpha_mode(AlphaMode::Premultiplied);
    for source in compressed.chain(shapes()).chain([premultiplied]) {
        let kept = encode(&source, &keep);
        let facts = |it: &Texture| (it.format(), it.shape(), it.alpha_mode());
        assert_eq!(facts(&kept), facts(&source));
        assert!((0..source.shape().levels).all(|it| kept.level(it).ok() == source.level(it).ok()));
        assert_eq!(encode(&source, &keep.clone().size(Some((4, 4)))).format(), source.format());
    }
}

#[test]
fn an_uncompressed_result_is_the_mip_chain() {
    for source in shapes() {
        let texture = encode(&source, &fast(Format::Dxt4).uncompressed(true));
        assert_eq!(texture, chain(&source, &fast(Format::Dxt5)));
        assert_eq!(
            (texture.format(), texture.shape().levels),
            (None, source.shape().full_levels())
        );
    }
}

#[test]
fn bc4_is_grey_unless_it_is_raw() {
    let bc4 = encode(&flat(4, 4, grey(100)), &fast(Format::Bc4));
    assert_eq!(
        (picture(&file(&bc4, Container::Dds))[0], texels(&bc4, 0)[0]),
        (grey(100), [100, 0, 0, 255])
    );
    assert_eq!(texels(&chain(&bc4, &fast(Format::Dxt1)), 0)[0], grey(100));
}

#[test]
fn formats_that_hold_no_colour_stay_linear_in_any_other() {
    for format in [Format::Bc4, Format::Bc5, Format::Dxt5nm, Format::Rxgb, Format::Bc5Signed] {
        let legacy = file(&encode(&flat(8, 8, grey(128)), &fast(format)), Container::Dds);
        let source = Texture::from_bytes(&legacy).unwrap();
        assert_eq!(source.color_space(), None);
        let other = encode(&source, &fast(Format::Bc4));
        let packed = Texture::pack("rgb,a".parse().unwrap(), [source.clone(), other.clone()]);
        let array = Texture::array([source.clone(), other]);
        for source in [source, packed.unwrap(), array.unwrap()] {
            let bc7 = encode(&source, &fast(Format::Bc7));
            assert_eq!(bc7.color_space(), Some(dxtc::ColorSpace::Linear), "{format}");
        }
    }
}
