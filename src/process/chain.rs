//! Builds the mip chain as texels. The source's own levels are used where they fit, and each later
//! level is filtered from the one above.

use std::borrow::Cow;

use rayon::prelude::*;

use super::conversion::Conversion;
use super::coverage::Coverage;
use super::step::Step;
use super::values::Values;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::mips::Filter;
use crate::format::{AlphaMode, TexelType};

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
        let filter = self.mip_filter(&levels[0]);
        self.extend(&mut levels, self.source_levels(), filter)?;
        self.keep_coverage(&mut levels)?;
        levels.drain(..(first - start) as usize);
        Ok(levels)
    }

    /// How many of the first levels come from the source, not from the level above.
    pub fn source_levels(&self) -> u32 {
        self.reused_levels.len().max(1) as u32
    }

    /// Appends the levels from number `next` to the last, each filtered from the one before.
    pub fn extend(&self, levels: &mut Levels<'_>, next: u32, filter: Filter) -> Result<()> {
        for level in next..self.shape.levels {
            let shapes = [level - 1, level].map(|level| self.shape.level(level));
            let rgba = self.resample(&levels[levels.len() - 1], shapes, filter)?;
            levels.push(rgba.into());
        }
        Ok(())
    }

    /// This must run after all filtering, so that no level is made from alpha that was rescaled.
    fn keep_coverage(&self, levels: &mut Levels<'_>) -> Result<()> {
        let coverage = self.options.keep_coverage.filter(|_| self.settling().is_none());
        let coverage =
            coverage.and_then(|it| Coverage::new(it, self.block_options(), self.alpha_mode));
        let (Some(coverage), [base, mips @ ..]) = (coverage, &mut levels[..]) else {
            return Ok(());
        };
        let chains = (self.shape.layers * self.shape.faces) as usize;
        let base = Values::new(self.texel_type, &**base).into_texels(TexelType::Rgba8)?;
        let shares: Vec<_> = base.chunks(base.len() / chains).map(|c| coverage.share(c)).collect();
        mips.par_iter_mut().enumerate().try_for_each(|(above, rgba)| {
            self.change_alpha(rgba.to_mut(), |rgba| {
                let (size, len) = (self.shape.level_size(above as u32 + 1), rgba.len() / chains);
                for (chain, &share) in rgba.chunks_mut(len).zip(&shares) {
                    coverage.keep(share, chain, size);
                }
            })
        })
    }

    /// Lets a function for RGBA8 change the alpha of texels of any type.
    fn change_alpha(&self, rgba: &mut [u8], change: impl FnOnce(&mut [u8])) -> Result<()> {
        let own = self.texel_type;
        if own == TexelType::Rgba8 {
            change(rgba);
            return Ok(());
        }
        let mut bytes = Values::new(own, &*rgba).into_texels(TexelType::Rgba8)?.into_owned();
        change(&mut bytes);
        let is_premultiplied = self.alpha_mode == AlphaMode::Premultiplied;
        let straight = Values::new(own, &*rgba).then_if(is_premultiplied, Step::Divide);
        let mut floats = straight.into_texels(TexelType::Rgba32Float)?.into_owned();
        for (texel, new) in floats.chunks_mut(16).zip(bytes.chunks(4)) {
            // The quarter keeps a texel at the cutoff from being rounded to just below it.
            let alpha = if new[3] == 0 { 0.0 } else { (f32::from(new[3]) + 0.25) / 255.0 };
            texel[12..].copy_from_slice(&alpha.min(1.0).to_le_bytes());
        }
        let changed = Values::new(TexelType::Rgba32Float, floats);
        changed.then_if(is_premultiplied, Step::Undivide).fill(own.into(), rgba);
        Ok(())
    }
}
