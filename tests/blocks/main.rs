//! What the block encoder promises, checked on the CPU. tests/gpu holds the shaders to its bytes.

#[path = "../common/astc_blocks.rs"]
mod astc_blocks;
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
