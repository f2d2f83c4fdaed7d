//! A level's texels beside its plain blocks.

use std::ops::Range;

use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaStorage, EncodeParams, Family, Options, TexelType};
use crate::process::plan::Conversion;
use crate::process::stages::{self, Job};
use crate::sync::parallel_map;
use crate::texture::{Bands, ImageView, image_len, zeroed};

/// This many texels stay in the cache while they are decoded and measured.
const BAND_TEXELS: u32 = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct PlainLevel<'a> {
    pub plan: &'a Conversion<'a>,
    pub options: Options,
    /// The size of each image.
    pub size: (u32, u32),
    pub texels: &'a [u8],
    /// The blocks that the optimiser starts from.
    pub fitted: &'a [u8],
    /// The blocks that the level has without RDO. They are the fitted ones, unless they would be
    /// copied from the source.
    pub plain: &'a [u8],
}

impl<'a> PlainLevel<'a> {
    pub fn block_bytes(&self) -> usize {
        self.options.format.block_bytes()
    }

    /// Every byte of a block.
    pub fn whole_block(&self) -> Range<usize> {
        0..self.block_bytes()
    }

    /// The bytes of a block that hold its alpha and nothing else, in DXT2 to DXT5.
    pub fn alpha_part(&self) -> Option<Range<usize>> {
        let info = self.options.format.info();
        let has_own = matches!(info.alpha, AlphaStorage::Explicit | AlphaStorage::Interpolated);
        (matches!(info.family, Family::Dxt(_)) && info.content.is_color() && has_own)
            .then_some(0..8)
    }

    /// Gives a part of one block its plain bytes back.
    pub fn restore(&self, blocks: &mut [u8], block: usize, part: &Range<usize>) {
        let start = block * self.block_bytes();
        let bytes = start + part.start..start + part.end;
        blocks[bytes.clone()].copy_from_slice(&self.plain[bytes]);
    }

    /// The job that optimises `blocks` at a strength. They must start as the fitted ones.
    pub fn job<'b>(&self, strength: u8, blocks: &'b mut [u8]) -> Job<'b>
    where
        'a: 'b,
    {
        let surfaces = stages::surfaces(self.plan, self.size, self.texels, blocks).collect();
        Job { plan: self.plan, options: self.options.rdo(strength), surfaces }
    }

    /// Runs work on bands of whole rows of blocks, in parallel. It takes a band's texels and its
    /// share of `blocks`, and gives a value for each block.
    pub fn map_bands<T: Send>(
        &self,
        blocks: &[u8],
        work: impl Fn(ImageView<'_>, &[u8]) -> Result<Vec<T>> + Sync,
    ) -> Result<Vec<T>> {
        let (own, format) = (self.plan.level_type, self.options.format);
        let bands = Bands::new(self.size, BAND_TEXELS, format.footprint().height);
        let images = self.texels.chunks(image_len(own, self.size) as usize);
        let images = images.zip(blocks.chunks(image_len(format, self.size) as usize));
        let all = images.flat_map(|(texels, blocks)| {
            let image = ImageView::whole_of(own, texels, self.size);
            bands
                .rows()
                .map(move |rows| image.rows(rows))
                .zip(blocks.chunks(bands.byte_len(format)))
        });
        let mut values = Vec::with_capacity(blocks.len() / self.block_bytes());
        for band in parallel_map(all, |(image, blocks)| work(image, blocks)) {
            values.extend(band?);
        }
        Ok(values)
    }

    /// The stored values of a band's blocks.
    pub fn decode(&self, blocks: &[u8], size: (u32, u32), to: TexelType) -> Result<Vec<u8>> {
        let mut texels = zeroed(image_len(to, size).into())?;
        let params = EncodeParams::new(&self.options).decoding();
        Codec::cpu().decode_with(params, to, blocks, size, &mut texels)?;
        Ok(texels)
    }

    /// Gives each block of a band a value, to which `add` adds each of its rows. A row is a range
    /// of the band's texels.
    pub fn fold_blocks<T: Clone + Default>(
        &self,
        size: (u32, u32),
        add: impl Fn(&mut T, Range<usize>),
    ) -> Vec<T> {
        let footprint = self.options.format.footprint();
        let (grid, width) = (footprint.grid(size), size.0 as usize);
        let mut values = vec![T::default(); grid.count()];
        for y in 0..size.1 as usize {
            let row = &mut values[y / footprint.height as usize * grid.across as usize..];
            for (left, value) in (0..width).step_by(footprint.width as usize).zip(row) {
                let right = width.min(left + footprint.width as usize);
                add(value, y * width + left..y * width + right);
            }
        }
        values
    }
}
