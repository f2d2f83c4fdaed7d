//! Gathers blocks from anywhere in an image into a strip: four rows that hold the blocks side by
//! side, one for each lane.

use super::lanes::MAX_LANES;
use crate::texture::ImageView;

pub(super) struct Strip {
    rows: [[[u8; 16]; MAX_LANES]; 4],
}

impl Strip {
    pub fn new() -> Self {
        Self { rows: [[[0; 16]; MAX_LANES]; 4] }
    }

    #[inline]
    pub fn rows(&self) -> [&[u8]; 4] {
        let [a, b, c, d] = &self.rows;
        [a.as_flattened(), b.as_flattened(), c.as_flattened(), d.as_flattened()]
    }

    /// The rows of the `count` blocks that start at `place`, which then moves on by `lanes` blocks.
    /// They are the image's own rows where those hold `lanes` whole blocks.
    #[inline(always)]
    pub fn next_rows<'a>(
        &'a mut self,
        image: &ImageView<'a>,
        place: &mut (u32, u32),
        count: usize,
        lanes: usize,
    ) -> [&'a [u8]; 4] {
        let (first, across) = (*place, image.width().div_ceil(4));
        place.0 += lanes as u32;
        if place.0 >= across {
            *place = (place.0 % across, place.1 + place.0 / across);
        }
        if let Some(rows) = image.whole_blocks::<4>(first, lanes) {
            return rows;
        }
        let next =
            |&(x, y): &(u32, u32)| Some(if x + 1 == across { (0, y + 1) } else { (x + 1, y) });
        for (slot, place) in (0..count).zip(std::iter::successors(Some(first), next)) {
            self.put(slot, image, place);
        }
        self.rows()
    }

    /// Copies the block at this column and row of blocks into a slot, and returns a bit for each of
    /// its texels that is inside the image.
    #[inline(always)]
    pub fn put(&mut self, slot: usize, image: &ImageView<'_>, (column, row): (u32, u32)) -> u16 {
        let Some(rows) = image.whole_blocks::<4>((column, row), 1) else {
            return self.put_partial(slot, image, (column, row));
        };
        self.copy(slot, rows, 0);
        u16::MAX
    }

    /// Copies one of the whole blocks in some rows into a slot.
    #[inline(always)]
    pub fn copy(&mut self, slot: usize, rows: [&[u8]; 4], column: usize) {
        for (to, from) in self.rows.iter_mut().zip(&rows) {
            to[slot] = from.as_chunks().0[column];
        }
    }

    #[cold]
    fn put_partial(&mut self, slot: usize, image: &ImageView<'_>, place: (u32, u32)) -> u16 {
        let (texels, inside) = image.block::<4>(place);
        for (to, from) in self.rows.iter_mut().zip(texels.as_flattened().as_chunks().0) {
            to[slot] = *from;
        }
        inside
    }
}
