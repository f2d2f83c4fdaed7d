//! The prices of rate-distortion optimisation in ASTC, for the table of formats.

use super::footprint::Footprint;

/// The prices at strengths 10, 25, 50 and 100. A larger block has more texels and more error, so a
/// bit is worth more there.
pub(super) const fn astc_prices(footprint: Footprint) -> [i32; 4] {
    match (footprint.width, footprint.height) {
        (4, 4) => [180, 490, 1_480, 4_000],
        (5, 4) => [340, 1_020, 2_700, 7_200],
        (5, 5) => [580, 1_700, 4_150, 11_700],
        (6, 5) => [900, 2_500, 5_850, 17_600],
        (6, 6) => [1_380, 3_750, 8_600, 29_000],
        (8, 5) => [1_800, 4_650, 10_600, 37_500],
        (8, 6) => [2_550, 6_450, 15_000, 52_500],
        (10, 5) => [2_700, 6_900, 16_000, 57_000],
        (10, 6) => [3_600, 9_500, 23_000, 81_000],
        (8, 8) => [4_300, 10_800, 26_000, 89_000],
        (10, 8) => [6_400, 17_000, 43_000, 150_000],
        (10, 10) => [8_800, 25_000, 68_000, 257_000],
        (12, 10) => [11_700, 34_000, 92_000, 425_000],
        _ => [15_500, 46_000, 124_000, 720_000],
    }
}
