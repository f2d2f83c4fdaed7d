//! Decodes an image's blocks.

use std::borrow::Cow;
use std::ops::Range;

use wgpu::WriteOnly;

use super::items::Items;
use super::sink::Sink;
use super::tiled::{Dispatch, HEADER_BYTES, Needs, Recipe, TiledWork, put, split_by_row};
use crate::cpu;
use crate::format::{DecodeParams, Format};
use crate::gpu::kernel::Tile;

/// The input is blocks, and the output is their texels, as an image one block high.
pub(crate) struct DecodeWork<'a> {
    format: Format,
    params: DecodeParams,
    blocks: &'a [u8],
    size: [usize; 2],
    rgba: Sink<'a>,
}

impl<'a> DecodeWork<'a> {
    pub fn new(params: DecodeParams, blocks: &'a [u8], width: u32, rgba: &'a mut [u8]) -> Self {
        let format = params.format;
        let size = [width as usize, rgba.len() / format.texel_type().bytes() / width as usize];
        Self { format, params, blocks, size, rgba: Sink::new(rgba) }
    }

    /// The bytes of one row of a block's texels.
    fn row_bytes(&self) -> usize {
        self.format.footprint().width as usize * self.format.texel_type().bytes()
    }

    fn block_height(&self) -> usize {
        self.format.footprint().height as usize
    }

    fn input(&self, items: &Range<usize>) -> &[u8] {
        &self.blocks[self.format.block_bytes() * items.start..self.format.block_bytes() * items.end]
    }
}

impl TiledWork for DecodeWork<'_> {
    fn recipe(&self) -> Recipe {
        Recipe::Decode(self.params)
    }

    fn items(&self) -> Items<'_> {
        Items::Blocks(self.blocks.len() / self.format.block_bytes())
    }

    fn needs(&self, blocks: usize) -> Needs {
        let output = self.block_height() * self.row_bytes() * blocks;
        Needs { input: self.format.block_bytes() * blocks, output, is_sealed: false }
    }

    fn dispatch(&self, items: &Range<usize>) -> Dispatch {
        let (blocks, footprint) = (items.len() as u32, self.format.footprint());
        let tile = Tile {
            size: [footprint.width * blocks, footprint.height],
            across: blocks,
            blocks,
            texel_stride: self.row_bytes() as u32 / 4 * blocks,
            sub_block_start: HEADER_BYTES as u32 / 8,
            ..Tile::default()
        };
        Dispatch::new(self.recipe().main_kernel(), tile)
    }

    fn fill(&self, items: &Range<usize>, _: usize, mut input: WriteOnly<'_, [u8]>) {
        put(&mut input, 0, self.input(items));
    }

    fn on_cpu(&self, items: &Range<usize>, output: &mut [u8]) {
        let width = self.format.footprint().width * items.len() as u32;
        cpu::decode_band(self.params, self.input(items), width, output);
    }

    fn piece_of<'o>(
        &self,
        items: &Range<usize>,
        piece: &Range<usize>,
        output: &'o [u8],
    ) -> Cow<'o, [u8]> {
        let len = self.row_bytes();
        let rows = output.chunks(len * items.len());
        let rows = rows.map(|row| &row[len * (piece.start - items.start)..][..len * piece.len()]);
        rows.collect::<Vec<_>>().concat().into()
    }

    fn drain(&self, items: &Range<usize>, output: &[u8]) {
        let (each, [width, height]) = (self.row_bytes(), self.size);
        let (stride, line) = (each * items.len(), self.format.texel_type().bytes() * width);
        let rows = self.block_height();
        for (row, columns, at) in split_by_row(items, line.div_ceil(each)) {
            let len = line.min(each * columns.end) - each * columns.start;
            for y in rows * row..height.min(rows * (row + 1)) {
                let texels = &output[y % rows * stride + each * at..][..len];
                self.rgba.write(line * y + each * columns.start, texels);
            }
        }
    }
}
