//! What the BC7 encoder promises: exact values, and an error that does not grow.

use image::Rgba;

use super::*;

/// The image with all its alpha within 3 of 255, which tempts the modes that store none.
fn nearly_opaque(mut image: RgbaImage) -> RgbaImage {
    image.pixels_mut().for_each(|texel| texel[3] = 252 + texel[3] / 64);
    image
}

fn check_alpha(image: &RgbaImage, options: &Options) {
    let moved =
        total(image, Format::Bc7, options, |a, b| u64::from(a[3] % 255 == 0 && a[3] != b[3]));
    assert_eq!(moved, 0, "{options:?}");
}

#[test]
fn alpha_0_and_255_decode_exactly() {
    let image = patchwork(2, 190, 191);
    let mut faint = image.clone();
    faint.pixels_mut().for_each(|texel| texel[3] /= 64);
    for options in with_each_weighting(Format::Bc7) {
        for image in [&image, &faint, &nearly_opaque(image.clone())] {
            check_alpha(image, &options);
        }
    }
}

#[test]
fn a_flat_block_of_any_value_decodes_exactly() {
    // The last row of blocks is cut off.
    let image = RgbaImage::from_fn(1024, 18, |x, y| {
        let mut texel =
            [(x / 4) as u8, ((x / 4 * 37) ^ (y / 4)) as u8, !(x / 4) as u8, (x / 4 * 91) as u8];
        texel.rotate_left(y as usize / 4 % 4);
        Rgba(texel)
    });
    for options in with_each_weighting(Format::Bc7) {
        assert!(round_trip(&image, Format::Bc7, &options) == image, "{options:?}");
    }
}

#[test]
fn best_uses_every_mode() {
    let options = Options::new(Format::Bc7).quality(Quality::Best);
    let blocks = encode(&patchwork(4, 128, 128), &options);
    let modes = blocks.chunks(16).fold(0, |seen, block| seen | 1 << block[0].trailing_zeros());
    assert_eq!(modes, 0xff);
}

fn check_order(image: &RgbaImage) {
    // Alpha takes the mean of the weights, rounded up.
    let perceptual = |a, b| perceptual_error(a, b) + 8 * squared(a, b, 3);
    assert_no_block_gets_worse(image, Format::Bc7, |o| o, rgba_error, 0);
    assert_no_block_gets_worse(image, Format::Bc7, |o| o.perceptual(true), perceptual, 1);
}

#[test]
fn no_block_is_worse_at_a_higher_quality() {
    for (width, height) in [(256, 256), (3, 1003), (1002, 2), (5, 999)] {
        check_order(&patchwork(11, width, height));
        check_order(&nearly_opaque(patchwork(11, width, height)));
    }
}

#[test]
fn weights_lower_the_error_that_they_name() {
    check_weights(Format::Bc7, [0.98, 0.8]);
}

#[test]
fn psnr_of_generated_blocks_does_not_drop() {
    let images = [patchwork(13, 256, 256), nearly_opaque(patchwork(14, 128, 128))];
    check_rgba_psnr(&images, Format::Bc7, [[20.046, 20.64], [20.406, 21.174], [20.447, 21.227]]);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn psnr_of_the_corpus_does_not_drop() {
    let images = corpus_in_whole_blocks();
    check_rgba_psnr(&images, Format::Bc7, [[39.312, 43.466], [39.851, 44.341], [40.004, 44.645]]);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_corpus_keeps_its_alpha_and_improves_with_quality() {
    for (_, image) in corpus::textures() {
        let band = image::imageops::crop_imm(&image, 0, image.height() / 2, 1024, 64).to_image();
        check_order(&band);
        at_each_quality(Format::Bc7).for_each(|options| check_alpha(&band, &options));
    }
}
