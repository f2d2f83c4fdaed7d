//! What the passes know of a chunk. The shaders keep less, and decode a block whenever they try it.

use std::array::from_fn;

use super::screen::Dictionary;
use crate::cpu::astc::decode::block::OpenBlock;
use crate::cpu::astc::decode::tables::Tables;
use crate::format::Footprint;
use crate::format::astc::tables::MAX_SIDE;
use crate::texture::ImageView;

/// It may be used for one chunk after another, which saves allocating.
#[derive(Default)]
pub(crate) struct Chunk {
    /// For each block, its batches of RGBA8 texels, and then two words for the width and the height
    /// of its part that is inside the image.
    pub(super) sources: Vec<u32>,
    /// For each block, the nearest earlier one with the same texels, or else itself.
    pub(super) originals: Vec<u16>,
    pub(super) dictionary: Dictionary,
    /// The fields and the batches of texels that each block ends up with, unless it is a repeat.
    pub(super) opened: Vec<Option<OpenBlock>>,
    pub(super) decoded: Vec<[u8; 64]>,
}

impl Chunk {
    /// Reads `count` blocks of an image from number `first` on, and returns the words that each
    /// takes in `sources`. Past the image, the last column and row go on, as in the encoder.
    pub(super) fn start(
        &mut self,
        tables: &Tables,
        image: ImageView<'_>,
        [first, count]: [usize; 2],
    ) -> usize {
        let (footprint, batches) = (tables.footprint, tables.places.len());
        let (grid, stride) = (footprint.grid(image.size()), 16 * batches + 2);
        self.sources.clear();
        self.sources.resize(count * stride, 0);
        for (number, words) in (first as u32..).zip(self.sources.chunks_mut(stride)) {
            read_block(image, footprint, grid.place(number), words);
        }
        self.dictionary.start(count);
        self.opened.resize(count, None);
        self.decoded.resize(count * batches, [0; 64]);
        stride
    }
}

fn read_block(image: ImageView<'_>, footprint: Footprint, place: (u32, u32), words: &mut [u32]) {
    let (left, top) = (footprint.width * place.0, footprint.height * place.1);
    let inside =
        [footprint.width.min(image.width() - left), footprint.height.min(image.height() - top)];
    let (width, across) = (footprint.width as usize, inside[0] as usize);
    for (y, row) in (0..).zip(words[..footprint.texels()].chunks_mut(width)) {
        let line = &image.row(top + y.min(inside[1] - 1)).as_chunks().0[left as usize..][..across];
        if across == width {
            // Copies of a fixed size, which may overlap, need no call.
            for x in [0, (width - 4).min(4), width - 4] {
                row[x..][..4].copy_from_slice(&from_fn::<_, 4, _>(|i| word(line[x + i])));
            }
        } else {
            let padded: [_; MAX_SIDE] = from_fn(|x| word(line[x.min(across - 1)]));
            row.copy_from_slice(&padded[..width]);
        }
    }
    let end = words.len() - 2;
    words[end..].copy_from_slice(&inside);
}

fn word(texel: [u8; 4]) -> u32 {
    u32::from_le_bytes(texel)
}
