//! What the UASTC encoder promises, with RDO and without. tests/readers.py judges its hints.

use std::collections::BTreeSet;

use dxtc::ColorSpace;
use image::Rgba;

use super::*;

const UASTC: Format = Format::Uastc;

/// The prefix code of each mode, and its length.
#[rustfmt::skip]
const CODES: [(u8, u32); 19] = [
    (0x01, 4), (0x35, 6), (0x1d, 5), (0x03, 5), (0x13, 5), (0x0b, 5), (0x1b, 5), (0x07, 5), (0x17, 5),
    (0x0f, 5), (0x02, 3), (0x00, 2), (0x06, 3), (0x1f, 5), (0x0d, 5), (0x05, 7), (0x15, 6), (0x25, 6),
    (0x09, 4),
];

fn mode_of(block: &[u8; 16]) -> usize {
    CODES.iter().position(|&(code, bits)| block[0] % (1 << bits) == code).unwrap()
}

fn changed(mut image: RgbaImage, change: impl Fn([u8; 4]) -> [u8; 4]) -> RgbaImage {
    image.pixels_mut().for_each(|texel| texel.0 = change(texel.0));
    image
}

fn decoded_in(space: ColorSpace, image: &RgbaImage, options: &Options) -> RgbaImage {
    let decode = if space == ColorSpace::Srgb { Codec::decode_srgb } else { Codec::decode };
    let (width, height) = image.dimensions();
    let rgba = decode(&Codec::cpu(), UASTC, &encode(image, options), width, height).unwrap();
    RgbaImage::from_raw(width, height, rgba).unwrap()
}

#[test]
fn a_flat_block_of_any_value_decodes_exactly() {
    let image = RgbaImage::from_fn(1024, 7, |x, y| {
        let (x, y) = (x / 4, y / 4);
        Rgba([x, (x * 37) ^ y, !x, x * 91 + y].map(|value| value as u8))
    });
    for options in with_each_weighting(UASTC) {
        assert!(round_trip(&image, UASTC, &options) == image, "{options:?}");
    }
}

#[test]
fn any_two_colours_decode_exactly() {
    let mut rng = fastrand::Rng::with_seed(5);
    for colors in [[[255, 255, 255, 0], [9, 9, 9, 223]], [[0, 0, 0, 255], [178, 180, 242, 255]]] {
        let image = RgbaImage::from_fn(256, 64, |_, _| Rgba(colors[rng.usize(..2)]));
        assert_eq!(total(&image, UASTC, &Options::new(UASTC), rgba_error), 0, "{colors:?}");
    }
}

#[test]
fn a_block_that_is_all_clear_or_all_opaque_stays_so() {
    let kind = |x: u32, y: u32| (x / 4 + y / 4) % 3;
    for mut image in [patchwork(1, 125, 63), scene::scene(125, 63)] {
        for (x, y, texel) in image.enumerate_pixels_mut() {
            texel[3] = [0, 255, texel[3]][kind(x, y) as usize];
        }
        for options in with_each_weighting(UASTC).flat_map(|it| [it, it.rdo(100)]) {
            for space in [ColorSpace::Linear, ColorSpace::Srgb] {
                let decoded = decoded_in(space, &image, &options.color_space(space));
                let mut pairs = image.enumerate_pixels().zip(decoded.pixels());
                assert!(pairs.all(|((x, y, a), b)| kind(x, y) == 2 || a[3] == b[3]), "{options:?}");
            }
        }
    }
}

/// A transcoder to BC7 gives alpha the lowest bit that most colours of the endpoint have. Mode 5
/// stores its six values as bytes from bit 20 on, and mode 15 its two greys from bit 30 on.
#[test]
fn the_endpoints_of_an_opaque_image_keep_it_opaque_in_bc7() {
    let colored = changed(scene::scene(256, 128), |[r, g, b, _]| [r, g, b, 255]);
    let grey = changed(colored.clone(), |[_, g, _, _]| [g, g, g, 255]);
    let mut seen = BTreeSet::new();
    for options in at_each_quality(UASTC).flat_map(|it| [it, it.rdo(80)]) {
        for block in [&colored, &grey].map(|it| encode(it, &options)).concat().as_chunks().0 {
            let (mode, bits) = (mode_of(block), u128::from_le_bytes(*block));
            let odd = |starts: [u32; 3]| starts.map(|at| bits >> at & 1).iter().sum::<u128>() >= 2;
            assert!(mode != 5 || odd([20, 36, 52]) && odd([28, 44, 60]), "{options:?}");
            assert!(mode != 15 || odd([30; 3]) && odd([38; 3]), "{options:?}");
            seen.insert(mode);
        }
    }
    assert!(seen.contains(&5) && seen.contains(&15), "{seen:?}");
    assert!(seen.iter().all(|&mode| mode <= 8 || mode == 15), "{seen:?}");
}

#[test]
fn each_colour_space_is_fitted_for_its_own_rounding() {
    // The two round most unlike near black and white.
    let image = changed(patchwork(6, 96, 96), |texel| texel.map(|value| 2 + value / 32));
    let error = |decoded_as, fitted_for| {
        let decoded = decoded_in(decoded_as, &image, &Options::new(UASTC).color_space(fitted_for));
        block_errors(&image, &decoded, rgba_error).iter().sum::<u64>()
    };
    let [linear, srgb] = [ColorSpace::Linear, ColorSpace::Srgb];
    assert!(error(srgb, srgb) < error(srgb, linear) && error(linear, linear) < error(linear, srgb));
}

#[test]
fn best_uses_every_mode_but_the_last() {
    let colored = [patchwork(4, 192, 192), scene::scene(128, 128)];
    let grey = colored.clone().map(|it| changed(it, |[r, _, _, a]| [r, r, r, a]));
    let opaque = colored.clone().map(|it| changed(it, |[r, g, b, _]| [r, g, b, 255]));
    let best = Options::new(UASTC).quality(Quality::Best);
    let blocks = [colored, grey, opaque]
        .concat()
        .iter()
        .flat_map(|it| encode(it, &best))
        .collect::<Vec<_>>();
    let modes: BTreeSet<_> = blocks.as_chunks().0.iter().map(mode_of).collect();
    assert_eq!(Vec::from_iter(modes), Vec::from_iter(0..18));
}

#[test]
fn weights_lower_the_error_that_they_name() {
    check_weights(UASTC, [0.98, 0.8]);
}

#[test]
fn psnr_of_generated_blocks_does_not_drop() {
    check_rgba_psnr(
        &[patchwork(13, 192, 192), scene::scene(192, 96)],
        UASTC,
        [[21.518, 31.345], [21.805, 31.967], [21.853, 32.070]],
    );
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_corpus_keeps_its_psnr() {
    check_rgba_psnr(
        &corpus_in_whole_blocks(),
        UASTC,
        [[38.041, 42.13], [38.529, 43.01], [38.604, 43.21]],
    );
}

#[test]
fn rdo_keeps_the_alpha_0_and_255_that_the_encoder_kept() {
    let image = scene::scene(301, 203);
    for space in [ColorSpace::Linear, ColorSpace::Srgb] {
        let options = Options::new(UASTC).color_space(space);
        let [plain, optimized] = [0, 100].map(|it| decoded_in(space, &image, &options.rdo(it)));
        assert!(plain != optimized);
        for ((source, plain), optimized) in
            image.pixels().zip(plain.pixels()).zip(optimized.pixels())
        {
            let was_kept = source[3].is_multiple_of(255) && plain[3] == source[3];
            assert!(!was_kept || optimized[3] == source[3], "{space:?}");
        }
    }
}
