//! Decodes all blocks of a level.

use rayon::prelude::*;

use super::format::Etc;
use super::{color, eac};

/// The side of a block. Its texels are numbered down each column in turn.
const SIDE: usize = Etc::FOOTPRINT.width as usize;

impl Etc {
    /// Fills `texels` with images of this size, in the storage of [`decoded`](Self::decoded).
    pub fn decode(self, blocks: &[u8], size: (u32, u32), texels: &mut [u8]) {
        let word = |block: &[u8], number: usize| u64::from_be_bytes(block.as_chunks().0[number]);
        let level = Level { blocks, block_bytes: self.block_bytes(), size };
        match self {
            Self::Etc1 | Self::Rgb | Self::Rgba1 => {
                level.fill(texels, |block| color::decode(word(block, 0), self == Self::Rgba1));
            }
            Self::Rgba8 => level.fill(texels, |block| {
                let mut texels = color::decode(word(block, 1), false);
                texels.iter_mut().zip(eac::alpha(word(block, 0))).for_each(|(it, a)| it[3] = a);
                texels
            }),
            Self::Eac { channels: 1, is_signed } => level.fill(texels, |block| {
                eac::channel(word(block, 0), is_signed).map(u16::to_le_bytes)
            }),
            Self::Eac { is_signed, .. } => level.fill(texels, |block| {
                let [red, green] = [0, 1].map(|it| eac::channel(word(block, it), is_signed));
                std::array::from_fn(|i| {
                    (u32::from(red[i]) | u32::from(green[i]) << 16).to_le_bytes()
                })
            }),
        }
    }
}

struct Level<'a> {
    blocks: &'a [u8],
    block_bytes: usize,
    size: (u32, u32),
}

impl Level<'_> {
    fn fill<const N: usize>(
        &self,
        texels: &mut [u8],
        decode: impl Fn(&[u8]) -> [[u8; N]; SIDE * SIDE] + Sync,
    ) {
        let (width, height) = (self.size.0 as usize, self.size.1 as usize);
        let row_len = width.div_ceil(SIDE) * self.block_bytes;
        let images = texels.as_chunks_mut::<N>().0.chunks_mut(width * height);
        for (image, blocks) in images.zip(self.blocks.chunks(row_len * height.div_ceil(SIDE))) {
            let bands = image.par_chunks_mut(SIDE * width).zip(blocks.par_chunks(row_len));
            bands.with_min_len(16).for_each(|(band, blocks)| {
                for (left, block) in (0..width).step_by(SIDE).zip(blocks.chunks(self.block_bytes)) {
                    let decoded = decode(block);
                    for (y, row) in band.chunks_mut(width).enumerate() {
                        for (texel, column) in row[left..].iter_mut().zip(decoded.chunks(SIDE)) {
                            *texel = column[y];
                        }
                    }
                }
            });
        }
    }
}
