//! `best` finds the endpoints of alpha that trying all 65,536 pairs does.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::*;

/// The palette of each pair of endpoints, and the distance between the two.
static PALETTES: LazyLock<Vec<([u8; 8], u8)>> = LazyLock::new(|| {
    let palette = |(a, b): (u32, u32)| {
        let mut palette = [0, 0, 0, 0, 0, 0, 0, 255];
        let steps = if a > b { 7 } else { 5 };
        for i in 0..=steps {
            palette[i as usize] = (((steps - i) * a + i * b + steps / 2) / steps) as u8;
        }
        (palette, a.abs_diff(b) as u8)
    };
    (0..1 << 16).map(|pair| (pair >> 8, pair & 255)).map(palette).collect()
});

/// The least error that keeps 0 and 255 exact, and the narrowest width that has it.
fn brute_force(values: &[u8]) -> (u64, u8) {
    let mut best = (u64::MAX, 0);
    for &(palette, width) in PALETTES.iter() {
        let error = values.iter().try_fold(0, |sum, &value| {
            let miss = u64::from(palette.iter().map(|p| p.abs_diff(value)).min()?);
            (sum <= best.0 && (miss == 0 || value % 255 != 0)).then_some(sum + miss * miss)
        });
        best = best.min((error.unwrap_or(u64::MAX), width));
    }
    best
}

/// Checks every `step`th block that is not flat, and returns how many that was.
fn check(image: &RgbaImage, step: usize) -> usize {
    let (format, channel) = (Format::Dxt5, 3);
    let options = Options::new(format).quality(Quality::Best);
    let blocks = encode(image, &options);
    let errors =
        block_errors(image, &round_trip(image, format, &options), |a, b| squared(a, b, channel));
    let mut values = vec![Vec::new(); errors.len()];
    for (x, y, texel) in image.enumerate_pixels() {
        values[(y / 4 * image.width().div_ceil(4) + x / 4) as usize].push(texel[channel]);
    }
    let varied = (0..errors.len()).filter(|&i| values[i].iter().any(|&v| v != values[i][0]));
    let chosen: Vec<_> = varied.step_by(step).collect();
    chosen.par_iter().for_each(|&i| {
        let ends = &blocks[i * format.block_bytes()..];
        assert_eq!(
            (errors[i], ends[0].abs_diff(ends[1])),
            brute_force(&values[i]),
            "{:?}",
            values[i]
        );
    });
    chosen.len()
}

#[test]
fn random_blocks_are_optimal_and_narrowest() {
    assert!(check(&patchwork(7, 200, 200), 1) > 1500);
}

#[test]
fn edge_blocks_are_optimal_for_their_real_texels() {
    for (width, height) in [(3, 403), (403, 3), (2, 402), (401, 1)] {
        assert!(check(&patchwork(10, width, height), 1) > 30);
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn corpus_blocks_are_optimal_and_narrowest() {
    let textures = corpus::textures();
    assert!(textures.iter().map(|(_, image)| check(image, 101)).sum::<usize>() > 1000);
}
