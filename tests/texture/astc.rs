//! ASTC in whole textures: the colour space that its rounding depends on, and its footprints.

use dxtc::{
    BlockFit, Codec, ColorSpace, Comparison, Container, Decoding, Format, ImageView, Mips, Options,
    PowerOfTwo, Quality, Texture, TextureOptions,
};

use crate::mobile_fixtures::astc_blocks;
use crate::support::*;

const FORMAT: Format = Format::Astc6x5;
const SPACES: [ColorSpace; 2] = [ColorSpace::Linear, ColorSpace::Srgb];

/// Ramps in all four channels, which decode to other values under each rounding.
fn ramps(width: u32, height: u32) -> Texture {
    paint(width, height, |x, y| {
        let along = 200 * (2 * x + y) / (2 * width + height);
        [along, 220 - along, 30 + along / 2, 55 + along].map(|it| it as u8)
    })
}

/// Untagged blocks of 24×20 texels.
fn arbitrary() -> Texture {
    Texture::from_blocks(FORMAT, astc_blocks(16, 12), 24, 20).unwrap()
}

/// The base level as the bare decoder gives it in a colour space.
fn rounded_for(space: ColorSpace, texture: &Texture) -> Vec<Texel> {
    let decode = if space == ColorSpace::Srgb { Codec::decode_srgb } else { Codec::decode };
    let (width, height) = texture.shape().level_size(0);
    let rgba = decode(&Codec::cpu(), FORMAT, texture.level(0).unwrap(), width, height);
    rgba.unwrap().as_chunks().0.to_vec()
}

#[test]
fn every_level_is_fitted_for_the_tag_that_the_texture_gets() {
    let (source, blocks) = (ramps(40, 33), Options::new(FORMAT).quality(Quality::Fast));
    let mut by_space = [Vec::new(), Vec::new()];
    for (options, space) in [
        (fast(FORMAT), ColorSpace::Srgb),
        (fast(FORMAT).color_space(ColorSpace::Linear), ColorSpace::Linear),
        (blocks.color_space(ColorSpace::Linear).into(), ColorSpace::Linear),
        (fast(FORMAT).normal_map(true), ColorSpace::Linear),
        (fast(FORMAT).premultiply(true), ColorSpace::Linear),
        (fast(FORMAT).premultiply(true).color_space(ColorSpace::Srgb), ColorSpace::Srgb),
    ] {
        let texture = encode(&source, &options);
        assert_eq!(texture.color_space(), Some(space), "{options:?}");
        let texels = encode(&source, &options.clone().uncompressed(true));
        let blocks = blocks.color_space(space).alpha_mode(texture.alpha_mode());
        for level in 0..texture.shape().levels {
            let (width, height) = texture.shape().level_size(level);
            let image = ImageView::new(texels.level(level).unwrap(), width, height).unwrap();
            let expected = Codec::cpu().encode(image, &blocks).unwrap();
            assert!(texture.level(level).unwrap() == expected, "level {level} with {options:?}");
        }
        by_space[usize::from(space == ColorSpace::Srgb)].push(texture.level(0).unwrap().to_vec());
    }
    assert!(by_space[0][0] != by_space[1][0], "the two fits are alike, so nothing was tested");
}

#[test]
fn textures_of_both_colour_spaces_can_be_encoded_together() {
    let sources = SPACES.map(|space| ramps(40, 33).with_color_space(space));
    let together = Codec::cpu().encode_textures(&sources, &fast(FORMAT)).unwrap();
    assert_eq!(together, sources.map(|source| encode(&source, &fast(FORMAT))));
}

#[test]
fn the_tag_decides_the_rounding_of_every_way_back() {
    assert_ne!(rounded_for(SPACES[0], &arbitrary()), rounded_for(SPACES[1], &arbitrary()));
    for space in SPACES {
        let texture = arbitrary().with_color_space(space);
        let expected = rounded_for(space, &texture);
        for decoding in [Decoding::Raw, Decoding::Straight, Decoding::Sampled] {
            assert_eq!(decode(&texture, 0, decoding), expected, "{space} {decoding}");
        }
        let plain = encode(&texture, &fast(FORMAT).uncompressed(true));
        assert_eq!(texels(&plain, 0), expected, "{space}");
        let errors = Codec::cpu().compare_images([(&plain, 0, 0), (&texture, 0, 0)], Decoding::Raw);
        assert_eq!(errors.unwrap().max_color_error(), 0, "{space}");
        let mixed = Texture::array([texture, plain]).unwrap();
        assert_eq!(texels(&mixed, 0), expected.repeat(2), "{space}");
    }
}

#[test]
fn without_a_tag_the_role_decides_the_rounding() {
    for (name, space) in [("oak.astc", ColorSpace::Srgb), ("oak_orm.astc", ColorSpace::Linear)] {
        let texture = arbitrary().named(name);
        let expected = rounded_for(space, &texture);
        assert_eq!(texels(&texture, 0), expected, "{name}");
        assert_eq!(texels(&encode(&texture, &fast(FORMAT).uncompressed(true)), 0), expected);
        let tagged = Texture::from_bytes(&file(&texture, Container::Ktx2)).unwrap();
        assert_eq!((tagged.color_space(), texels(&tagged, 0)), (Some(space), expected));
    }
}

/// Encoding them again would lose far more than the one level.
#[test]
fn blocks_are_copied_under_a_new_tag_and_move_by_at_most_one_level() {
    let srgb = arbitrary().with_color_space(ColorSpace::Srgb);
    let linear = encode(&srgb, &fast(FORMAT).color_space(ColorSpace::Linear));
    assert_eq!(linear.color_space(), Some(ColorSpace::Linear));
    assert_eq!(linear.level(0).unwrap(), srgb.level(0).unwrap());
    texels(&linear, 0).into_iter().zip(texels(&srgb, 0)).for_each(|(a, b)| assert_near(a, b, 1));
}

#[test]
fn every_image_of_every_shape_is_near_its_source() {
    let parts = |count: u8, width, height| {
        (0..count).map(move |n| paint(width, height, |x, _| [40 * n, 9 + 3 * x as u8, 201, 255]))
    };
    let sources = [
        Texture::cube(parts(6, 13, 13)),
        Texture::array(parts(3, 25, 7)),
        Texture::volume(parts(5, 11, 14)),
    ];
    for source in sources.map(Result::unwrap) {
        for format in [Format::Astc4x4, Format::Astc8x5, Format::Astc12x12] {
            let (texture, mips) = (encode(&source, &fast(format)), chain(&source, &fast(format)));
            for level in 0..mips.shape().levels {
                let pairs = texels(&texture, level).into_iter().zip(texels(&mips, level));
                pairs.for_each(|(ours, exact)| assert_near(ours, exact, 4));
            }
        }
    }
}

#[test]
fn larger_blocks_err_more() {
    let source = Texture::open("samples/butterfly.png").unwrap();
    let source = chain(&source, &fast(FORMAT).max_size(Some(240)).mips(Mips::Count(1)));
    let psnr = [Format::Astc4x4, Format::Astc6x6, Format::Astc12x12].map(|format| {
        let texture = encode(&source, &TextureOptions::from(format).mips(Mips::Count(1)));
        let images = [(&source, 0, 0), (&texture, 0, 0)];
        Codec::cpu()
            .compare_images(images, Decoding::Raw)
            .as_ref()
            .map(Comparison::color_psnr)
            .unwrap()
    });
    // astcenc's preset medium has 40.3, 32.7 and 23.8 dB.
    assert!(psnr[0] > 39.0 && psnr[1] > 31.5 && psnr[2] > 22.5, "{psnr:?}");
    assert!(psnr[0] > psnr[1] + 2.0 && psnr[1] > psnr[2] + 2.0, "{psnr:?}");
}

#[test]
fn padding_and_resizing_follow_the_footprint() {
    let (image, cube) = (noise(33, 50, 0), &shapes()[3]);
    for fit in [BlockFit::Pad, BlockFit::Resize] {
        let fitted = |format| fast(format).block_fit(fit).mips(Mips::Count(1));
        let size = |source, options| chain(source, &options).shape().level_size(0);
        assert_eq!(size(&image, fitted(Format::Astc10x8)), (40, 56));
        assert_eq!(size(&image, fitted(Format::Astc12x12)), (36, 60));
        // No side may pass the cap as it is rounded up.
        assert_eq!(size(&image, fitted(Format::Astc10x8).max_size(Some(30))), (20, 24));
        // The faces of a cube stay square.
        assert_eq!(size(cube, fitted(Format::Astc6x5)), (30, 30));
        let kept = Texture::from_blocks(FORMAT, astc_blocks(4, 12), 7, 7).unwrap();
        assert_eq!(size(&kept, fitted(Format::Dxt5).keep_format(true)), (12, 10));
        assert_eq!(size(&image, fitted(Format::Astc8x8).pow2(Some(PowerOfTwo::Up))), (64, 64));

        for (source, options, words) in [
            (&image, fitted(Format::Astc10x8).max_size(Some(9)), "at least 10"),
            (cube, fitted(Format::Astc6x5).max_size(Some(29)), "at least 30"),
            (&image, fitted(Format::Astc6x6).pow2(Some(PowerOfTwo::Up)), "no power of two"),
        ] {
            let message = Codec::cpu().encode_texture(source, &options).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }
}
