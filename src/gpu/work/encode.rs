//! Encodes the blocks of any number of images.
//!
//! A tile of blocks is a *strip*: an image one block high, with the blocks side by side whatever
//! row or image they come from. So any number of images share a dispatch, the host copies whole
//! runs of texels, and neighbouring invocations touch neighbouring memory.

use std::ops::Range;

use wgpu::WriteOnly;

use super::sample::{Dice, blocks_agree};
use super::sink::Sink;
use super::tiled::{Dispatch, HEADER_BYTES, Needs, Recipe, TiledWork, put, split_by_row};
use crate::cpu;
use crate::format::EncodeParams;
use crate::gpu::kernel::Tile;
use crate::texture::{ImageView, Surface};

/// The input is a strip, followed by each block's 16-bit mask of the texels inside the image. The
/// output is the blocks.
pub(crate) struct Encode<'a> {
    images: Vec<ImageView<'a>>,
    sinks: Vec<Sink<'a>>,
    /// The number of each image's first block, followed by the total number of blocks.
    starts: Vec<usize>,
    params: EncodeParams,
}

impl<'a> Encode<'a> {
    pub fn new(surfaces: &'a mut [Surface<'_>], params: EncodeParams) -> Self {
        let mut work = Self { images: Vec::new(), sinks: Vec::new(), starts: vec![0], params };
        for Surface { image, blocks } in surfaces {
            work.starts.push(work.items() + blocks.len() / params.format.block_bytes());
            work.images.push(*image);
            work.sinks.push(Sink::new(blocks));
        }
        work
    }

    /// The image that has the block with this number.
    fn surface_of(&self, item: usize) -> usize {
        self.starts.partition_point(|&start| start <= item) - 1
    }

    /// Splits a range of blocks as [`split_by_row`] does, but by image.
    fn by_surface(
        &self,
        items: &Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
        (self.surface_of(items.start)..=self.surface_of(items.end - 1)).map(|surface| {
            let first = self.starts[surface];
            let (start, end) = (items.start.max(first), items.end.min(self.starts[surface + 1]));
            (surface, start - first..end - first, start - items.start)
        })
    }
}

impl TiledWork for Encode<'_> {
    fn recipe(&self) -> Recipe {
        Recipe::Encode(self.params)
    }

    fn items(&self) -> usize {
        self.starts[self.images.len()]
    }

    fn needs(&self, items: usize) -> Needs {
        Needs {
            input: (64 + 2) * items,
            output: self.params.format.block_bytes() * items,
            invocations: items,
        }
    }

    fn fill(&self, items: &Range<usize>, input: WriteOnly<'_, [u8]>) -> Vec<Dispatch> {
        let stride = 16 * items.len();
        let (mut strip, mut masks) = input.split_at(4 * stride);
        masks.slice(..2 * items.len()).fill(0xff);
        for (surface, blocks, surface_at) in self.by_surface(items) {
            let image = self.images[surface];
            let (width, height) = (image.width() as usize, image.height() as usize);
            for (row, columns, run_at) in split_by_row(&blocks, width.div_ceil(4)) {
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
        let (blocks, texel_start) = (items.len() as u32, HEADER_BYTES as u32 / 4);
        vec![Dispatch::new(
            self.recipe().main_kernel(),
            Tile { blocks, texel_start, ..Tile::default() },
        )]
    }

    fn on_cpu(&self, items: &Range<usize>, output: &mut [u8]) {
        let size = self.params.format.block_bytes();
        for (surface, blocks, at) in self.by_surface(items) {
            let output = &mut output[size * at..][..size * blocks.len()];
            cpu::encode_from(self.images[surface], blocks.start, output, &self.params);
        }
    }

    fn samples_agree(&self, items: &Range<usize>, output: &[u8], dice: &mut Dice) -> bool {
        let place = |number| {
            let surface = self.surface_of(items.start + number);
            (self.images[surface], items.start + number - self.starts[surface])
        };
        blocks_agree(&self.params, output, place, dice)
    }

    fn drain(&self, items: &Range<usize>, output: &[u8]) {
        let size = self.params.format.block_bytes();
        for (surface, blocks, at) in self.by_surface(items) {
            self.sinks[surface]
                .write(size * blocks.start, &output[size * at..][..size * blocks.len()]);
        }
    }
}
