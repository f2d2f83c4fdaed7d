//! Encodes, decodes and blends images that are in host memory, by staging them through tiles.
//!
//! A tile of blocks is a *strip*: an image one block high, with the blocks side by side whatever
//! row or image they come from. So any number of images share a dispatch, the host copies whole
//! runs of texels, and neighbouring invocations touch neighbouring memory.

use std::ops::Range;

use wgpu::WriteOnly;

use super::device::Gpu;
use super::kernel::{Kernel, Source, Tile, UNIFORM_BYTES};
use super::stream::{HEADER_BYTES, TiledWork};
use crate::error::Result;
use crate::format::{EncodeParams, FactorMasks, Format};
use crate::texture::{ImageView, Surface};

impl Gpu {
    pub fn encode(&self, surfaces: &mut [Surface<'_>], params: &EncodeParams) -> Result<()> {
        let mut starts = vec![0];
        for surface in &*surfaces {
            starts.push(
                starts[starts.len() - 1] + surface.blocks.len() / params.format.block_bytes(),
            );
        }
        self.stream(&mut Encode { surfaces, starts, params })
    }

    pub fn decode(&self, format: Format, blocks: &[u8], width: u32, rgba: &mut [u8]) -> Result<()> {
        self.stream(&mut Decode { format, blocks, width: width as usize, rgba })
    }

    pub fn blend(
        &self,
        images: [ImageView<'_>; 2],
        factors: &[FactorMasks; 2],
        rgba: &mut [u8],
    ) -> Result<()> {
        self.stream(&mut Blend { images, factors, rgba })
    }
}

/// Splits a range of items into rows of `across`. For each row that it touches, this yields the
/// row, the columns, and the position of their first item within the range.
fn split_by_row(
    items: Range<usize>,
    across: usize,
) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
    (items.start / across..items.end.div_ceil(across)).map(move |row| {
        let first = row * across;
        let (start, end) = (items.start.max(first), items.end.min(first + across));
        (row, start - first..end - first, start - items.start)
    })
}

fn put(input: &mut WriteOnly<'_, [u8]>, at: usize, bytes: &[u8]) {
    input.slice(at..at + bytes.len()).copy_from_slice(bytes);
}

/// The input is a strip, followed by each block's 16-bit mask of the texels inside the image. The
/// output is the blocks.
struct Encode<'a, 'b> {
    surfaces: &'a mut [Surface<'b>],
    /// The number of each surface's first block, followed by the total number of blocks.
    starts: Vec<usize>,
    params: &'a EncodeParams,
}

/// Splits a range of blocks as [`split_by_row`] does, but by surface.
fn split_by_surface(
    starts: &[usize],
    items: Range<usize>,
) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
    let first = starts.partition_point(|&start| start <= items.start) - 1;
    (first..starts.partition_point(|&start| start < items.end)).map(move |surface| {
        let (start, end) = (items.start.max(starts[surface]), items.end.min(starts[surface + 1]));
        (surface, start - starts[surface]..end - starts[surface], start - items.start)
    })
}

impl TiledWork for Encode<'_, '_> {
    fn kernel(&self) -> Kernel {
        Kernel::Encode(*self.params, Source::Strip)
    }

    fn items(&self) -> usize {
        self.starts[self.surfaces.len()]
    }

    fn item_bytes(&self) -> (usize, usize) {
        (64 + 2, self.params.format.block_bytes())
    }

    fn uniform(&self, blocks: u32) -> [u32; UNIFORM_BYTES / 4] {
        bytemuck::cast(Tile { blocks, texel_start: HEADER_BYTES as u32 / 4, ..Tile::default() })
    }

    fn fill(&self, items: Range<usize>, input: WriteOnly<'_, [u8]>) {
        let stride = 16 * items.len();
        let (mut strip, mut masks) = input.split_at(4 * stride);
        masks.fill(0xff);
        for (surface, blocks, surface_at) in split_by_surface(&self.starts, items) {
            let image = self.surfaces[surface].image;
            let (width, height) = (image.width() as usize, image.height() as usize);
            for (row, columns, run_at) in split_by_row(blocks, width.div_ceil(4)) {
                let at = surface_at + run_at;
                let whole_across = if row < height / 4 { width / 4 } else { 0 };
                let whole_end = whole_across.clamp(columns.start, columns.end);
                if whole_end > columns.start {
                    for y in 0..4 {
                        let texels =
                            &image.row((4 * row + y) as u32)[16 * columns.start..16 * whole_end];
                        put(&mut strip, y * stride + 16 * at, texels);
                    }
                }
                for column in whole_end..columns.end {
                    let at = at + column - columns.start;
                    let (texels, inside) = image.block(column as u32, row as u32);
                    for (y, texels) in texels.as_flattened().chunks(16).enumerate() {
                        put(&mut strip, y * stride + 16 * at, texels);
                    }
                    put(&mut masks, 2 * at, &inside.to_le_bytes());
                }
            }
        }
    }

    fn drain(&mut self, items: Range<usize>, output: &[u8]) {
        let size = self.params.format.block_bytes();
        for (surface, blocks, at) in split_by_surface(&self.starts, items) {
            self.surfaces[surface].blocks[size * blocks.start..size * blocks.end]
                .copy_from_slice(&output[size * at..][..size * blocks.len()]);
        }
    }
}

/// The input is blocks, and the output is a strip.
struct Decode<'a> {
    format: Format,
    blocks: &'a [u8],
    width: usize,
    rgba: &'a mut [u8],
}

impl TiledWork for Decode<'_> {
    fn kernel(&self) -> Kernel {
        Kernel::Decode(self.format)
    }

    fn items(&self) -> usize {
        self.blocks.len() / self.format.block_bytes()
    }

    fn item_bytes(&self) -> (usize, usize) {
        (self.format.block_bytes(), 64)
    }

    fn uniform(&self, blocks: u32) -> [u32; UNIFORM_BYTES / 4] {
        bytemuck::cast(Tile {
            size: [4 * blocks, 4],
            across: blocks,
            blocks,
            texel_stride: 4 * blocks,
            sub_block_start: HEADER_BYTES as u32 / 8,
            ..Tile::default()
        })
    }

    fn fill(&self, items: Range<usize>, mut input: WriteOnly<'_, [u8]>) {
        let size = self.format.block_bytes();
        put(&mut input, 0, &self.blocks[size * items.start..size * items.end]);
    }

    fn drain(&mut self, items: Range<usize>, output: &[u8]) {
        let (stride, row_bytes) = (16 * items.len(), 4 * self.width);
        for (row, columns, at) in split_by_row(items, self.width.div_ceil(4)) {
            let bytes = 16 * columns.start..row_bytes.min(16 * columns.end);
            let lines = self.rgba[4 * row * row_bytes..].chunks_mut(row_bytes).take(4);
            for (y, line) in lines.enumerate() {
                line[bytes.clone()].copy_from_slice(&output[y * stride + 16 * at..][..bytes.len()]);
            }
        }
    }
}

/// The input is the texture's texels followed by the background's. The output is texels.
struct Blend<'a> {
    images: [ImageView<'a>; 2],
    factors: &'a [FactorMasks; 2],
    rgba: &'a mut [u8],
}

impl TiledWork for Blend<'_> {
    fn kernel(&self) -> Kernel {
        Kernel::Blend
    }

    fn items(&self) -> usize {
        self.rgba.len() / 4
    }

    fn item_bytes(&self) -> (usize, usize) {
        (8, 4)
    }

    fn uniform(&self, texels: u32) -> [u32; UNIFORM_BYTES / 4] {
        let mut words = [0; UNIFORM_BYTES / 4];
        words[..2].copy_from_slice(&[HEADER_BYTES as u32 / 4, texels]);
        // A struct in a uniform starts on a multiple of 16 bytes.
        for (padded, masks) in words[4..].chunks_mut(8).zip(self.factors) {
            padded[..6].copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(masks)));
        }
        words
    }

    fn fill(&self, items: Range<usize>, mut input: WriteOnly<'_, [u8]>) {
        for (i, image) in self.images.iter().enumerate() {
            for (y, columns, at) in split_by_row(items.clone(), image.width() as usize) {
                let texels = &image.row(y as u32)[4 * columns.start..4 * columns.end];
                put(&mut input, 4 * (i * items.len() + at), texels);
            }
        }
    }

    fn drain(&mut self, items: Range<usize>, output: &[u8]) {
        self.rgba[4 * items.start..4 * items.end].copy_from_slice(&output[..4 * items.len()]);
    }
}
