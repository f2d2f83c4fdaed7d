//! Generated images, and comparisons that say where two results part.

use dxtc::image::RgbaImage;
use dxtc::{Format, ImageView};

/// Every format but ASTC's, which have tests of their own.
pub fn bc_formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| !format.rounds_by_color_space())
}

/// Blocks of every kind that an encoder tells apart, a kind to each 4×4 patch and channel group.
pub fn varied(width: u32, height: u32, seed: u64) -> RgbaImage {
    let mut noise = fastrand::Rng::with_seed(seed);
    RgbaImage::from_fn(width, height, |x, y| {
        let mut patch =
            fastrand::Rng::with_seed(seed << 40 ^ u64::from(y / 4) << 20 ^ u64::from(x / 4));
        let (color_kind, alpha_kind, grey) = (patch.u8(..8), patch.u8(..10), patch.u8(..6) == 0);
        let (coin, along) =
            (noise.bool(), (x % 4 * patch.u32(..4) + y % 4 * patch.u32(..3)) as i32);
        let [r, g, b, a] = [color_kind, color_kind, color_kind, alpha_kind].map(|kind| {
            let (first, second) = (patch.i32(0..256), patch.i32(0..256));
            let value = match kind {
                0 => first,
                1 => [first, second][usize::from(coin)],
                2 => first + (second - first) * along / 15,
                3 => first + noise.i32(-2..=2),
                4 => first + (second - first) * along / 30 + noise.i32(-12..=12),
                5 => noise.i32(0..256),
                6 => [0, 255, first + noise.i32(-9..=9)][noise.usize(..3)],
                7 => 255 * i32::from(coin),
                8 => 0,
                _ => 255,
            };
            value.clamp(0, 255) as u8
        });
        if grey { [r, r, r, a] } else { [r, g, b, a] }.into()
    })
}

/// The same as RGBA half floats.
pub fn varied_halves(width: u32, height: u32, seed: u64) -> Vec<u8> {
    crate::halves::spread(&varied(width, height, seed), width, seed)
}

pub fn random_bytes(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

pub fn view(image: &RgbaImage) -> ImageView<'_> {
    image.try_into().unwrap()
}

#[track_caller]
pub fn assert_same(actual: &[u8], expected: &[u8], what: impl std::fmt::Debug) {
    assert_near(actual, expected, [0; 4], what);
}

/// `most` is the tolerance of each byte in turn.
#[track_caller]
pub fn assert_near(actual: &[u8], expected: &[u8], most: [u8; 4], what: impl std::fmt::Debug) {
    assert_eq!(actual.len(), expected.len(), "{what:?}");
    let mut wrong = (0..actual.len()).filter(|&i| actual[i].abs_diff(expected[i]) > most[i % 4]);
    if let Some(first) = wrong.next() {
        let around = first / 16 * 16..actual.len().min(first / 16 * 16 + 16);
        panic!(
            "{what:?}: {} of {} bytes differ, first at {first}\n  actual {:02x?}\nexpected {:02x?}",
            1 + wrong.count(),
            actual.len(),
            &actual[around.clone()],
            &expected[around],
        );
    }
}
