//! What rate-distortion optimisation trades in ASTC, and what it keeps.

use dxtc::{AstcBlock, ColorSpace};

use super::*;
use crate::rdo::zstd_len;
use crate::scene::scene;

const SOME: [Format; 4] = [Format::Astc4x4, Format::Astc6x6, Format::Astc10x5, Format::Astc12x12];

fn formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| format.is_astc())
}

const fn fast(format: Format) -> Options {
    Options::new(format).quality(Quality::Fast)
}

fn error_of(image: &RgbaImage, format: Format, blocks: &[u8]) -> f64 {
    let decoded = Codec::cpu().decode(format, blocks, image.width(), image.height()).unwrap();
    image.iter().zip(decoded).map(|(&a, b)| f64::from(a.abs_diff(b)).powi(2)).sum()
}

/// The texels of each block that are inside the image.
fn blocks_of(image: &RgbaImage, format: Format) -> Vec<Vec<[u8; 4]>> {
    let footprint = format.footprint();
    let across = image.width().div_ceil(footprint.width);
    let mut blocks = vec![Vec::new(); format.encoded_len(image.width(), image.height()) / 16];
    for (x, y, texel) in image.enumerate_pixels() {
        blocks[(y / footprint.height * across + x / footprint.width) as usize].push(texel.0);
    }
    blocks
}

#[test]
fn size_falls_and_error_rises_with_the_strength() {
    let image = scene(383, 257);
    for format in formats() {
        let blocks = [0, 10, 40, 100].map(|strength| encode(&image, &fast(format).rdo(strength)));
        let sizes = blocks.each_ref().map(|blocks| zstd_len(blocks, 9) as f64);
        let errors = blocks.each_ref().map(|blocks| error_of(&image, format, blocks));
        assert!(sizes.is_sorted_by(|a, b| a > b), "{format}: {sizes:?}");
        assert!(sizes[3] < 0.85 * sizes[0], "{format}: {sizes:?}");
        assert!(errors.is_sorted_by(|a, b| a < b), "{format}: {errors:?}");
        let is_legal = |block| AstcBlock::parse(format, block) != Some(AstcBlock::Illegal);
        assert!(blocks[3].chunks(16).all(is_legal), "{format}");
    }
}

#[test]
fn alpha_0_and_255_stay_exact_in_both_colour_spaces() {
    for image in [scene(301, 203), patchwork(21, 190, 190)] {
        for (format, is_srgb) in SOME.into_iter().flat_map(|it| [(it, false), (it, true)]) {
            let (space, decode): (_, fn(&_, _, &_, _, _) -> _) = match is_srgb {
                true => (ColorSpace::Srgb, Codec::decode_srgb),
                false => (ColorSpace::Linear, Codec::decode),
            };
            let options = fast(format).color_space(space).weight_by_alpha(is_srgb);
            let [plain, optimised] = [0, 100].map(|strength| {
                let blocks = encode(&image, &options.rdo(strength));
                decode(&Codec::cpu(), format, &blocks[..], image.width(), image.height()).unwrap()
            });
            let is_pinned =
                |&at: &usize| matches!(plain[at], 0 | 255) && plain[at] == image.as_raw()[at];
            let pins: Vec<_> = (3..plain.len()).step_by(4).filter(is_pinned).collect();
            assert!(pins.len() > 100 && plain != optimised, "{options:?}");
            assert!(pins.iter().all(|&at| optimised[at] == plain[at]), "{options:?}");
        }
    }
}

#[test]
fn a_block_of_one_colour_stays_exact() {
    for format in SOME {
        // Noisy blocks lie between the flat ones, and offer them near misses to copy.
        let (footprint, mut noise) = (format.footprint(), fastrand::Rng::with_seed(2));
        let image = RgbaImage::from_fn(30 * footprint.width, 8 * footprint.height, |x, y| {
            let (column, row) = (x / footprint.width, y / footprint.height);
            let base = [90 + column % 7, 140 + row % 3, 200 - column / 10, 100 + column % 5];
            base.map(|value| value as u8 + noise.u8(..9) * u8::from(column % 3 == 0)).into()
        });
        let options = fast(format).rdo(100);
        let [source, decoded] =
            [&image, &round_trip(&image, format, &options)].map(|it| blocks_of(it, format));
        assert!((0..source.len()).all(|at| at % 3 == 0 || source[at] == decoded[at]), "{format}");
        assert!(encode(&image, &options) != encode(&image, &fast(format)), "{format}");
    }
}

#[test]
fn soft_alpha_does_not_turn_flat() {
    // Grainy colour raises the price of a bit, and the clear patches offer flat alpha to copy.
    let mut noise = fastrand::Rng::with_seed(4);
    let image = RgbaImage::from_fn(240, 120, |x, y| {
        let (grey, ripple) = (100 + noise.u8(..24), ((x + y) % 12).abs_diff(6) * (x / 60 % 2));
        [grey, grey, grey, 80 + ripple as u8].into()
    });
    let range = |block: &Vec<[u8; 4]>| {
        let alphas = || block.iter().map(|texel| texel[3]);
        alphas().max().unwrap() - alphas().min().unwrap()
    };
    for format in SOME {
        let [plain, optimised] = [0, 100].map(|strength| {
            blocks_of(&round_trip(&image, format, &fast(format).rdo(strength)), format)
        });
        let source = blocks_of(&image, format);
        let is_soft = |&at: &usize| range(&source[at]) >= 3 && range(&plain[at]) > 0;
        let soft: Vec<_> = (0..source.len()).filter(is_soft).collect();
        assert!(soft.iter().any(|&at| optimised[at] != plain[at]), "{format}");
        assert!(soft.iter().all(|&at| range(&optimised[at]) > 0), "{format}");
    }
}

#[test]
fn a_clear_sky_takes_far_less_error_than_a_grainy_one() {
    let sky = |grain| {
        let mut noise = fastrand::Rng::with_seed(3);
        RgbaImage::from_fn(256, 256, |x, y| {
            let (glow, grain) = (x * x / 700 + y / 5, noise.u32(..=grain));
            let [r, g, b] =
                [50 + glow, 90 + glow * 2 / 3, 180 + y / 6].map(|it| (it + grain) as u8);
            [r, g, b, 255].into()
        })
    };
    for format in SOME {
        let [clear, grainy] = [sky(0), sky(12)].map(|image| {
            let error = |n| error_of(&image, format, &encode(&image, &fast(format).rdo(n)));
            (error(100) - error(0)) / (3.0 * 256.0 * 256.0)
        });
        assert!(clear < 1.0 && 3.0 * clear < grainy, "{format}: {clear} against {grainy}");
    }
}

#[test]
fn blocks_that_repeat_along_their_rows_still_repeat() {
    // The tile is wider than the search looks back at this quality.
    let tile = scene(1800, 12);
    let image = RgbaImage::from_fn(3600, 12, |x, y| tile[(x % 1800, y)]);
    for format in [Format::Astc4x4, Format::Astc6x6] {
        let blocks = encode(&image, &fast(format).rdo(60));
        for row in blocks.chunks(format.encoded_len(3600, 1)) {
            assert!(row[..row.len() / 2] == row[row.len() / 2..], "{format}");
        }
    }
}

#[test]
fn the_weights_say_where_the_error_goes() {
    let image = scene(384, 256);
    for format in [Format::Astc4x4, Format::Astc6x6] {
        // The share of the error that RDO adds which one measure sees.
        let share = |options: Options, error| {
            let of = |strength, error| total(&image, format, &options.rdo(strength), error) as f64;
            (of(60, error) - of(0, error)) / (of(60, color_error) - of(0, color_error))
        };
        let (plain, green): (_, fn(_, _) -> _) = (fast(format), |a, b| squared(a, b, 1));
        assert!(share(plain.channel_weights([1, 16, 1]), green) < 0.7 * share(plain, green));
        assert!(share(plain.weight_by_alpha(true), visible_error) < share(plain, visible_error));
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn strengths_keep_their_losses_and_savings_on_the_corpus() {
    use rayon::prelude::*;

    let images = corpus_in_whole_blocks();
    for format in [Format::Astc4x4, Format::Astc6x6] {
        let measure = |strength| {
            let each = images.par_iter().map(|image| {
                let blocks = encode(image, &Options::new(format).rdo(strength));
                [error_of(image, format, &blocks), zstd_len(&blocks, 3) as f64]
            });
            each.reduce(|| [0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]])
        };
        let plain = measure(0);
        for (strength, wanted, least) in [(10, 0.1, 0.08), (50, 1.0, 0.25)] {
            let [error, size] = measure(strength);
            let (loss, saving) = (10.0 * (error / plain[0]).log10(), 1.0 - size / plain[1]);
            assert!((loss / wanted - 1.0).abs() < 0.1, "{format} at {strength} loses {loss} dB");
            assert!(saving > least, "{format} at {strength} saves {saving}");
        }
    }
}
