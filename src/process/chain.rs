//! Builds the mip chain as RGBA8. The source's own levels are used where they fit, and each later
//! level is filtered from the one above.

use std::borrow::Cow;

use rayon::prelude::*;

use super::conversion::Conversion;
use super::coverage::Coverage;
use super::mips::{Curve, FilterSpace, Resampler, Weight};
use super::options::{Edge, MipFilter};
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Content};
use crate::texture::{Shape, zeroed};

/// Consecutive levels, each with its images end to end.
pub(super) type Levels<'a> = Vec<Cow<'a, [u8]>>;

impl<'a> Conversion<'a> {
    /// The levels from `first` on.
    pub fn levels(&self, codec: &Codec, first: u32) -> Result<Levels<'a>> {
        if first == self.shape.levels {
            return Ok(Vec::new());
        }
        let start = first.min(self.source_levels() - 1);
        let from_source =
            (start..self.source_levels()).map(|level| self.source_level(codec, level));
        let mut levels = from_source.collect::<Result<Levels<'a>>>()?;
        self.extend(&mut levels, self.source_levels())?;
        self.keep_coverage(&mut levels);
        levels.drain(..(first - start) as usize);
        Ok(levels)
    }

    /// How many of the first levels come from the source, not from the level above.
    pub fn source_levels(&self) -> u32 {
        self.reused_levels.len().max(1) as u32
    }

    /// Decodes a level of the source, and resizes, flips and pads it.
    pub fn source_level(&self, codec: &Codec, level: u32) -> Result<Cow<'a, [u8]>> {
        let own_level = self.reused_levels.start + level;
        let own = self.source.shape.level(own_level);
        let mut rgba = codec.texels(self.source, own_level, self.decoding)?;
        let shape = if self.reused_levels.is_empty() { self.unpadded } else { own };
        if shape != own {
            let resampler =
                Resampler::new(own, shape, self.filter_space(), MipFilter::Lanczos, self.edge());
            rgba = resampler.apply(&rgba)?.into();
        }
        let padded = self.shape.level(level);
        if shape != padded || self.options.flip_vertically {
            rgba = self.flip_and_pad(&rgba, shape, padded)?.into();
        }
        Ok(rgba)
    }

    /// Appends the levels from number `next` to the last, each filtered from the one before.
    pub fn extend(&self, levels: &mut Levels<'_>, next: u32) -> Result<()> {
        for level in next..self.shape.levels {
            let rgba = self.resampler(level).apply(&levels[levels.len() - 1])?;
            levels.push(rgba.into());
        }
        Ok(())
    }

    /// The filter that makes a level from the one above.
    pub fn resampler(&self, level: u32) -> Resampler {
        let [from, to] = [level - 1, level].map(|level| self.shape.level(level));
        Resampler::new(from, to, self.filter_space(), self.options.mip_filter, self.edge())
    }

    fn edge(&self) -> Edge {
        if self.shape.faces > 1 { Edge::Clamp } else { self.options.edge }
    }

    fn filter_space(&self) -> FilterSpace {
        let info = self.format.info();
        let omits_z = info.content == Content::SwizzledXy || info.channels == 2;
        let curve = match (self.normal_map, self.color_space) {
            (true, _) if omits_z => Curve::NormalXy,
            (true, _) => Curve::Normal,
            (false, ColorSpace::Srgb) => Curve::Srgb,
            (false, ColorSpace::Linear) => Curve::Linear,
        };
        let weight = match self.alpha_mode {
            AlphaMode::Straight => Weight::Alpha,
            AlphaMode::Premultiplied if curve != Curve::Linear && !self.multiplied_in_linear => {
                Weight::Premultiplied
            }
            _ => Weight::Equal,
        };
        FilterSpace { curve, weight }
    }

    fn flip_and_pad(&self, rgba: &[u8], from: Shape, to: Shape) -> Result<Vec<u8>> {
        let mut out = zeroed(to.level_len(None, 0).into())?;
        let (width, height) = (from.width as usize, from.height as usize);
        let inside =
            |index: usize, len: usize| self.edge().resolve(index as i64, len as i64) as usize;
        let rows = out.as_chunks_mut::<4>().0.par_chunks_mut(to.width as usize).with_min_len(64);
        rows.enumerate().for_each(|(number, row)| {
            let (image, y) =
                (number / to.height as usize, inside(number % to.height as usize, height));
            let y = if self.options.flip_vertically { height - 1 - y } else { y };
            row[..width]
                .copy_from_slice(&rgba.as_chunks().0[(image * height + y) * width..][..width]);
            for x in width..row.len() {
                row[x] = row[inside(x, width)];
            }
        });
        Ok(out)
    }

    /// This must run after all filtering, so that no level is made from alpha that was rescaled.
    fn keep_coverage(&self, levels: &mut Levels<'_>) {
        let options = self.block_options().alpha_mode(self.alpha_mode);
        let coverage = self.options.keep_coverage.and_then(|cutoff| Coverage::new(cutoff, options));
        let (Some(coverage), [base, mips @ ..]) = (coverage, &mut levels[..]) else { return };
        let chains = (self.shape.layers * self.shape.faces) as usize;
        let shares: Vec<_> = base.chunks(base.len() / chains).map(|c| coverage.share(c)).collect();
        mips.par_iter_mut().enumerate().for_each(|(above, rgba)| {
            let (size, len) = (self.shape.level_size(above as u32 + 1), rgba.len() / chains);
            for (chain, &share) in rgba.to_mut().chunks_mut(len).zip(&shares) {
                coverage.keep(share, chain, size);
            }
        });
    }
}
