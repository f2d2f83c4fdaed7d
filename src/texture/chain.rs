//! The RGBA8 levels of a result: the source's own where they serve, and filtered ones after them.

use std::borrow::Cow;

use rayon::prelude::*;

use super::coverage::Coverage;
use super::mips::{Curve, Light, Resampler, Weight};
use super::plan::Plan;
use super::{ColorSpace, Edge, MipFilter, Shape};
use crate::view::zeroed;
use crate::{AlphaMode, Codec, Format, Result};

/// Consecutive levels, each with its images end to end.
pub(super) type Levels<'a> = Vec<Cow<'a, [u8]>>;

impl<'a> Plan<'a> {
    /// The levels from `first` on.
    pub fn levels(&self, codec: &Codec, first: u32) -> Result<Levels<'a>> {
        if first == self.shape.levels {
            return Ok(Vec::new());
        }
        let start = first.min(self.given() - 1);
        let given = (start..self.given()).map(|level| self.given_level(codec, level));
        let mut levels = given.collect::<Result<Levels<'a>>>()?;
        self.extend(&mut levels, self.given())?;
        self.keep_coverage(&mut levels);
        levels.drain(..(first - start) as usize);
        Ok(levels)
    }

    /// How many of the first levels come from the source, not from the level above.
    pub fn given(&self) -> u32 {
        self.kept.len().max(1) as u32
    }

    pub fn given_level(&self, codec: &Codec, level: u32) -> Result<Cow<'a, [u8]>> {
        let own_level = self.kept.start + level;
        let own = self.source.shape.level(own_level);
        let mut rgba = codec.texels(self.source, own_level, self.decoding)?;
        let shape = if self.kept.is_empty() { self.unpadded } else { own };
        if shape != own {
            let resampler =
                Resampler::new(own, shape, self.light(), MipFilter::Lanczos, self.edge());
            rgba = resampler.apply(&rgba)?.into();
        }
        let padded = self.shape.level(level);
        if shape != padded || self.options.flip_vertically {
            rgba = self.flip_and_pad(&rgba, shape, padded)?.into();
        }
        Ok(rgba)
    }

    /// Adds the levels from `next` on to those before it.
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
        Resampler::new(from, to, self.light(), self.options.mip_filter, self.edge())
    }

    fn edge(&self) -> Edge {
        if self.shape.faces > 1 { Edge::Clamp } else { self.options.edge }
    }

    fn light(&self) -> Light {
        let curve = match (self.normal_map, self.format, self.color_space) {
            (true, Format::Bc5 | Format::Dxt5nm, _) => Curve::NormalXy,
            (true, ..) => Curve::Normal,
            (.., ColorSpace::Srgb) => Curve::Srgb,
            (.., ColorSpace::Linear) => Curve::Linear,
        };
        let weight = match self.alpha_mode {
            AlphaMode::Straight => Weight::Alpha,
            AlphaMode::Premultiplied if curve != Curve::Linear && !self.multiplied_light => {
                Weight::Premultiplied
            }
            _ => Weight::Equal,
        };
        Light { curve, weight }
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

    /// Comes after all filtering, so that each level is made from alpha that is not yet stretched.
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
