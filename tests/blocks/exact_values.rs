//! Values that must come back exactly, or as nearly as the format allows.

use dxtc::{AlphaMode, AlphaRounding};
use image::Rgba;

use super::*;

/// A row of 256 flat blocks.
fn swatches(color: impl Fn(u8) -> [u8; 4]) -> RgbaImage {
    RgbaImage::from_fn(1024, 4, |x, _| Rgba(color((x / 4) as u8)))
}

#[test]
fn alpha_0_and_255_decode_exactly() {
    let image = patchwork(2, 126, 127);
    for format in [Format::Dxt1, Format::Dxt2, Format::Dxt3, Format::Dxt4, Format::Dxt5] {
        for options in at_each_quality(format) {
            for &rounding in AlphaRounding::ALL {
                let decoded = round_trip(&image, format, &options.alpha_rounding(rounding));
                let moved = block_errors(&image, &decoded, |a, b| {
                    u64::from(a[3] % 255 == 0 && a[3] != b[3])
                });
                assert_eq!(moved.iter().sum::<u64>(), 0, "{options:?} {rounding}");
            }
        }
    }
}

#[test]
fn a_flat_block_gets_the_nearest_colour_that_the_format_has() {
    let least_miss = |value: u8, bits: u32, parts: u32| {
        let levels = || (0..1_u32 << bits).map(move |q| q << (8 - bits) | q >> (2 * bits - 8));
        let mixes = levels().flat_map(|a| levels().map(move |b| ((parts - 1) * a + b + 1) / parts));
        mixes.map(|mix| u64::from(mix.abs_diff(value.into())).pow(2)).min().unwrap()
    };
    let least = |color: [u8; 4], parts| {
        (0..3).map(|c| least_miss(color[c], [5, 6, 5][c], parts)).sum::<u64>()
    };
    for image in [swatches(|v| [v, v, v, 255]), swatches(|v| [v, v.wrapping_mul(37), !v, 255])] {
        for (format, modes) in [(Format::Dxt5, &[3][..]), (Format::Dxt1, &[3, 2])] {
            let colors = (0..256).map(|i| image.get_pixel(4 * i, 0).0);
            let expected: Vec<_> = colors
                .map(|color| 16 * modes.iter().map(|&parts| least(color, parts)).min().unwrap())
                .collect();
            for options in at_each_quality(format) {
                let decoded = round_trip(&image, format, &options);
                assert_eq!(block_errors(&image, &decoded, color_error), expected, "{options:?}");
            }
        }
    }
}

#[test]
fn colour_under_alpha_0_is_kept() {
    let mut image = patchwork(3, 64, 64);
    image.pixels_mut().for_each(|texel| texel[3] = 255);
    let mut hidden = image.clone();
    hidden.pixels_mut().for_each(|texel| texel[3] = 0);
    for format in [Format::Dxt3, Format::Dxt5] {
        for options in
            at_each_quality(format).flat_map(|plain| [plain, plain.weight_by_alpha(true)])
        {
            let [seen, unseen] = [&image, &hidden].map(|image| round_trip(image, format, &options));
            assert!(block_errors(&seen, &unseen, color_error).iter().all(|&error| error == 0));
        }
    }
}

#[test]
fn four_bit_alpha_follows_its_formulas() {
    let image = swatches(|v| [0, 0, 0, v]);
    let decoded = |rounding| {
        round_trip(&image, Format::Dxt3, &Options::new(Format::Dxt3).alpha_rounding(rounding))
    };
    let (nearest, top) = (decoded(AlphaRounding::Nearest), decoded(AlphaRounding::Truncate));
    let dithered = decoded(AlphaRounding::Dither);
    let sums = block_errors(&image, &dithered, |_, texel| texel[3].into());
    for value in 0..256 {
        assert_eq!(u32::from(nearest.get_pixel(4 * value, 0)[3]), (value + 8) / 17 * 17);
        assert_eq!(u32::from(top.get_pixel(4 * value, 0)[3]), (value >> 4) * 17);
        assert!(sums[value as usize].abs_diff(16 * u64::from(value)) <= 8, "the mean of {value}");
    }
    assert!(image.pixels().zip(dithered.pixels()).all(|(a, b)| a[3].abs_diff(b[3]) < 17));
}

#[test]
fn dxt2_and_dxt4_premultiply_straight_colour_once() {
    let every_product = RgbaImage::from_fn(1024, 1024, |x, y| {
        Rgba([(x / 4) as u8, !(x / 4) as u8, 255, (y / 4) as u8])
    });
    for image in [every_product, patchwork(4, 64, 64)] {
        let mut multiplied = image.clone();
        for Rgba([color @ .., alpha]) in multiplied.pixels_mut() {
            *color = color.map(|c| ((u32::from(c) * u32::from(*alpha) + 127) / 255) as u8);
        }
        for (format, straight) in [(Format::Dxt2, Format::Dxt3), (Format::Dxt4, Format::Dxt5)] {
            let expected = encode(&multiplied, &Options::new(straight));
            assert!(encode(&image, &Options::new(format)) == expected);
            assert!(
                encode(&multiplied, &Options::new(format).alpha_mode(AlphaMode::Premultiplied))
                    == expected
            );
        }
    }
}

#[test]
fn dxt1_is_transparent_exactly_below_the_cutoff() {
    let image = patchwork(5, 125, 126);
    for options in at_each_quality(Format::Dxt1) {
        let data = options.alpha_mode(AlphaMode::Data);
        let cutoffs = [0, 1, 128, 255].map(|cutoff| (options.alpha_cutoff(cutoff), cutoff));
        for (options, cutoff) in cutoffs.into_iter().chain([(data, 0)]) {
            let decoded = round_trip(&image, Format::Dxt1, &options);
            let right =
                |(a, b): (&Rgba<u8>, &Rgba<u8>)| b[3] == if a[3] < cutoff { 0 } else { 255 };
            assert!(image.pixels().zip(decoded.pixels()).all(right), "{options:?}");
        }
    }
}

#[test]
fn transparent_texels_do_not_pull_dxt1_colour() {
    let image = RgbaImage::from_fn(4, 4, |x, y| match (x, y) {
        (0, _) => Rgba([255, 0, 0, 255]),
        (1, _) => Rgba([0, 0, 255, 255]),
        _ => Rgba([0, 85 * y as u8, 0, 0]),
    });
    for options in at_each_quality(Format::Dxt1) {
        let decoded = round_trip(&image, Format::Dxt1, &options);
        assert_eq!([decoded[(0, 0)], decoded[(1, 0)]], [image[(0, 0)], image[(1, 0)]]);
    }
}

#[test]
fn normal_map_formats_move_x_to_alpha() {
    let image = patchwork(6, 64, 64);
    for (format, keep, set) in [(Format::Dxt5nm, 0, 255), (Format::Rxgb, 255, 0)] {
        let mut swizzled = image.clone();
        swizzled.pixels_mut().for_each(|t| t.0 = [set, t[1], t[2] & keep, t[0]]);
        for (options, plain) in at_each_quality(format).zip(at_each_quality(Format::Dxt5)) {
            assert!(encode(&image, &options) == encode(&swizzled, &plain));
            assert!(round_trip(&image, format, &options).pixels().all(|texel| texel[0] == set));
        }
    }
}

#[test]
fn padding_does_not_distort_an_edge_block() {
    let colors = [Rgba([255, 0, 66, 40]), Rgba([0, 255, 132, 200])];
    for (width, height) in (1..=7).flat_map(|width| (1..=7).map(move |height| (width, height))) {
        let image = RgbaImage::from_fn(width, height, |x, y| colors[(x + y) as usize % 2]);
        for options in at_each_quality(Format::Dxt5) {
            assert_eq!(
                round_trip(&image, Format::Dxt5, &options),
                image,
                "{width}x{height} {options:?}"
            );
        }
    }
}
