//! A lookup table for the optimal search: the squared distance from a texel to the nearest value of
//! every palette.
//!
//! A palette's shape depends only on its width, and its low endpoint merely shifts it. So the table
//! is indexed by width and by `low - texel`, and one load serves a vector of endpoint pairs.

use std::sync::LazyLock;

use crate::format::dxt::palette::ramp;

/// The number of consecutive widths that are interleaved in a row.
pub(super) const WIDTHS: usize = 4;

/// The distances for [`WIDTHS`] widths, at `(255 - texel + low) * WIDTHS + width % WIDTHS`. The end
/// is padded so that a whole vector can be loaded from any entry.
pub(super) type Row = [u16; (511 + 8) * WIDTHS];

/// The rows for the eight-value mode, and for the six-value mode without its fixed 0 and 255.
pub(super) static DISTANCES: LazyLock<[Vec<Row>; 2]> = LazyLock::new(|| {
    [false, true].map(|six| (0..256).step_by(WIDTHS).map(|first| row(first, six)).collect())
});

fn row(first_width: usize, six: bool) -> Row {
    let mut row = [u16::MAX; _];
    for lane in 0..WIDTHS {
        let width = (first_width + lane) as u8;
        let palette = if six { &ramp(0, width)[..6] } else { &ramp(width, 0)[..] };
        for slide in 0..511 {
            let misses = palette.iter().map(|&value| (usize::from(value) + slide).abs_diff(255));
            row[slide * WIDTHS + lane] = misses.fold(255, usize::min).pow(2) as u16;
        }
    }
    row
}
