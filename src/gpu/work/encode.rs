//! Encodes the blocks of any number of images.

use std::ops::Range;

use wgpu::WriteOnly;

use super::items::Items;
use super::sink::Sink;
use super::strip::{StagedStrip, read_block};
use super::tiled::{Dispatch, Findings, Needs, Recipe, TiledWork};
use crate::cpu::{self, Tolerance};
use crate::format::EncodeParams;
use crate::gpu::kernel::STRIP_ROW_BYTES;
use crate::texture::{ImageView, Surface};

/// The input is a strip, and the output is the blocks.
pub(crate) struct EncodeWork<'a> {
    strip: StagedStrip<'a>,
    sinks: Vec<Sink<'a>>,
    params: EncodeParams,
}

impl<'a> EncodeWork<'a> {
    pub fn new(surfaces: impl IntoIterator<Item = Surface<'a>>, params: EncodeParams) -> Self {
        let (images, sinks) =
            surfaces.into_iter().map(|it| (it.image, Sink::new(it.blocks))).unzip();
        let strip = StagedStrip::new(images, params.format);
        Self { strip, sinks, params }
    }
}

impl TiledWork for EncodeWork<'_> {
    fn recipe(&self) -> Recipe {
        Recipe::Encode(self.params)
    }

    fn items(&self) -> Items<'_> {
        Items::Blocks(self.strip.blocks())
    }

    fn needs(&self, blocks: usize) -> Needs {
        let input = STRIP_ROW_BYTES * self.strip.rows(blocks);
        Needs { input, output: self.params.format.block_bytes() * blocks, is_sealed: true }
    }

    fn dispatch(&self, items: &Range<usize>) -> Dispatch {
        Dispatch::new(self.recipe().main_kernel(), self.strip.tile(items.len()))
    }

    fn input_parts(&self, items: &Range<usize>) -> Vec<Range<usize>> {
        self.strip.parts(items.len())
    }

    fn fill(&self, items: &Range<usize>, start: usize, input: WriteOnly<'_, [u8]>) {
        self.strip.fill(items, start, input);
    }

    fn on_cpu(&self, items: &Range<usize>, output: &mut [u8]) {
        let size = self.params.format.block_bytes();
        for (surface, blocks, at) in self.strip.by_image(items) {
            let output = &mut output[size * at..][..size * blocks.len()];
            cpu::encode_from(self.strip.images[surface], blocks.start, output, &self.params);
        }
    }

    fn audit(&self, items: &Range<usize>, output: &[u8]) -> Option<Findings> {
        let audit = self.strip.audit(items, output, &Tolerance::new(self.params));
        let suspects = audit.suspects.iter().map(|it| items.start + it.number).collect();
        Some(Findings { texel_sum: audit.texel_sum, suspects })
    }

    /// The whole blocks are gathered into an image one block wide, so that they share vectors.
    fn agree(&self, items: &Range<usize>, chosen: &[usize], output: &[u8]) -> bool {
        let (format, footprint) = (self.params.format, self.params.format.footprint());
        let size = format.block_bytes();
        let own = |block: usize| &output[size * (block - items.start)..][..size];
        let (mut column, mut whole) = (Vec::new(), Vec::new());
        let mut texels = vec![0; format.texel_type().bytes() * footprint.texels()];
        let mut expected = vec![0; size * chosen.len()];
        for &block in chosen {
            let (image, number) = self.strip.place(block);
            let place = self.strip.grid(image).place(number as u32);
            if read_block(self.strip.images[image], footprint, place, &mut texels) == footprint {
                column.extend_from_slice(&texels);
                whole.push(block);
            } else {
                self.on_cpu(&(block..block + 1), &mut expected[..size]);
                if own(block) != &expected[..size] {
                    return false;
                }
            }
        }
        if !whole.is_empty() {
            let extent = (footprint.width, footprint.height * whole.len() as u32);
            let column = ImageView::whole_of(format.texel_type(), &column, extent);
            cpu::encode_from(column, 0, &mut expected[..size * whole.len()], &self.params);
        }
        whole.iter().zip(expected.chunks(size)).all(|(&block, expected)| own(block) == expected)
    }

    fn drain(&self, items: &Range<usize>, output: &[u8]) {
        let size = self.params.format.block_bytes();
        for (surface, blocks, at) in self.strip.by_image(items) {
            self.sinks[surface]
                .write(size * blocks.start, &output[size * at..][..size * blocks.len()]);
        }
    }
}
