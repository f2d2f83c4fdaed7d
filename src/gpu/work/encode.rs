//! Encodes the blocks of any number of images.
//!
//! A tile of blocks is a *strip*: a texture with the blocks side by side, whatever row or image
//! they come from. So any number of images share a dispatch, the host copies whole runs of texels,
//! and neighbouring invocations read neighbouring texels.

use std::ops::Range;

use wgpu::WriteOnly;

use super::sample::{Dice, blocks_agree};
use super::sink::Sink;
use super::tiled::{Dispatch, Needs, Place, Recipe, STRIP_ROW_BYTES, TiledWork, put, split_by_row};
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
            input: STRIP_ROW_BYTES * (mask_row(items) + (2 * items).div_ceil(STRIP_ROW_BYTES)),
            output: self.params.format.block_bytes() * items,
            invocations: items,
            encoded: items,
        }
    }

    fn fill(&self, items: &Range<usize>, input: WriteOnly<'_, [u8]>) -> Vec<Dispatch> {
        let (mut strip, mut masks) = input.split_at(STRIP_ROW_BYTES * mask_row(items.len()));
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
                        put_row(&mut strip, at, y, texels);
                    }
                }
                for column in whole_end..columns.end {
                    let at = at + column - columns.start;
                    let (texels, inside) = image.block(column as u32, row as u32);
                    for (y, texels) in texels.as_flattened().chunks(16).enumerate() {
                        put_row(&mut strip, at, y, texels);
                    }
                    put(&mut masks, 2 * at, &inside.to_le_bytes());
                }
            }
        }
        let origin = [0, mask_row(items.len()) as u32];
        let tile = Tile { blocks: items.len() as u32, origin, ..Tile::default() };
        vec![Dispatch { source: Place::Strip, ..Dispatch::new(self.recipe().main_kernel(), tile) }]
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

/// The blocks that lie side by side in a strip.
const ACROSS: usize = STRIP_ROW_BYTES / 16;

/// The row at which the masks of a strip of this many blocks start.
fn mask_row(blocks: usize) -> usize {
    4 * blocks.div_ceil(ACROSS)
}

/// Writes row `y` of the blocks from number `first` on.
fn put_row(strip: &mut WriteOnly<'_, [u8]>, first: usize, y: usize, texels: &[u8]) {
    for (row, columns, at) in split_by_row(&(first..first + texels.len() / 16), ACROSS) {
        let to = (4 * row + y) * STRIP_ROW_BYTES + 16 * columns.start;
        put(strip, to, &texels[16 * at..][..16 * columns.len()]);
    }
}
