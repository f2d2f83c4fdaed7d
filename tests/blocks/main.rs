//! What the block encoder promises, checked on the CPU. tests/gpu holds the shaders to its bytes.

mod astc;
#[path = "../common/astc_blocks.rs"]
mod astc_blocks;
mod astc_rdo;
mod bad_input;
mod bc6h;
mod bc7;
#[path = "../common/corpus.rs"]
mod corpus;
mod exact_values;
#[path = "../common/halves.rs"]
mod halves;
mod levels;
mod optimal_alpha;
#[path = "../common/patterns.rs"]
mod patterns;
mod quality;
mod rdo;
mod readers;
mod same_bytes;
#[path = "../common/scene.rs"]
mod scene;
mod signed;
mod uastc;
mod unrounded;

use dxtc::{Codec, Format, ImageView, Options, Quality};
use image::RgbaImage;
use sha2::{Digest, Sha256};

fn patchwork(seed: u64, width: u32, height: u32) -> RgbaImage {
    RgbaImage::from_raw(width, height, patterns::patchwork(seed, width, height)).unwrap()
}

/// The textures of the corpus, cropped as the benchmark crops them.
fn corpus_in_whole_blocks() -> Vec<RgbaImage> {
    let crop = |(_, image): (_, RgbaImage)| {
        image::imageops::crop_imm(&image, 0, 0, image.width() & !3, image.height() & !3).to_image()
    };
    corpus::textures().into_iter().map(crop).collect()
}

fn encode(image: &RgbaImage, options: &Options) -> Vec<u8> {
    Codec::cpu().encode(ImageView::try_from(image).unwrap(), options).unwrap()
}

/// The stored values of an image, once compressed. `options` is for the same format.
fn round_trip(image: &RgbaImage, format: Format, options: &Options) -> RgbaImage {
    let (width, height) = image.dimensions();
    let rgba = Codec::cpu().decode(format, &encode(image, options), width, height).unwrap();
    RgbaImage::from_raw(width, height, rgba).unwrap()
}

fn at_each_quality(format: Format) -> impl Iterator<Item = Options> {
    Quality::ALL.iter().map(move |&quality| Options::new(format).quality(quality))
}

fn hex(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The sum of `error(source, decoded)` over each block's texels inside the image.
fn block_errors(
    source: &RgbaImage,
    decoded: &RgbaImage,
    error: impl Fn([u8; 4], [u8; 4]) -> u64,
) -> Vec<u64> {
    let across = source.width().div_ceil(4);
    let mut sums = vec![0; (across * source.height().div_ceil(4)) as usize];
    for ((x, y, a), b) in source.enumerate_pixels().zip(decoded.pixels()) {
        sums[(y / 4 * across + x / 4) as usize] += error(a.0, b.0);
    }
    sums
}

fn squared(a: [u8; 4], b: [u8; 4], channel: usize) -> u64 {
    u64::from(a[channel].abs_diff(b[channel])).pow(2)
}

fn color_error(a: [u8; 4], b: [u8; 4]) -> u64 {
    (0..3).map(|channel| squared(a, b, channel)).sum()
}

fn rgba_error(a: [u8; 4], b: [u8; 4]) -> u64 {
    color_error(a, b) + squared(a, b, 3)
}

fn visible_error(a: [u8; 4], b: [u8; 4]) -> u64 {
    color_error(a, b) * u64::from(a[3]).pow(2)
}

fn perceptual_error(a: [u8; 4], b: [u8; 4]) -> u64 {
    5 * squared(a, b, 0) + 16 * squared(a, b, 1) + 2 * squared(a, b, 2)
}

fn total(
    image: &RgbaImage,
    format: Format,
    options: &Options,
    error: fn([u8; 4], [u8; 4]) -> u64,
) -> u64 {
    block_errors(image, &round_trip(image, format, options), error).iter().sum()
}

/// Checks the pooled RGBA PSNR at each quality, and the mean of the images' own, capped at 60 dB.
#[track_caller]
fn check_rgba_psnr(images: &[RgbaImage], format: Format, floors: [[f64; 2]; 3]) {
    let psnr = |error: f64, values: usize| 10.0 * (255.0 * 255.0 * values as f64 / error).log10();
    let measure = |options| {
        let errors: Vec<_> =
            images.iter().map(|image| total(image, format, &options, rgba_error) as f64).collect();
        let each =
            errors.iter().zip(images).map(|(&error, image)| psnr(error, image.len()).min(60.0));
        let values = images.iter().map(|image| image.len()).sum();
        [psnr(errors.iter().sum(), values), each.sum::<f64>() / images.len() as f64]
    };
    let found: Vec<_> = at_each_quality(format).flat_map(measure).collect();
    let mut pairs = found.iter().zip(floors.as_flattened());
    assert!(pairs.all(|(found, floor)| found >= floor), "{format}: {found:.4?}");
}

/// Checks that each way of weighting lowers its own error to at most these shares.
#[track_caller]
fn check_weights(format: Format, [visible, perceptual]: [f64; 2]) {
    let image = patchwork(12, 128, 128);
    let green = |a, b| squared(a, b, 1);
    for plain in at_each_quality(format) {
        let of = |options, error| total(&image, format, &options, error) as f64;
        let ratio = |options, error| of(options, error) / of(plain, error);
        let ratios = [
            ratio(plain.weight_by_alpha(true), visible_error),
            ratio(plain.perceptual(true), perceptual_error),
            ratio(plain.channel_weights([0, 1, 0]), green),
        ];
        let mut pairs = ratios.iter().zip([visible, perceptual, 0.5]);
        assert!(pairs.all(|(&ratio, most)| ratio < most), "{plain:?}: {ratios:.3?}");
        assert!(encode(&image, &plain.channel_weights([9, 9, 9])) == encode(&image, &plain));
    }
}

fn with_each_weighting(format: Format) -> impl Iterator<Item = Options> {
    at_each_quality(format).flat_map(|plain| {
        [
            plain,
            plain.weight_by_alpha(true),
            plain.perceptual(true),
            plain.channel_weights([0, 9, 0]),
        ]
    })
}

#[track_caller]
fn assert_no_block_gets_worse(
    image: &RgbaImage,
    format: Format,
    adjust: fn(Options) -> Options,
    error: fn([u8; 4], [u8; 4]) -> u64,
    case: usize,
) {
    let errors = |options| block_errors(image, &round_trip(image, format, &adjust(options)), error);
    for pair in at_each_quality(format).map(errors).collect::<Vec<_>>().windows(2) {
        let worse = pair[0].iter().zip(&pair[1]).position(|(lower, higher)| higher > lower);
        assert_eq!(worse, None, "case {case}");
    }
}
