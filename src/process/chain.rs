//! Builds the mip chain as RGBA8. The source's own levels are used where they fit, and each later
//! level is filtered from the one above.

use std::borrow::Cow;

use rayon::prelude::*;

use super::conversion::Conversion;
use super::coverage::Coverage;
use crate::codec::Codec;
use crate::cpu::Resampler;
use crate::error::Result;
use crate::format::mips::Filter;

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
        self.keep_coverage(&mut levels);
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
            let [from, to] = [level - 1, level].map(|level| self.shape.level(level));
            let rgba = Resampler::new(from, to, filter).apply(&levels[levels.len() - 1])?;
            levels.push(rgba.into());
        }
        Ok(())
    }

    /// This must run after all filtering, so that no level is made from alpha that was rescaled.
    fn keep_coverage(&self, levels: &mut Levels<'_>) {
        let coverage = self.options.keep_coverage;
        let coverage =
            coverage.and_then(|it| Coverage::new(it, self.block_options(), self.alpha_mode));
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
