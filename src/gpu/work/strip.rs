//! Stages the blocks of any number of images as a *strip*: a texture with the blocks side by side,
//! whatever row or image they come from. So any number of images share a dispatch, the host copies
//! whole runs of texels, and neighbouring invocations read neighbouring texels.

use std::ops::Range;

use wgpu::WriteOnly;

use super::tiled::{PIECE_BLOCKS, put, split_by_row};
use super::uncached::Uncached;
use crate::cpu::{Audit, Tolerance};
use crate::format::{BlockGrid, Footprint, Format};
use crate::gpu::kernel::{STRIP_ROW_BYTES, Tile};
use crate::texture::ImageView;

/// Some images, whose blocks are numbered through all of them.
pub(super) struct StagedStrip<'a> {
    pub images: Vec<ImageView<'a>>,
    /// The number of each image's first block, followed by the total number of blocks.
    pub starts: Vec<usize>,
    footprint: Footprint,
    /// The bytes of one row of a block.
    row_bytes: usize,
}

/// Blocks of one row of an image: the columns of the whole ones, and of the partial ones after them.
struct Span<'a> {
    image: ImageView<'a>,
    row: u32,
    whole: Range<usize>,
    partial: Range<usize>,
    /// The position of the first among the blocks that were asked for.
    at: usize,
}

impl<'a> StagedStrip<'a> {
    /// The images have the type of texel that the format works on.
    pub fn new(images: Vec<ImageView<'a>>, format: Format) -> Self {
        let footprint = format.footprint();
        let row_bytes = footprint.width as usize * format.texel_type().bytes();
        let mut strip = Self { images, starts: vec![0], footprint, row_bytes };
        for image in 0..strip.images.len() {
            strip.starts.push(strip.starts[image] + strip.grid(image).count());
        }
        strip
    }

    pub fn grid(&self, image: usize) -> BlockGrid {
        self.footprint.grid(self.images[image].size())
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

    /// The rows that this many blocks take: their texels, and then for each the width and height of
    /// its part that is inside the image, as two bytes.
    pub fn rows(&self, blocks: usize) -> usize {
        self.texel_rows(blocks) + (2 * blocks).div_ceil(STRIP_ROW_BYTES)
    }

    /// The tile that describes those rows.
    pub fn tile(&self, blocks: usize) -> Tile {
        Tile {
            blocks: blocks as u32,
            origin: [0, self.texel_rows(blocks) as u32],
            strip_across: self.across() as u32,
            ..Tile::default()
        }
    }

    /// The bytes of those rows, in parts that can be filled apart.
    pub fn parts(&self, blocks: usize) -> Vec<Range<usize>> {
        let piece = self.footprint.blocks_like(PIECE_BLOCKS);
        let [step, texels, end] =
            [self.texel_rows(piece), self.texel_rows(blocks), self.rows(blocks)]
                .map(|rows| STRIP_ROW_BYTES * rows);
        let parts = (0..texels).step_by(step).map(|at| at..texels.min(at + step));
        std::iter::once(texels..end).chain(parts).collect()
    }

    /// Writes the part that starts at this byte.
    pub fn fill(&self, blocks: &Range<usize>, start: usize, mut part: WriteOnly<'_, [u8]>) {
        let band = STRIP_ROW_BYTES * self.footprint.height as usize;
        let first = blocks.start + start / band * self.across();
        if first < blocks.end {
            let end = blocks.end.min(first + part.len() / band * self.across());
            Uncached::write(part, |strip| self.fill_texels(&(first..end), strip));
        } else {
            self.fill_insides(blocks, &mut part);
        }
    }

    fn fill_texels(&self, blocks: &Range<usize>, strip: &mut Uncached<'_>) {
        let height = self.footprint.height;
        let mut block = vec![0; self.row_bytes * height as usize];
        for Span { image, row, whole, partial, at } in self.spans(blocks) {
            for y in (0..height).filter(|_| !whole.is_empty()) {
                let bytes = self.row_bytes * whole.start..self.row_bytes * whole.end;
                self.put_row(strip, at, y as usize, &image.row(height * row + y)[bytes]);
            }
            for column in partial {
                read_block(image, self.footprint, (column as u32, row), &mut block);
                for (y, texels) in block.chunks(self.row_bytes).enumerate() {
                    self.put_row(strip, at + column - whole.start, y, texels);
                }
            }
        }
    }

    fn fill_insides(&self, blocks: &Range<usize>, rows: &mut WriteOnly<'_, [u8]>) {
        let Footprint { width, height } = self.footprint;
        let mut insides = [[width as u8, height as u8]].repeat(blocks.len());
        for Span { image, row, whole, partial, at } in self.spans(blocks) {
            for column in partial {
                let inside = [image.width() - width * column as u32, image.height() - height * row];
                insides[at + column - whole.start] =
                    [inside[0].min(width) as u8, inside[1].min(height) as u8];
            }
        }
        put(rows, 0, insides.as_flattened());
    }

    fn spans(&self, blocks: &Range<usize>) -> impl Iterator<Item = Span<'a>> {
        let Footprint { width, height } = self.footprint;
        self.by_image(blocks).flat_map(move |(number, blocks, image_at)| {
            let (image, across) = (self.images[number], self.grid(number).across as usize);
            split_by_row(&blocks, across).map(move |(row, columns, at)| {
                let row = row as u32;
                let whole = if row < image.height() / height { image.width() / width } else { 0 };
                let end = (whole as usize).clamp(columns.start, columns.end);
                let (whole, partial) = (columns.start..end, end..columns.end);
                Span { image, row, whole, partial, at: image_at + at }
            })
        })
    }

    /// Holds what some blocks were encoded to against their texels.
    pub fn audit(&self, blocks: &Range<usize>, encoded: &[u8], limit: &Tolerance) -> Audit {
        let (mut audit, size) = (Audit::default(), encoded.len() / blocks.len());
        for (image, own, at) in self.by_image(blocks) {
            let encoded = &encoded[size * at..][..size * own.len()];
            audit.add(self.images[image], own.start, encoded, limit);
        }
        audit
    }

    /// The blocks that lie side by side.
    fn across(&self) -> usize {
        STRIP_ROW_BYTES / self.row_bytes
    }

    fn texel_rows(&self, blocks: usize) -> usize {
        self.footprint.height as usize * blocks.div_ceil(self.across())
    }

    /// Writes row `y` of the blocks from number `first` on.
    fn put_row(&self, strip: &mut Uncached<'_>, first: usize, y: usize, texels: &[u8]) {
        let (len, height) = (self.row_bytes, self.footprint.height as usize);
        for (row, columns, at) in split_by_row(&(first..first + texels.len() / len), self.across())
        {
            let to = (height * row + y) * STRIP_ROW_BYTES + len * columns.start;
            strip.put(to, &texels[len * at..][..len * columns.len()]);
        }
    }
}

/// [`ImageView::read_block`] for either type of texel that an encoder takes.
pub(super) fn read_block(
    image: ImageView<'_>,
    footprint: Footprint,
    place: (u32, u32),
    texels: &mut [u8],
) -> Footprint {
    match image.texel_type().bytes() {
        4 => image.read_block::<4>(footprint, place, texels.as_chunks_mut().0),
        _ => image.read_block::<8>(footprint, place, texels.as_chunks_mut().0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_of_any_footprint_repeats_the_texels_inside_the_image() {
        let rgba: Vec<u8> = (0..14 * 12).flat_map(|number| [number; 4]).collect();
        let (image, footprint) =
            (ImageView::whole(&rgba, (14, 12)), Footprint { width: 12, height: 10 });
        assert_eq!(footprint.grid(image.size()), BlockGrid { across: 2, down: 2 });
        let mut texels = vec![0; 4 * footprint.texels()];
        assert_eq!(read_block(image, footprint, (0, 0), &mut texels), footprint);
        assert_eq!(
            read_block(image, footprint, (1, 1), &mut texels),
            Footprint { width: 2, height: 2 }
        );
        let expected = (0..120).flat_map(|at| [152 + 14 * (at / 12 % 2) + at % 2; 4]);
        assert!(texels.into_iter().eq(expected));
    }
}
