//! Copies blocks from anywhere in an image to lie side by side, one for each lane.

use crate::ImageView;
use crate::cpu::exact::MAX_LANES;

pub(super) struct Strip {
    rows: [[[u8; 16]; MAX_LANES]; 4],
    /// A bit for each texel that is inside the image.
    pub real: [i16; MAX_LANES],
}

impl Strip {
    pub fn new() -> Self {
        Self { rows: [[[0; 16]; MAX_LANES]; 4], real: [-1; MAX_LANES] }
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
                self.real[lane] = -1;
            } else {
                let (texels, real) = image.block(column, row);
                for (to, from) in self.rows.iter_mut().zip(texels.as_flattened().as_chunks().0) {
                    to[lane] = *from;
                }
                self.real[lane] = real as i16;
            }
        }
    }
}

/// The four rows of texels from a block on, which must all be inside the image.
#[inline(always)]
pub(super) fn rows_at<'a>(image: &ImageView<'a>, column: u32, row: u32) -> [&'a [u8]; 4] {
    let mut rows = [&[][..]; 4];
    for (y, line) in (4 * row..).zip(&mut rows) {
        *line = &image.row(y)[16 * column as usize..];
    }
    rows
}
