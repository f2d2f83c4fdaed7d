//! Rate-distortion optimisation of the blocks of any number of images.

use std::collections::HashSet;
use std::ops::Range;

use wgpu::WriteOnly;

use super::items::Items;
use super::sink::Sink;
use super::strip::StagedStrip;
use super::tiled::{Dispatch, Findings, Needs, Recipe, TiledWork, put};
use crate::cpu::{self, Suspect, Tolerance};
use crate::format::rdo::{Rdo, chunks};
use crate::gpu::kernel::{STRIP_ROW_BYTES, Tile};
use crate::texture::Surface;

/// The items are chunks. The input is a strip, then the blocks as they were encoded, and then 16
/// bytes for each chunk, which start with the numbers of its first block and of the one after its
/// last. The output is the blocks.
pub(crate) struct OptimizeWork<'a> {
    strip: StagedStrip<'a>,
    /// Each image's blocks. They stay as they are, so that a tile can be done again.
    encoded: Vec<&'a [u8]>,
    sink: Sink<'a>,
    /// The number of each chunk's first block, followed by the total number of blocks.
    starts: Vec<usize>,
    rdo: Rdo,
}

impl<'a> OptimizeWork<'a> {
    /// `output` gets the new blocks of all surfaces, one after another.
    pub fn new(
        surfaces: impl IntoIterator<Item = Surface<'a>>,
        rdo: Rdo,
        output: &'a mut [u8],
    ) -> Self {
        let (images, encoded) = surfaces.into_iter().map(|it| (it.image, &*it.blocks)).unzip();
        let strip = StagedStrip::new(images, rdo.params.format);
        let mut starts = vec![0];
        for (image, first) in (0..strip.images.len()).zip(&strip.starts) {
            starts.extend(chunks(strip.grid(image)).map(|chunk| first + chunk.end));
        }
        Self { strip, encoded, sink: Sink::new(output), starts, rdo }
    }

    fn blocks(&self, chunks: &Range<usize>) -> Range<usize> {
        self.starts[chunks.start]..self.starts[chunks.end]
    }

    fn bytes(&self, blocks: Range<usize>) -> Range<usize> {
        let size = self.rdo.params.format.block_bytes();
        size * blocks.start..size * blocks.end
    }

    /// Where one chunk is in the output of a tile.
    fn bytes_in_tile(&self, chunks: &Range<usize>, chunk: usize) -> Range<usize> {
        let first = self.starts[chunks.start];
        self.bytes(self.starts[chunk] - first..self.starts[chunk + 1] - first)
    }

    /// The rows at which the encoded blocks and the chunks' table start, and the number of rows.
    fn rows(&self, blocks: usize) -> [usize; 3] {
        let (encoded, most_chunks) = (self.strip.rows(blocks), blocks.min(self.starts.len()));
        let table = encoded + self.bytes(0..blocks).len().div_ceil(STRIP_ROW_BYTES);
        [encoded, table, table + (16 * most_chunks).div_ceil(STRIP_ROW_BYTES)]
    }

    /// Whether a block that is past its tolerance was as far off before it was optimised.
    fn was_as_far_off(&self, block: usize, excess: u16) -> bool {
        let (image, own) = self.strip.place(block);
        let encoded = &self.encoded[image][self.bytes(own..own + 1)];
        let audit =
            self.strip.audit(&(block..block + 1), encoded, &Tolerance::new(self.rdo.params));
        audit.suspects.iter().any(|before| before.excess >= excess)
    }

    /// Whether a chunk of ASTC has a block that no move could have made. Both moves take at least
    /// the first four bytes from an earlier block. In a large footprint, the tolerance alone would
    /// let some noise pass.
    fn has_stray_block(&self, chunk: usize, blocks: &[u8]) -> bool {
        let (image, first) = self.strip.place(self.starts[chunk]);
        let encoded = self.encoded[image][16 * first..].chunks(16);
        let mut heads = HashSet::with_capacity(blocks.len() / 16);
        blocks.chunks(16).zip(encoded).any(|(new, old)| heads.insert(&new[..4]) && new != old)
    }
}

impl TiledWork for OptimizeWork<'_> {
    fn recipe(&self) -> Recipe {
        Recipe::Optimize(self.rdo.params)
    }

    fn items(&self) -> Items<'_> {
        Items::Chunks(&self.starts)
    }

    fn needs(&self, blocks: usize) -> Needs {
        let input = STRIP_ROW_BYTES * self.rows(blocks)[2];
        Needs { input, output: self.bytes(0..blocks).len(), is_sealed: true }
    }

    fn dispatch(&self, chunks: &Range<usize>) -> Dispatch {
        let blocks = self.blocks(chunks).len();
        let [encoded_row, chunk_row, _] = self.rows(blocks).map(|row| row as u32);
        let tile =
            Tile { price: self.rdo.price, encoded_row, chunk_row, ..self.strip.tile(blocks) };
        let mut dispatch = Dispatch::new(self.recipe().main_kernel(), tile);
        dispatch.load.chunks = chunks.len() as u32;
        dispatch
    }

    fn input_parts(&self, chunks: &Range<usize>) -> Vec<Range<usize>> {
        let blocks = self.blocks(chunks).len();
        let [encoded, table, end] = self.rows(blocks).map(|row| STRIP_ROW_BYTES * row);
        [vec![encoded..table, table..end], self.strip.parts(blocks)].concat()
    }

    fn fill(&self, chunks: &Range<usize>, start: usize, mut input: WriteOnly<'_, [u8]>) {
        let blocks = self.blocks(chunks);
        let [encoded, table, _] = self.rows(blocks.len()).map(|row| STRIP_ROW_BYTES * row);
        if start == encoded {
            for (image, own, at) in self.strip.by_image(&blocks) {
                put(&mut input, self.bytes(0..at).len(), &self.encoded[image][self.bytes(own)]);
            }
        } else if start == table {
            for (to, chunk) in (0..).step_by(16).zip(chunks.clone()) {
                let span = [chunk, chunk + 1].map(|it| (self.starts[it] - blocks.start) as u32);
                put(&mut input, to, bytemuck::bytes_of(&span));
            }
        } else {
            self.strip.fill(&blocks, start, input);
        }
    }

    fn on_cpu(&self, chunks: &Range<usize>, output: &mut [u8]) {
        for chunk in chunks.clone() {
            let (image, first) = self.strip.place(self.starts[chunk]);
            let blocks = &mut output[self.bytes_in_tile(chunks, chunk)];
            blocks
                .copy_from_slice(&self.encoded[image][self.bytes(0..first).end..][..blocks.len()]);
            cpu::optimize_chunk(self.strip.images[image], first, blocks, &self.rdo);
        }
    }

    /// Every block of a chunk depends on the others, so one block makes its whole chunk a suspect.
    fn audit(&self, chunks: &Range<usize>, output: &[u8]) -> Option<Findings> {
        let blocks = self.blocks(chunks);
        let audit = self.strip.audit(&blocks, output, &Tolerance::optimized(&self.rdo));
        let mut suspects = Vec::new();
        for Suspect { number, excess } in audit.suspects {
            let chunk = self.starts.partition_point(|&start| start <= blocks.start + number) - 1;
            if suspects.last() != Some(&chunk)
                && !self.was_as_far_off(blocks.start + number, excess)
            {
                suspects.push(chunk);
            }
        }
        if self.rdo.params.format.is_astc() {
            let blocks_of = |chunk| &output[self.bytes_in_tile(chunks, chunk)];
            suspects.extend(chunks.clone().filter(|&it| self.has_stray_block(it, blocks_of(it))));
            suspects.sort_unstable();
            suspects.dedup();
        }
        Some(Findings { texel_sum: audit.texel_sum, suspects })
    }

    fn drain(&self, chunks: &Range<usize>, output: &[u8]) {
        self.sink.write(self.bytes(self.blocks(chunks)).start, output);
    }
}
