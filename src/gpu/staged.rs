//! Encoding, decoding and blending of images in host memory: what goes into a tile and comes out.
//!
//! A tile of blocks is a *strip*: an image one block high, with the blocks side by side whatever
//! row or image they come from. So any number of images share a dispatch, the host moves whole
//! runs of texels, and neighbouring invocations touch neighbouring memory.

use std::ops::Range;

use wgpu::WriteOnly;

use super::Gpu;
use super::kernel::{Kernel, Source, Tile, UNIFORM_BYTES};
use super::stream::{HEADER_BYTES, Work};
use crate::blend::Masks;
use crate::codec::Job;
use crate::recipe::Recipe;
use crate::{Format, ImageView, Result};

impl Gpu {
    pub fn encode(&self, jobs: &mut [Job<'_>], recipe: &Recipe) -> Result<()> {
        let mut starts = vec![0];
        for job in &*jobs {
            starts.push(starts[starts.len() - 1] + job.blocks.len() / recipe.format.block_bytes());
        }
        self.stream(&mut Encode { jobs, starts, recipe })
    }

    pub fn decode(&self, format: Format, blocks: &[u8], width: u32, rgba: &mut [u8]) -> Result<()> {
        self.stream(&mut Decode { format, blocks, width: width as usize, rgba })
    }

    pub fn blend(
        &self,
        images: [ImageView<'_>; 2],
        factors: &[Masks; 2],
        rgba: &mut [u8],
    ) -> Result<()> {
        self.stream(&mut Blend { images, factors, rgba })
    }
}

/// Splits a range of items in rows of `across`. Each run is a row, its columns, and the place of
/// its first item within the range.
fn runs(items: Range<usize>, across: usize) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
    (items.start / across..items.end.div_ceil(across)).map(move |row| {
        let first = row * across;
        let (start, end) = (items.start.max(first), items.end.min(first + across));
        (row, start - first..end - first, start - items.start)
    })
}

fn put(input: &mut WriteOnly<'_, [u8]>, at: usize, bytes: &[u8]) {
    input.slice(at..at + bytes.len()).copy_from_slice(bytes);
}

/// In: a strip, then the 16-bit mask of each block's real texels. Out: the blocks.
struct Encode<'a, 'b> {
    jobs: &'a mut [Job<'b>],
    /// The number of each job's first block, and last the number of all.
    starts: Vec<usize>,
    recipe: &'a Recipe,
}

/// Splits a range of blocks as [`runs`] does, but by job.
fn shares(
    starts: &[usize],
    items: Range<usize>,
) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
    let first = starts.partition_point(|&start| start <= items.start) - 1;
    (first..starts.partition_point(|&start| start < items.end)).map(move |job| {
        let (start, end) = (items.start.max(starts[job]), items.end.min(starts[job + 1]));
        (job, start - starts[job]..end - starts[job], start - items.start)
    })
}

impl Work for Encode<'_, '_> {
    fn kernel(&self) -> Kernel {
        Kernel::Encode(*self.recipe, Source::Strip)
    }

    fn items(&self) -> usize {
        self.starts[self.jobs.len()]
    }

    fn item_bytes(&self) -> (usize, usize) {
        (64 + 2, self.recipe.format.block_bytes())
    }

    fn uniform(&self, blocks: u32) -> [u32; UNIFORM_BYTES / 4] {
        bytemuck::cast(Tile { blocks, texel_start: HEADER_BYTES as u32 / 4, ..Tile::default() })
    }

    fn fill(&self, items: Range<usize>, input: WriteOnly<'_, [u8]>) {
        let stride = 16 * items.len();
        let (mut strip, mut masks) = input.split_at(4 * stride);
        masks.fill(0xff);
        for (job, blocks, job_at) in shares(&self.starts, items) {
            let image = self.jobs[job].image;
            let (width, height) = (image.width() as usize, image.height() as usize);
            for (row, columns, run_at) in runs(blocks, width.div_ceil(4)) {
                let at = job_at + run_at;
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
                    let (texels, real) = image.block(column as u32, row as u32);
                    for (y, texels) in texels.as_flattened().chunks(16).enumerate() {
                        put(&mut strip, y * stride + 16 * at, texels);
                    }
                    put(&mut masks, 2 * at, &real.to_le_bytes());
                }
            }
        }
    }

    fn empty(&mut self, items: Range<usize>, output: &[u8]) {
        let size = self.recipe.format.block_bytes();
        for (job, blocks, at) in shares(&self.starts, items) {
            self.jobs[job].blocks[size * blocks.start..size * blocks.end]
                .copy_from_slice(&output[size * at..][..size * blocks.len()]);
        }
    }
}

/// In: blocks. Out: a strip.
struct Decode<'a> {
    format: Format,
    blocks: &'a [u8],
    width: usize,
    rgba: &'a mut [u8],
}

impl Work for Decode<'_> {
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
            half_start: HEADER_BYTES as u32 / 8,
            ..Tile::default()
        })
    }

    fn fill(&self, items: Range<usize>, mut input: WriteOnly<'_, [u8]>) {
        let size = self.format.block_bytes();
        put(&mut input, 0, &self.blocks[size * items.start..size * items.end]);
    }

    fn empty(&mut self, items: Range<usize>, output: &[u8]) {
        let (stride, row_bytes) = (16 * items.len(), 4 * self.width);
        for (row, columns, at) in runs(items, self.width.div_ceil(4)) {
            let bytes = 16 * columns.start..row_bytes.min(16 * columns.end);
            let lines = self.rgba[4 * row * row_bytes..].chunks_mut(row_bytes).take(4);
            for (y, line) in lines.enumerate() {
                line[bytes.clone()].copy_from_slice(&output[y * stride + 16 * at..][..bytes.len()]);
            }
        }
    }
}

/// In: the texture's texels, then the background's. Out: texels.
struct Blend<'a> {
    images: [ImageView<'a>; 2],
    factors: &'a [Masks; 2],
    rgba: &'a mut [u8],
}

impl Work for Blend<'_> {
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
            for (y, columns, at) in runs(items.clone(), image.width() as usize) {
                let texels = &image.row(y as u32)[4 * columns.start..4 * columns.end];
                put(&mut input, 4 * (i * items.len() + at), texels);
            }
        }
    }

    fn empty(&mut self, items: Range<usize>, output: &[u8]) {
        self.rgba[4 * items.start..4 * items.end].copy_from_slice(&output[..4 * items.len()]);
    }
}
