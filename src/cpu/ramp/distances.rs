//! Squared distances from a texel to every palette, laid out so that one load serves a vector of
//! endpoint pairs. A palette's shape depends only on its width; its low end slides it.

use std::sync::LazyLock;

use crate::block::palette::ramp;

/// The widths that lie side by side in a vector.
pub(super) const WIDTHS: usize = 4;

/// For [`WIDTHS`] widths: at `(255 - texel + low) * WIDTHS + width % WIDTHS`. The end is padded
/// for a whole vector.
pub(super) type Row = [u16; (511 + 8) * WIDTHS];

/// For eight values, and for six without their 0 and 255.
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
