//! Gathers blocks from anywhere in an image into a strip: four rows that hold the blocks side by
//! side, one for each lane.

use super::lanes::MAX_LANES;
use crate::texture::ImageView;

pub(super) struct Strip {
    rows: [[[u8; 16]; MAX_LANES]; 4],
    /// For each lane, a bit for each texel that is inside the image.
    pub inside: [i16; MAX_LANES],
}

impl Strip {
    pub fn new() -> Self {
        Self { rows: [[[0; 16]; MAX_LANES]; 4], inside: [-1; MAX_LANES] }
    }

    #[inline]
    pub fn rows(&self) -> [&[u8]; 4] {
        let [a, b, c, d] = &self.rows;
        [a.as_flattened(), b.as_flattened(), c.as_flattened(), d.as_flattened()]
    }

    /// Fills the first lanes with the blocks at these columns and rows of blocks.
    #[inline]
    pub fn gather(&mut self, image: &ImageView<'_>, places: impl Iterator<Item = (u32, u32)>) {
        let mut lines = (u32::MAX, [&[][..]; 4]);
        for (lane, (column, row)) in (0..MAX_LANES).zip(places) {
            if column < image.width() / 4 && row < image.height() / 4 {
                if lines.0 != row {
                    lines = (row, rows_at(image, 0, row));
                }
                for (to, line) in self.rows.iter_mut().zip(lines.1) {
                    to[lane] = line.as_chunks().0[column as usize];
                }
                self.inside[lane] = -1;
            } else {
                let (texels, inside) = image.block(column, row);
                for (to, from) in self.rows.iter_mut().zip(texels.as_flattened().as_chunks().0) {
                    to[lane] = *from;
                }
                self.inside[lane] = inside as i16;
            }
        }
    }
}

/// The four rows of texels that start at this block. All four must be inside the image.
#[inline(always)]
pub(super) fn rows_at<'a>(image: &ImageView<'a>, column: u32, row: u32) -> [&'a [u8]; 4] {
    let mut rows = [&[][..]; 4];
    for (y, line) in (4 * row..).zip(&mut rows) {
        *line = &image.row(y)[16 * column as usize..];
    }
    rows
}
