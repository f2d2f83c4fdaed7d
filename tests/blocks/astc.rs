//! What the ASTC encoder promises: legal blocks, exact values, and an error that does not grow.

use std::collections::BTreeSet;

use dxtc::{AstcBlock, ColorSpace};
use image::Rgba;

use super::*;

const SOME: [Format; 4] = [Format::Astc4x4, Format::Astc6x6, Format::Astc10x5, Format::Astc12x12];

fn formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| format.is_astc())
}

fn noise(seed: u64, width: u32, height: u32) -> RgbaImage {
    let mut rng = fastrand::Rng::with_seed(seed);
    RgbaImage::from_fn(width, height, |_, _| Rgba(rng.u32(..).to_le_bytes()))
}

fn in_srgb(image: &RgbaImage, format: Format, fitted_for: ColorSpace) -> RgbaImage {
    let (width, height) = image.dimensions();
    let blocks = encode(image, &Options::new(format).color_space(fitted_for));
    let rgba = Codec::cpu().decode_srgb(format, &blocks, width, height).unwrap();
    RgbaImage::from_raw(width, height, rgba).unwrap()
}

#[test]
fn every_block_is_legal() {
    let mut extremes = noise(2, 49, 37);
    extremes.iter_mut().for_each(|value| *value = 255 * (*value & 1));
    for (format, options) in
        formats().flat_map(|it| at_each_quality(it).map(move |options| (it, options)))
    {
        for image in [&patchwork(3, 97, 61), &noise(1, 49, 37), &extremes, &noise(3, 1, 2)] {
            for block in encode(image, &options).as_chunks::<16>().0 {
                let parsed = AstcBlock::parse(format, block);
                assert_ne!(parsed, Some(AstcBlock::Illegal), "{options:?}");
            }
        }
    }
}

#[test]
fn a_block_that_is_all_clear_or_all_opaque_stays_so() {
    for (format, seed) in SOME.into_iter().zip(0..) {
        let footprint = format.footprint();
        // Clear, opaque and mixed blocks take turns, and those at two edges are cut off.
        let kind = |x, y| (x / footprint.width + y / footprint.height) % 3;
        for mut image in [patchwork(seed, 125, 63), noise(seed, 63, 37)] {
            for (x, y, texel) in image.enumerate_pixels_mut() {
                texel[3] = [0, 255, texel[3]][kind(x, y) as usize];
            }
            let linear = with_each_weighting(format).map(|it| round_trip(&image, format, &it));
            for decoded in linear.chain([in_srgb(&image, format, ColorSpace::Srgb)]) {
                let mut pairs = image.enumerate_pixels().zip(decoded.pixels());
                assert!(pairs.all(|((x, y, a), b)| kind(x, y) == 2 || a[3] == b[3]), "{format}");
            }
        }
    }
}

#[test]
fn a_flat_block_of_any_value_decodes_exactly() {
    for format in formats() {
        let footprint = format.footprint();
        // The last row of blocks is cut off.
        let image = RgbaImage::from_fn(256 * footprint.width, footprint.height + 3, |x, y| {
            let (x, y) = (x / footprint.width, y / footprint.height);
            Rgba([x, (x * 37) ^ y, !x, x * 91 + y].map(|value| value as u8))
        });
        for options in with_each_weighting(format) {
            assert!(round_trip(&image, format, &options) == image, "{options:?}");
        }
        assert!(in_srgb(&image, format, ColorSpace::Srgb) == image, "{format}");
    }
}

/// A coarse grid can follow these only with weights that overshoot, which black and white forbid.
#[test]
fn any_two_colours_at_4x4_decode_exactly() {
    let mut rng = fastrand::Rng::with_seed(5);
    for colors in
        [[[255, 255, 255, 0], [255, 255, 255, 223]], [[0, 0, 0, 255], [179, 179, 243, 255]]]
    {
        let image = RgbaImage::from_fn(256, 64, |_, _| Rgba(colors[rng.usize(..2)]));
        let options = Options::new(Format::Astc4x4);
        assert_eq!(total(&image, Format::Astc4x4, &options, rgba_error), 0, "{colors:?}");
    }
}

#[test]
fn each_colour_space_is_fitted_for_its_own_rounding() {
    // The two round most unlike near black and white.
    let mut image = patchwork(6, 96, 96);
    image.iter_mut().for_each(|value| *value = 2 + *value / 32);
    let error = |decoded| block_errors(&image, &decoded, rgba_error).iter().sum::<u64>();
    for format in [Format::Astc4x4, Format::Astc6x6] {
        let spaces = [ColorSpace::Linear, ColorSpace::Srgb];
        let as_srgb = spaces.map(|space| error(in_srgb(&image, format, space)));
        let as_linear = spaces
            .map(|it| error(round_trip(&image, format, &Options::new(format).color_space(it))));
        assert!(
            as_srgb[1] < as_srgb[0] && as_linear[0] < as_linear[1],
            "{as_srgb:?} {as_linear:?}"
        );
    }
}

#[test]
fn best_uses_every_layout_and_endpoint_mode() {
    let (mut layouts, mut modes) = (BTreeSet::new(), BTreeSet::new());
    for format in [Format::Astc4x4, Format::Astc8x8] {
        let mut grey = patchwork(5, 128, 128);
        grey.pixels_mut().for_each(|texel| *texel = Rgba([0, 0, 0, 3].map(|c| texel[c])));
        for image in [patchwork(4, 128, 128), scene::scene(128, 128), grey] {
            for block in
                encode(&image, &Options::new(format).quality(Quality::Best)).as_chunks::<16>().0
            {
                if let Some(AstcBlock::Interpolated { second_plane, endpoint_modes, .. }) =
                    AstcBlock::parse(format, block)
                {
                    layouts.insert((endpoint_modes.len(), second_plane.is_some()));
                    modes.extend(endpoint_modes);
                }
            }
        }
    }
    assert_eq!(
        Vec::from_iter(layouts),
        [(1, false), (1, true), (2, false), (3, false), (4, false)]
    );
    assert_eq!(Vec::from_iter(modes), [0, 4, 5, 6, 8, 9, 10, 12, 13]);
}

#[test]
fn weights_lower_the_error_that_they_name() {
    check_weights(Format::Astc4x4, [0.98, 0.8]);
}

#[test]
fn psnr_of_generated_blocks_does_not_drop() {
    let images = [patchwork(13, 192, 192), scene::scene(192, 96)];
    check_rgba_psnr(
        &images,
        Format::Astc4x4,
        [[21.725, 32.125], [22.035, 32.801], [22.217, 33.042]],
    );
}

/// The limits on moved texels are the figures of astcenc 5.6 at its preset fastest.
#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_corpus_keeps_its_psnr_and_moves_less_alpha_than_under_astcenc() {
    let images = corpus_in_whole_blocks();
    check_rgba_psnr(
        &images,
        Format::Astc4x4,
        [[39.172, 44.351], [39.748, 45.489], [39.930, 45.920]],
    );
    check_rgba_psnr(
        &images,
        Format::Astc8x8,
        [[30.799, 33.685], [31.318, 34.409], [31.478, 34.668]],
    );
    let moved = |a: [u8; 4], b: [u8; 4]| u64::from(a[3].is_multiple_of(255) && a[3] != b[3]);
    for (format, most) in [(Format::Astc4x4, 82_459), (Format::Astc8x8, 174_172)] {
        let options = Options::new(format).quality(Quality::Fast);
        let found: u64 = images.iter().map(|image| total(image, format, &options, moved)).sum();
        assert!(found < most, "{format}: {found}");
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn weighting_by_alpha_lowers_the_visible_error_of_the_corpus() {
    let has_alpha = |(name, _): &(String, _)| {
        ["cutout", "decal", "particle", "ui"].iter().any(|it| name.starts_with(it))
    };
    let images = corpus::textures().into_iter().filter(has_alpha);
    let band = |(_, it): (_, RgbaImage)| {
        image::imageops::crop_imm(&it, 0, it.height() / 3, 1024, 192).to_image()
    };
    let images: Vec<_> = images.map(band).collect();
    for format in [Format::Astc4x4, Format::Astc8x8] {
        for plain in at_each_quality(format) {
            let of = |options| {
                images.iter().map(|it| total(it, format, &options, visible_error)).sum::<u64>()
            };
            let ratio = of(plain.weight_by_alpha(true)) as f64 / of(plain) as f64;
            assert!(ratio < 0.92, "{plain:?}: {ratio:.3}");
        }
    }
}
