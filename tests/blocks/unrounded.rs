//! BC4 and BC5 are fitted for what a sampler reads, to sources of any precision.

use dxtc::TexelType;
use rayon::prelude::*;

use super::*;

/// Each block's squared error in red, in levels. The image is one row of blocks.
fn errors(values: &[f32], format: Format, quality: Quality) -> Vec<f64> {
    let (width, rgba) =
        (values.len() / 4, values.iter().flat_map(|&it| [it, it, 0.0, 1.0]).collect::<Vec<_>>());
    let image = ImageView::from_floats(&rgba, width as u32, 4).unwrap();
    let blocks = Codec::cpu().encode(image, &Options::new(format).quality(quality)).unwrap();
    let decoded = Codec::cpu().decode_floats(format, &blocks, width as u32, 4).unwrap();
    let mut sums = vec![0.0; width / 4];
    for (n, (ours, exact)) in decoded.iter().step_by(4).zip(values).enumerate() {
        sums[n % width / 4] += (255.0 * f64::from(ours - exact)).powi(2);
    }
    sums
}

/// A row of blocks whose ranges run from under a level to all of them, in steps of `1 / parts`.
fn blocks(count: usize, parts: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(5);
    let spans: Vec<_> =
        (0..count).map(|_| (255.0 * random.f32(), 0.5 * 2_f32.powf(9.0 * random.f32()))).collect();
    let value = |n: usize| {
        let (middle, range) = spans[n % (4 * count) / 4];
        ((middle + range * (random.f32() - 0.5)).clamp(0.0, 255.0) * parts).round() / parts / 255.0
    };
    (0..16 * count).map(value).collect()
}

/// The least error of any pair of endpoints that keeps 0 and 255 exact.
fn brute_force(levels: &[f64]) -> f64 {
    (0..1 << 16).fold(f64::MAX, |best, pair| {
        let (a, b) = (f64::from(pair >> 8), f64::from(pair & 255));
        let steps = if a > b { 7.0 } else { 5.0 };
        let error = levels.iter().try_fold(0.0, |sum, &level| {
            let step = if a == b {
                0.0
            } else {
                ((level - a) / (b - a) * steps).round().clamp(0.0, steps)
            };
            let ends = if a > b { f64::MAX } else { level.min(255.0 - level) };
            let miss = (a + (b - a) * step / steps - level).abs().min(ends);
            (sum < best && (miss < 1e-3 || (1e-3..254.999).contains(&level)))
                .then_some(sum + miss * miss)
        });
        error.map_or(best, |it| it.min(best))
    })
}

fn optima(values: &[f32]) -> Vec<f64> {
    let width = values.len() / 4;
    let of_block = |block| {
        (0..16)
            .map(|i| 255.0 * f64::from(values[i / 4 * width + 4 * block + i % 4]))
            .collect::<Vec<_>>()
    };
    (0..width / 4).into_par_iter().map(|block| brute_force(&of_block(block))).collect()
}

#[test]
fn best_is_optimal_for_bytes_and_near_that_for_finer_values() {
    let bytes = blocks(400, 1.0);
    for (ours, least) in errors(&bytes, Format::Bc4, Quality::Best).iter().zip(optima(&bytes)) {
        assert!(*ours <= 1.002 * least + 1e-3, "{ours} for {least}");
    }
    let fine = blocks(400, 256.0);
    let ratios = errors(&fine, Format::Bc4, Quality::Best).into_iter().zip(optima(&fine));
    let excess =
        ratios.map(|(ours, least)| ((ours + 0.01) / (least + 0.01)).log10()).sum::<f64>() / 40.0;
    assert!(excess < 0.25, "{excess} dB above the optimum");
}

#[test]
fn no_block_is_worse_at_a_higher_quality() {
    for (format, parts) in
        [(Format::Bc4, 1.0), (Format::Bc5, 1.0), (Format::Bc4, 16.0), (Format::Bc5, 16.0)]
    {
        let values = blocks(4000, parts);
        let all: Vec<_> =
            Quality::ALL.iter().map(|&quality| errors(&values, format, quality)).collect();
        for pair in all.windows(2) {
            let worse = pair[0]
                .iter()
                .zip(&pair[1])
                .position(|(lower, higher)| *higher > 1.0001 * lower + 1e-4);
            assert_eq!(worse, None, "{format} in parts of {parts}");
        }
    }
}

#[test]
fn a_wider_copy_of_bytes_gives_their_blocks() {
    let image = patchwork(3, 40, 24);
    let words: Vec<_> = image.iter().flat_map(|&byte| [byte; 2]).collect();
    let wide = ImageView::of_type(TexelType::Rgba16, &words, 40, 24, 320).unwrap();
    for options in [Format::Bc4, Format::Bc5].into_iter().flat_map(at_each_quality) {
        assert!(Codec::cpu().encode(wide, &options).unwrap() == encode(&image, &options));
    }
}
