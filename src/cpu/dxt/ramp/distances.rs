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
type Table = LazyLock<[Vec<Row>; 2]>;

pub(super) static ROUNDED: Table = LazyLock::new(|| {
    table(|width, six, offset| {
        let palette = if six { &ramp(0, width)[..6] } else { &ramp(width, 0)[..] };
        palette.iter().map(|&value| (i32::from(value) + offset).pow(2)).fold(255 * 255, i32::min)
    })
});

/// A quarter of each squared miss, rounded down, so that the sums fit. A sum is thus a lower bound.
pub(super) static UNROUNDED: Table = LazyLock::new(|| {
    table(|width, six, offset| {
        let steps = if six { 5 } else { 7 };
        let quarter = |step: i32| (step * i32::from(width) + offset * steps).pow(2) / 4;
        (0..=steps).map(quarter).fold(u16::MAX.into(), i32::min)
    })
});

/// `entry` takes the width, whether it is the six-value mode, and `low - texel`.
fn table(entry: fn(u8, bool, i32) -> i32) -> [Vec<Row>; 2] {
    let row = |first_width: usize, six| {
        std::array::from_fn(|at| match (first_width + at % WIDTHS, at / WIDTHS) {
            (width, slide @ ..511) => entry(width as u8, six, slide as i32 - 255) as u16,
            _ => u16::MAX,
        })
    };
    [false, true].map(|six| (0..256).step_by(WIDTHS).map(|first| row(first, six)).collect())
}
