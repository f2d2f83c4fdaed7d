//! The error does not grow: not with the quality, and not from one release to the next.

use super::*;

fn check_order(image: &RgbaImage) {
    type Case = (Format, fn(Options) -> Options, fn([u8; 4], [u8; 4]) -> u64);
    let cases: [Case; 7] = [
        (Format::Dxt5, |o| o, color_error),
        (Format::Dxt5, |o| o, |a, b| squared(a, b, 3)),
        (Format::Dxt5, |o| o.weight_by_alpha(true), visible_error),
        (Format::Dxt3, |o| o.perceptual(true), perceptual_error),
        (Format::Dxt1, |o| o.alpha_cutoff(0), color_error),
        (Format::Dxt1, |o| o, color_error),
        (Format::Dxt5nm, |o| o, |a, b| squared(a, b, 1)),
    ];
    for (case, (format, adjust, error)) in cases.into_iter().enumerate() {
        assert_no_block_gets_worse(image, format, adjust, error, case);
    }
}

#[test]
fn no_block_is_worse_at_a_higher_quality() {
    for (width, height) in [(384, 384), (3, 1003), (1002, 2)] {
        check_order(&patchwork(11, width, height));
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn no_block_of_the_corpus_is_worse_at_a_higher_quality() {
    for (_, image) in corpus::textures() {
        check_order(
            &image::imageops::crop_imm(&image, 0, image.height() / 2, 1024, 128).to_image(),
        );
    }
}

#[test]
fn weights_lower_the_error_that_they_name() {
    let image = patchwork(12, 128, 128);
    for plain in at_each_quality(Format::Dxt5) {
        let of = |options, error| total(&image, Format::Dxt5, &options, error) as f64;
        assert!(of(plain.weight_by_alpha(true), visible_error) < of(plain, visible_error));
        assert!(of(plain.perceptual(true), perceptual_error) < 0.9 * of(plain, perceptual_error));
        let green = |a, b| squared(a, b, 1);
        assert!(of(plain.channel_weights([0, 1, 0]), green) < 0.5 * of(plain, green));
        assert!(encode(&image, &plain.channel_weights([9, 9, 9])) == encode(&image, &plain));
    }
}

/// Checks pooled colour and alpha PSNR at each quality, then visible PSNR at `best`, weighted.
fn check_psnr(images: &[RgbaImage], floors: [[f64; 2]; 3], visible_floor: f64) {
    let texels: f64 = images.iter().map(|image| image.len() as f64 / 4.0).sum();
    let psnr = |options: &Options, error, unit: f64| {
        let sum: u64 = images.iter().map(|image| total(image, Format::Dxt5, options, error)).sum();
        10.0 * (255.0 * 255.0 * texels * unit / sum as f64).log10()
    };
    let found: Vec<_> = at_each_quality(Format::Dxt5)
        .flat_map(|options| {
            [psnr(&options, color_error, 3.0), psnr(&options, |a, b| squared(a, b, 3), 1.0)]
        })
        .chain([psnr(
            &Options::default().quality(Quality::Best).weight_by_alpha(true),
            visible_error,
            3.0 * 255.0 * 255.0,
        )])
        .collect();
    let floors = floors.as_flattened().iter().chain([&visible_floor]);
    assert!(found.iter().zip(floors).all(|(found, floor)| found >= floor), "{found:.4?}");
}

#[test]
fn psnr_of_generated_blocks_does_not_drop() {
    check_psnr(
        &[patchwork(13, 256, 256)],
        [[16.059, 36.810], [16.226, 39.612], [16.376, 39.847]],
        20.554,
    );
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn psnr_of_the_corpus_does_not_drop() {
    let images = corpus_in_whole_blocks();
    check_psnr(&images, [[34.592, 43.831], [34.879, 46.142], [34.914, 46.495]], 38.85);
}
