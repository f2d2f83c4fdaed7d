//! Blends a texture over a background.

use std::ops::Range;

use wgpu::WriteOnly;

use super::items::Items;
use super::sink::Sink;
use super::tiled::{Dispatch, HEADER_BYTES, Needs, Recipe, TiledWork, put, split_by_row};
use crate::cpu;
use crate::format::FactorMasks;
use crate::gpu::kernel::{Kernel, Tile};
use crate::texture::ImageView;

/// The input is the texture's texels followed by the background's. The output is texels.
pub(crate) struct BlendWork<'a> {
    images: [ImageView<'a>; 2],
    factors: [FactorMasks; 2],
    rgba: Sink<'a>,
}

impl<'a> BlendWork<'a> {
    pub fn new(images: [ImageView<'a>; 2], factors: [FactorMasks; 2], rgba: &'a mut [u8]) -> Self {
        Self { images, factors, rgba: Sink::new(rgba) }
    }

    /// Each run of texels within a row of both images, and its position in the tile.
    fn spans(&self, items: &Range<usize>) -> impl Iterator<Item = ([&'a [u8]; 2], usize)> {
        split_by_row(items, self.images[0].width() as usize).map(|(y, columns, at)| {
            (
                self.images
                    .map(|image| image.span::<4>(columns.start as u32, y as u32, columns.len())),
                at,
            )
        })
    }
}

impl TiledWork for BlendWork<'_> {
    fn recipe(&self) -> Recipe {
        Recipe::Blend
    }

    fn items(&self) -> Items<'_> {
        Items::Blocks(self.images[0].width() as usize * self.images[0].height() as usize)
    }

    fn needs(&self, texels: usize) -> Needs {
        Needs { input: 8 * texels, output: 4 * texels, is_sealed: false }
    }

    fn dispatch(&self, items: &Range<usize>) -> Dispatch {
        let mut dispatch = Dispatch::new(Kernel::Blend, Tile::default());
        dispatch.load.blocks = items.len() as u32;
        dispatch.uniform[..2].copy_from_slice(&[HEADER_BYTES as u32 / 4, dispatch.load.blocks]);
        // A struct in a uniform starts on a multiple of 16 bytes.
        for (padded, masks) in dispatch.uniform[4..].chunks_mut(8).zip(&self.factors) {
            padded[..6].copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(masks)));
        }
        dispatch
    }

    fn fill(&self, items: &Range<usize>, _: usize, mut input: WriteOnly<'_, [u8]>) {
        for ([texture, background], at) in self.spans(items) {
            put(&mut input, 4 * at, texture);
            put(&mut input, 4 * (items.len() + at), background);
        }
    }

    fn on_cpu(&self, items: &Range<usize>, output: &mut [u8]) {
        for (spans, at) in self.spans(items) {
            cpu::blend_span(spans, &self.factors, &mut output[4 * at..][..spans[0].len()]);
        }
    }

    fn drain(&self, items: &Range<usize>, output: &[u8]) {
        self.rgba.write(4 * items.start, output);
    }
}
