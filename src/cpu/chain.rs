//! Filters and encodes the largest mip levels one band of rows at a time.
//!
//! At `fast`, reading an image from memory and faulting in new pages for its mips cost about as
//! much as encoding it. A band and its mips stay in the cache, so only the small levels are ever
//! stored whole. The bytes are the same as when whole levels are filtered.

use std::ops::Range;

use rayon::prelude::*;

use super::dispatch::encode_from;
use super::mips::{Resampler, Rows};
use crate::format::mips::Filter;
use crate::format::{EncodeParams, Format, MipFilter, TexelType};
use crate::texture::{ImageView, Shape, Unit, image_len};

/// The first levels of the mip chains of some images. Their rows are cut into *bands*, which are
/// numbered through all images. The last band of an image also takes the rows that are left over.
pub(crate) struct Chain<'a> {
    pub params: EncodeParams,
    shape: Shape,
    /// How many levels are encoded. The result is their blocks, and the texels of the next level.
    pub depth: u32,
    base: &'a [u8],
    resamplers: Vec<Resampler>,
}

impl<'a> Chain<'a> {
    /// The greatest depth. The levels after that are 1/64 of the chain.
    const DEEPEST: u32 = 3;
    /// About this many texels, with their mips, fit in a core's cache.
    pub const CACHED_TEXELS: u32 = 1 << 16;

    /// `base` holds the images of a shape that is no volume. The depth is at most the
    /// [independent one](Self::independent_depth).
    pub fn new(
        base: &'a [u8],
        shape: Shape,
        depth: u32,
        filter: Filter,
        params: EncodeParams,
    ) -> Self {
        let resampler = |level| Resampler::new(shape.level(level), shape.level(level + 1), filter);
        Self { params, shape, depth, base, resamplers: (0..depth).map(resampler).collect() }
    }

    /// The greatest depth at which no band reads rows of another. That takes the box filter, and a
    /// height that is even at each level.
    pub fn independent_depth(shape: Shape, kernel: MipFilter) -> u32 {
        if kernel == MipFilter::Box { shape.height.trailing_zeros().min(Self::DEEPEST) } else { 0 }
    }

    /// The height of a band, which is whole blocks at each level that is encoded, and whole rows at
    /// the next.
    const fn band_rows(format: Format) -> u32 {
        let rows = format.footprint().height;
        rows << (Self::DEEPEST - 1 + rows % 2)
    }

    fn bands_per_image(&self) -> usize {
        (self.shape.height / Self::band_rows(self.params.format)).max(1) as usize
    }

    fn bands(&self) -> usize {
        self.bands_per_image() * self.shape.images(0) as usize
    }

    /// How many bands are best worked on at a time.
    fn cached_bands(&self) -> usize {
        (Self::CACHED_TEXELS / (Self::band_rows(self.params.format) * self.shape.width)).max(1)
            as usize
    }

    /// The image that some bands lie in. They must all lie in one.
    fn image(&self, bands: &Range<usize>) -> ImageView<'a> {
        let size = self.shape.level_size(0);
        let len = image_len(TexelType::Rgba8, size) as usize;
        ImageView::whole(&self.base[bands.start / self.bands_per_image() * len..][..len], size)
    }

    /// The rows of their image that some bands have at a level.
    fn rows(&self, bands: &Range<usize>, level: u32) -> Range<u32> {
        let first = bands.start % self.bands_per_image();
        let row = |band: usize| match band == self.bands_per_image() {
            true => self.shape.level_size(level).1,
            false => (band as u32 * Self::band_rows(self.params.format)) >> level,
        };
        row(first)..row(first + bands.len())
    }

    /// The bytes that some bands have in each of the `depth + 1` results.
    fn parts(&self, bands: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
        (0..=self.depth).map(|level| {
            let format = Some(self.params.format).filter(|_| level < self.depth);
            let ((width, height), rows) = (self.shape.level_size(level), self.rows(bands, level));
            let len = |rows| image_len(Unit::new(format, TexelType::Rgba8), (width, rows)) as usize;
            let image = bands.start / self.bands_per_image() * len(height);
            image + len(rows.start)..image + len(rows.end)
        })
    }

    /// Fills all results on the current rayon pool.
    pub fn encode(&self, results: &mut [&mut [u8]]) {
        let mut rests: Vec<_> = results.iter_mut().map(|result| &mut **result).collect();
        let mut work = Vec::new();
        for first in (0..self.bands()).step_by(self.bands_per_image()) {
            for start in (0..self.bands_per_image()).step_by(self.cached_bands()) {
                let bands =
                    first + start..first + self.bands_per_image().min(start + self.cached_bands());
                let parts = self.parts(&bands).zip(&mut rests);
                let parts: Vec<_> =
                    parts.filter_map(|(part, rest)| rest.split_off_mut(..part.len())).collect();
                work.push((bands, parts));
            }
        }
        work.into_par_iter().for_each_init(Vec::new, |scratch, (bands, mut parts)| {
            self.encode_bands(&bands, &mut parts, scratch);
        });
    }

    /// Fills the [`parts`](Self::parts) of some bands, on this thread.
    fn encode_bands(&self, bands: &Range<usize>, parts: &mut [&mut [u8]], scratch: &mut Vec<u8>) {
        let Some((last, blocks)) = parts.split_last_mut() else { return };
        let size = |level| (self.shape.level_size(level).0, self.rows(bands, level).len() as u32);
        let len = |level| image_len(TexelType::Rgba8, size(level)) as usize;
        scratch.resize((1..self.depth).map(len).sum(), 0);
        let mut rest = &mut scratch[..];
        let outs = (1..self.depth).filter_map(|level| rest.split_off_mut(..len(level)));

        let first = self.rows(bands, 0).start;
        let mut rows =
            Rows { rgba: self.image(bands).span::<4>(0, first, len(0) / 4), first: first as usize };
        for (level, (blocks, out)) in (0..).zip(blocks.iter_mut().zip(outs.chain([&mut **last]))) {
            encode_from(ImageView::whole(rows.rgba, size(level)), 0, blocks, &self.params);
            self.resamplers[level as usize].fill(rows, rows.first / 2, out);
            rows = Rows { rgba: out, first: rows.first / 2 };
        }
    }
}
