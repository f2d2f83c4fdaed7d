//! Stages the blocks of any number of images as a *strip*: a texture with the blocks side by side,
//! whatever row or image they come from. So any number of images share a dispatch, the host copies
//! whole runs of texels, and neighbouring invocations read neighbouring texels.

use std::ops::Range;

use wgpu::WriteOnly;

use super::tiled::{STRIP_ROW_BYTES, put, split_by_row};
use crate::format::Format;
use crate::gpu::kernel::Tile;
use crate::texture::ImageView;

/// Some images, whose blocks are numbered through all of them.
pub(super) struct Strip<'a> {
    pub images: Vec<ImageView<'a>>,
    /// The number of each image's first block, followed by the total number of blocks.
    pub starts: Vec<usize>,
    /// The bytes of one row of a block.
    row_bytes: usize,
}

impl<'a> Strip<'a> {
    /// The images have the type of texel that the format works on.
    pub fn new(images: impl Iterator<Item = ImageView<'a>>, format: Format) -> Self {
        let row_bytes = 4 * format.texel_type().bytes();
        let mut strip = Self { images: images.collect(), starts: vec![0], row_bytes };
        for image in &strip.images {
            let blocks = image.width().div_ceil(4) as usize * image.height().div_ceil(4) as usize;
            strip.starts.push(strip.starts[strip.starts.len() - 1] + blocks);
        }
        strip
    }

    pub fn blocks(&self) -> usize {
        self.starts[self.images.len()]
    }

    /// The image that has the block with this number, and the block's number there.
    pub fn place(&self, block: usize) -> (usize, usize) {
        let image = self.starts.partition_point(|&start| start <= block) - 1;
        (image, block - self.starts[image])
    }

    /// Splits a range of blocks as [`split_by_row`] does, but by image.
    pub fn by_image(
        &self,
        blocks: &Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
        (self.place(blocks.start).0..=self.place(blocks.end - 1).0).map(|image| {
            let first = self.starts[image];
            let (start, end) = (blocks.start.max(first), blocks.end.min(self.starts[image + 1]));
            (image, start - first..end - first, start - blocks.start)
        })
    }

    /// The rows that this many blocks take: their texels, and then each one's 16-bit mask of the
    /// texels inside the image.
    pub fn rows(&self, blocks: usize) -> usize {
        self.mask_row(blocks) + (2 * blocks).div_ceil(STRIP_ROW_BYTES)
    }

    /// Writes those rows, and returns the tile that describes them.
    pub fn fill(&self, items: &Range<usize>, input: WriteOnly<'_, [u8]>) -> Tile {
        let (mut strip, mut masks) = input.split_at(STRIP_ROW_BYTES * self.mask_row(items.len()));
        masks.slice(..2 * items.len()).fill(0xff);
        for (number, blocks, image_at) in self.by_image(items) {
            let image = self.images[number];
            let (width, height) = (image.width() as usize, image.height() as usize);
            for (row, columns, run_at) in split_by_row(&blocks, width.div_ceil(4)) {
                let at = image_at + run_at;
                let whole_across = if row < height / 4 { width / 4 } else { 0 };
                let whole_end = whole_across.clamp(columns.start, columns.end);
                if whole_end > columns.start {
                    for y in 0..4 {
                        let texels = &image.row((4 * row + y) as u32)
                            [self.row_bytes * columns.start..self.row_bytes * whole_end];
                        self.put_row(&mut strip, at, y, texels);
                    }
                }
                for column in whole_end..columns.end {
                    let at = at + column - columns.start;
                    let place = (column as u32, row as u32);
                    let inside = match self.row_bytes {
                        16 => self.put_block::<4>(&mut strip, at, image, place),
                        _ => self.put_block::<8>(&mut strip, at, image, place),
                    };
                    put(&mut masks, 2 * at, &inside.to_le_bytes());
                }
            }
        }
        let origin = [0, self.mask_row(items.len()) as u32];
        Tile { blocks: items.len() as u32, origin, ..Tile::default() }
    }

    /// The blocks that lie side by side.
    fn across(&self) -> usize {
        STRIP_ROW_BYTES / self.row_bytes
    }

    /// The row at which the masks of a strip of this many blocks start.
    fn mask_row(&self, blocks: usize) -> usize {
        4 * blocks.div_ceil(self.across())
    }

    /// Writes a partial block, whose texels have `N` bytes, and returns its mask.
    fn put_block<const N: usize>(
        &self,
        strip: &mut WriteOnly<'_, [u8]>,
        at: usize,
        image: ImageView<'_>,
        (column, row): (u32, u32),
    ) -> u16 {
        let (texels, inside) = image.block_of::<N>(column, row);
        for (y, texels) in texels.chunks(4).enumerate() {
            self.put_row(strip, at, y, texels.as_flattened());
        }
        inside
    }

    /// Writes row `y` of the blocks from number `first` on.
    fn put_row(&self, strip: &mut WriteOnly<'_, [u8]>, first: usize, y: usize, texels: &[u8]) {
        let len = self.row_bytes;
        for (row, columns, at) in split_by_row(&(first..first + texels.len() / len), self.across())
        {
            let to = (4 * row + y) * STRIP_ROW_BYTES + len * columns.start;
            put(strip, to, &texels[len * at..][..len * columns.len()]);
        }
    }
}
