//! What rate-distortion optimisation trades, and what it keeps.

use std::io::Write;

use super::*;
use crate::scene::scene;

pub(crate) fn zstd_len(blocks: &[u8], level: i32) -> usize {
    zstd::bulk::compress(blocks, level).unwrap().len()
}

fn deflate_len(blocks: &[u8]) -> usize {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(blocks).unwrap();
    encoder.finish().unwrap().len()
}

/// The squared error of what a format stores, on images that are opaque if it is DXT1.
fn stored_error(format: Format, image: &RgbaImage, blocks: &[u8]) -> f64 {
    let decoded = Codec::cpu().decode(format, blocks, image.width(), image.height()).unwrap();
    let errors = image.pixels().zip(decoded.as_chunks().0).map(|(source, &stored)| {
        let [r, g, b, a] = source.0;
        let times_alpha = |value| ((u32::from(value) * u32::from(a) + 127) / 255) as u8;
        let wanted = match format {
            Format::Dxt2 | Format::Dxt4 => [times_alpha(r), times_alpha(g), times_alpha(b), a],
            Format::Dxt1 => [r, g, b, 255],
            Format::Bc4 => [r, 0, 0, 255],
            Format::Bc5 => [r, g, 0, 255],
            Format::Dxt5nm => [255, g, 0, r],
            Format::Rxgb => [0, g, b, r],
            _ => source.0,
        };
        color_error(wanted, stored) + squared(wanted, stored, 3)
    });
    errors.sum::<u64>() as f64
}

fn uncut(format: Format) -> Options {
    Options::new(format).alpha_cutoff(0)
}

/// The formats that RDO has an effect on, but for ASTC, which has tests of its own.
fn optimised() -> impl Iterator<Item = Format> {
    Format::ALL[..10].iter().copied().chain([Format::Uastc])
}

fn test_images() -> [RgbaImage; 2] {
    [scene(301, 203), patchwork(21, 190, 190)]
}

#[test]
fn size_falls_and_error_rises_with_the_strength() {
    let image = scene(384, 256);
    for format in optimised() {
        let blocks = [0, 10, 30, 60, 100].map(|n| encode(&image, &uncut(format).rdo(n)));
        let sizes = blocks.each_ref().map(|blocks| [zstd_len(blocks, 9), deflate_len(blocks)]);
        let errors = blocks.each_ref().map(|blocks| stored_error(format, &image, blocks));
        assert!(sizes.is_sorted_by(|a, b| a[0] > b[0] && a[1] > b[1]), "{format}: {sizes:?}");
        assert!(errors.is_sorted_by(|a, b| a < b), "{format}: {errors:?}");
        let [zstd, deflate] = [0, 1].map(|i| 1.0 - sizes[3][i] as f64 / sizes[0][i] as f64);
        assert!(zstd > 0.15 && deflate > 0.75 * zstd, "{format}: {zstd} and {deflate}");
    }
}

#[test]
fn alpha_0_and_255_stay_exact() {
    let formats = [Format::Dxt2, Format::Dxt3, Format::Dxt4, Format::Dxt5, Format::Bc7];
    let channels =
        formats.map(|format| (format, 3)).into_iter().chain([(Format::Bc4, 0), (Format::Bc5, 1)]);
    for (format, channel) in channels {
        for (image, weighted) in test_images().iter().flat_map(|it| [(it, false), (it, true)]) {
            let options = Options::new(format).rdo(100).weight_by_alpha(weighted);
            let decoded = round_trip(image, format, &options);
            let pairs = image.pixels().zip(decoded.pixels()).map(|(a, b)| (a[channel], b[channel]));
            let pinned: Vec<_> = pairs.filter(|pair| matches!(pair.0, 0 | 255)).collect();
            assert!(pinned.len() > 100 && pinned.iter().all(|(a, b)| a == b), "{options:?}");
        }
    }
}

#[test]
fn dxt1_keeps_its_cut_outs() {
    for image in test_images() {
        for cutoff in [0, 1, 128, 255] {
            let options = Options::new(Format::Dxt1).alpha_cutoff(cutoff).rdo(100);
            let decoded = round_trip(&image, Format::Dxt1, &options);
            let is_kept =
                |(a, b): (&image::Rgba<u8>, &image::Rgba<u8>)| (a[3] < cutoff) == (b[3] == 0);
            assert!(image.pixels().zip(decoded.pixels()).all(is_kept), "cutoff {cutoff}");
        }
    }
}

#[test]
fn colour_endpoints_keep_the_order_that_all_readers_agree_on() {
    for image in test_images() {
        for block in encode(&image, &Options::new(Format::Dxt5).rdo(100)).chunks(16) {
            assert!(crate::readers::has_safe_order(block), "{block:?}");
        }
    }
}

#[test]
fn a_block_of_one_colour_gets_no_worse() {
    // Noisy blocks lie between the flat ones, and offer them near misses to copy.
    let mut noise = fastrand::Rng::with_seed(2);
    let is_flat = |block: u32| block.is_multiple_of(3);
    let image = RgbaImage::from_fn(240, 64, |x, y| {
        let base = [90 + x / 4 % 7, 140 + y / 4 % 3, 200 - x / 40, 100 + x / 4 % 5];
        base.map(|value| value as u8 + if is_flat(x / 4) { 0 } else { noise.u8(..9) }).into()
    });
    for format in [Format::Dxt1, Format::Dxt5, Format::Bc7, Format::Uastc] {
        let [plain, optimised] = [0, 100].map(|strength| {
            let decoded = round_trip(&image, format, &uncut(format).rdo(strength));
            block_errors(&image, &decoded, |a, b| color_error(a, b) + squared(a, b, 3))
        });
        let mut worse =
            (0..).zip(plain.iter().zip(&optimised)).filter(|(_, (a, b))| b > a).peekable();
        assert!(worse.peek().is_some() && worse.all(|(block, _)| !is_flat(block)), "{format}");
    }
}

#[test]
fn a_clear_sky_takes_far_less_error_than_a_grainy_one() {
    let sky = |grain| {
        let mut noise = fastrand::Rng::with_seed(3);
        RgbaImage::from_fn(256, 256, |x, y| {
            let (glow, grain) = (x * x / 700 + y / 5, noise.u32(..=grain));
            [50 + glow, 90 + glow * 2 / 3, 180 + y / 6, 0].map(|it| (it + grain) as u8).into()
        })
    };
    // With more grain than this, the strength would find little to copy.
    for (format, grain) in [(Format::Dxt1, 24), (Format::Bc5, 8), (Format::Bc7, 10)] {
        let [clear, grainy] = [sky(1), sky(grain)].map(|image| {
            let error = |n| stored_error(format, &image, &encode(&image, &uncut(format).rdo(n)));
            (error(100) - error(0)) / (3.0 * 256.0 * 256.0)
        });
        assert!(clear < 1.5 && 3.0 * clear < grainy, "{format}: {clear} against {grainy}");
    }
}

/// Smooth noise from about -1 to 1, whose coarsest waves are some 100 texels long.
fn billows(x: u32, y: u32, seed: u64) -> f32 {
    let mut noise = fastrand::Rng::with_seed(seed);
    let wave = |n: u8| {
        let (pitch, angle) = (0.06 * 1.4_f32.powi(n.into()), 7.0 * noise.f32());
        let phase = pitch * (x as f32 * angle.cos() + y as f32 * angle.sin()) + 7.0 * noise.f32();
        0.02 * phase.sin() / pitch
    };
    (0..9).map(wave).sum()
}

/// A dense puff of smoke, and a faint fog.
fn soft_images() -> [RgbaImage; 2] {
    let puff = RgbaImage::from_fn(256, 256, |x, y| {
        let fade = (1.0 - (x as f32 - 128.0).hypot(y as f32 - 128.0) / 125.0).max(0.0);
        let grey = (215.0 + 25.0 * billows(x, y, 1)) as u8;
        [grey, grey, grey, (fade * (190.0 + 60.0 * billows(x, y, 2))) as u8].into()
    });
    let fog = RgbaImage::from_fn(256, 256, |x, y| {
        [200, 210, 220, (40.0 + 20.0 * billows(x, y, 3)) as u8].into()
    });
    [puff, fog]
}

/// The difference between the greatest and the least alpha of each block.
fn alpha_spans(image: &RgbaImage) -> Vec<u8> {
    let span = |block: u32| {
        let (x, y) = (block % (image.width() / 4) * 4, block / (image.width() / 4) * 4);
        let alphas = || (0..16).map(|i| image[(x + i % 4, y + i / 4)][3]);
        alphas().max().unwrap() - alphas().min().unwrap()
    };
    (0..image.width() * image.height() / 16).map(span).collect()
}

#[test]
fn soft_alpha_is_not_flattened() {
    // Noisy colour hides the error of alpha from BC7, which measures them together.
    let mut noise = fastrand::Rng::with_seed(4);
    let [puff, fog] = soft_images();
    let mut dust = fog.clone();
    dust.pixels_mut().for_each(|texel| texel.0[..3].fill_with(|| noise.u8(100..140)));
    for (name, image) in [("puff", puff), ("fog", fog), ("dust", dust)] {
        let wanted = alpha_spans(&image);
        for format in [Format::Dxt3, Format::Dxt5, Format::Bc7, Format::Uastc] {
            let [plain, middle, strongest] = [0, 50, 100]
                .map(|n| alpha_spans(&round_trip(&image, format, &Options::new(format).rdo(n))));
            let soft: Vec<_> =
                (0..wanted.len()).filter(|&i| wanted[i] >= 3 && plain[i] > 0).collect();
            for spans in [middle, strongest] {
                let (flat, all) = (soft.iter().filter(|&&i| spans[i] == 0).count(), soft.len());
                assert!(all > 100 && 10 * flat <= all, "{name} in {format}: {flat} of {all}");
            }
        }
    }
}

#[test]
fn clean_clouds_lose_little_and_still_pack_smaller() {
    let image = RgbaImage::from_fn(256, 256, |x, y| {
        let cover = 0.5 + 0.45 * billows(x, y, 5);
        let [r, g, b] = [80.0, 135.0, 215.0].map(|sky| (sky + (245.0 - sky) * cover) as u8);
        [r, g, b, 255].into()
    });
    for (format, strength, most) in [(Format::Dxt1, 25, 1.0), (Format::Bc7, 50, 4.0)] {
        let [plain, optimised] = [0, strength].map(|n| encode(&image, &uncut(format).rdo(n)));
        let error = |blocks| stored_error(format, &image, blocks);
        let loss = 10.0 * (error(&optimised) / error(&plain)).log10();
        let left = zstd_len(&optimised, 9) as f64 / zstd_len(&plain, 9) as f64;
        assert!(loss < most && left < 0.9, "{format} loses {loss} dB, and packs to {left}");
    }
}

#[test]
fn even_gradients_pack_no_larger() {
    for (width, height) in [(256, 256), (640, 360), (1024, 128)] {
        let image = RgbaImage::from_fn(width, height, |x, y| {
            let [x, y] = [255 * x / (width - 1), 255 * y / (height - 1)].map(|value| value as u8);
            [x, y, 255 - x, x].into()
        });
        for format in [Format::Dxt1, Format::Dxt5, Format::Bc7] {
            let [plain, mild, middle] =
                [0, 10, 50].map(|n| zstd_len(&encode(&image, &uncut(format).rdo(n)), 16));
            assert!(mild.max(middle) <= plain, "{format}, {width} wide: {plain}, {mild}, {middle}");
        }
    }
}

#[test]
fn blocks_that_repeat_along_their_rows_still_repeat() {
    // The tile is wider than the search looks back at this quality.
    let tile = scene(700, 24);
    let image = RgbaImage::from_fn(2100, 24, |x, y| tile[(x % 700, y)]);
    for format in optimised() {
        let blocks = encode(&image, &Options::new(format).quality(Quality::Fast).rdo(40));
        for row in blocks.chunks(format.encoded_len(2100, 4)) {
            let tiles: Vec<_> = row.chunks(row.len() / 3).collect();
            assert!(tiles[0] == tiles[1] && tiles[0] == tiles[2], "{format}");
        }
    }
}

#[test]
fn the_weights_say_where_the_error_goes() {
    let image = scene(384, 256);
    for format in [Format::Dxt5, Format::Bc7] {
        let plain = Options::new(format).rdo(60);
        let share = |options: Options, error| {
            total(&image, format, &options, error) as f64
                / total(&image, format, &options, color_error) as f64
        };
        let green = |a, b| squared(a, b, 1);
        assert!(share(plain.channel_weights([1, 16, 1]), green) < 0.7 * share(plain, green));
        assert!(share(plain.weight_by_alpha(true), visible_error) < share(plain, visible_error));
    }
}

#[test]
fn threads_and_bands_change_nothing() {
    // A task works in bands of about four million texels, and this has more.
    let (image, options) =
        (scene(2100, 2050), Options::new(Format::Bc4).quality(Quality::Fast).rdo(50));
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| encode(&image, &options))
    });
    assert!(one == five && one == Codec::cpu().spawn_encode(image, &options).wait().unwrap());
}

/// Whoever changes the hash on purpose also raises `ENCODER_REVISION`, so that caches rebuild.
#[test]
fn the_bytes_have_not_drifted() {
    let (image, mut hash) = (scene(190, 183), Sha256::new());
    for plain in optimised().flat_map(at_each_quality) {
        hash.update(encode(&image, &plain.rdo(20)));
        hash.update(encode(&image, &plain.rdo(100).weight_by_alpha(true).perceptual(true)));
    }
    assert_eq!(hex(hash), "472cbac2361805c472be61ce90bb3669fe433e11905873d561b19ad620a4c4c5");
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn a_strength_costs_every_format_the_same_on_the_corpus() {
    use rayon::prelude::*;

    let images = corpus_in_whole_blocks();
    let mut misses = Vec::new();
    for format in optimised() {
        let error = |strength| -> f64 {
            let options = uncut(format).rdo(strength);
            images.par_iter().map(|it| stored_error(format, it, &encode(it, &options))).sum()
        };
        let plain = error(0);
        for (strength, wanted) in [(10, 0.1), (25, 0.33), (50, 1.0), (100, 3.0)] {
            let loss = 10.0 * (error(strength) / plain).log10();
            if (loss / wanted - 1.0).abs() > 0.1 {
                misses.push(format!("{format} at {strength} loses {loss:.3} dB, not {wanted}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
