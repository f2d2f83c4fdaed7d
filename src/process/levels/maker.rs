//! Builds the mip chain. The source's own levels are used where they fit, and each later level is
//! filtered from the one above.

use std::borrow::Cow;

use super::clipping;
use super::coverage::Coverage;
use super::filter::{goes_by_solid_angle, mip_filter, resample};
use super::level::{Level, Stage};
use super::source::source_level;
use crate::codec::Codec;
use crate::cpu::Chain;
use crate::error::Result;
use crate::format::mips::Filter;
use crate::format::{AlphaMode, EncodeParams, Options, TexelType};
use crate::process::options::TextureOptions;
use crate::process::plan::Conversion;
use crate::process::steps::{Step, Values};
use crate::sync::parallel_map;
use crate::texture::{Clipping, Texture, zeroed};

/// Consecutive levels, each with its images end to end.
pub(in crate::process) type Levels<'a> = Vec<Cow<'a, [u8]>>;

pub(in crate::process) struct LevelMaker<'a> {
    pub plan: Conversion<'a>,
    /// What the base level lost, once it is made, if the options ask.
    pub clipping: Option<Clipping>,
}

impl<'a> LevelMaker<'a> {
    pub fn new(codec: &'a Codec, source: &'a Texture, options: &TextureOptions) -> Result<Self> {
        Ok(Self { plan: Conversion::new(codec, source, options)?, clipping: None })
    }

    /// The levels from `first` on.
    pub fn levels(&mut self, first: u32) -> Result<Levels<'a>> {
        let (plan, last_own) = (&self.plan, self.plan.reused_levels.len().max(1) as u32 - 1);
        if first == plan.shape.levels {
            return Ok(Vec::new());
        }
        let (start, mut levels) = (first.min(last_own), Vec::new());
        let mut level = source_level(plan, start)?;
        if first == 0 && plan.options().finds_losses {
            self.clipping = clipping::measure(plan, &level)?;
        }
        let filter = mip_filter(plan, &level)?;
        for next in start + 1..=last_own {
            levels.push(level.into_texels(plan)?);
            level = source_level(plan, next)?;
        }
        levels.extend(self.chain_from(level, last_own, filter)?);
        self.keep_coverage(&mut levels)?;
        levels.drain(..(first - start) as usize);
        Ok(levels)
    }

    /// Filters and encodes the first levels together, band by band, if that pays. It then fills
    /// their `blocks`, and returns the levels after them.
    pub fn encode_first_levels(
        &self,
        options: &Options,
        blocks: &mut [Vec<u8>],
    ) -> Result<Option<Levels<'a>>> {
        let (plan, params) = (&self.plan, EncodeParams::new(options));
        // The chunks of rate-distortion optimisation are taller than the bands of smaller levels.
        let suits = plan.stores_first
            && plan.options().keep_coverage.is_none()
            && !plan.options().optimizes(Some(options.format))
            && plan.steps.before_encoding.is_empty()
            && plan.steps.after_resampling.is_empty()
            && plan.reused_levels.len() <= 1
            && plan.copied_levels == 0;
        let (router, mut planar) = (&plan.request.codec.router, plan.shape);
        planar.levels = (1..planar.levels)
            .find(|&it| goes_by_solid_angle(plan, planar.level(it)))
            .unwrap_or(planar.levels);
        let kernel = plan.options().mip_filter.unwrap_or_default();
        let depth = if suits { router.chain_depth(planar, kernel, params) } else { 0 };
        if depth == 0 {
            return Ok(None);
        }
        let base = source_level(plan, 0)?;
        let filter = mip_filter(plan, &base)?;
        let base = base.into_texels(plan)?;
        let mut last = zeroed(plan.shape.level_len(TexelType::Rgba8, depth).into())?;
        let results = blocks[..depth as usize].iter_mut().chain([&mut last]);
        let chain = Chain::new(&base, plan.shape, depth, filter, params);
        router.encode_chain(&chain, &mut results.map(Vec::as_mut_slice).collect::<Vec<_>>());
        self.chain_from(Level::stored(plan, last, Stage::Resampled), depth, filter).map(Some)
    }

    /// The level of this number and all after it, each filtered from the one before.
    fn chain_from(&self, mut level: Level<'a>, number: u32, filter: Filter) -> Result<Levels<'a>> {
        let (plan, mut levels) = (&self.plan, Vec::new());
        for next in number + 1..plan.shape.levels {
            let below =
                resample(plan, &level, [next - 1, next].map(|it| plan.shape.level(it)), filter)?;
            levels.push(std::mem::replace(&mut level, below).into_texels(plan)?);
        }
        levels.push(level.into_texels(plan)?);
        Ok(levels)
    }

    /// This must run after all filtering, so that no level is made from alpha that was rescaled.
    fn keep_coverage(&self, levels: &mut Levels<'_>) -> Result<()> {
        let coverage = self.plan.options().keep_coverage.filter(|_| !self.plan.is_bc6h());
        let coverage =
            coverage.and_then(|it| Coverage::new(it, self.plan.blocks, self.plan.meaning.alpha));
        let (Some(coverage), [base, mips @ ..]) = (coverage, &mut levels[..]) else {
            return Ok(());
        };
        let chains = (self.plan.shape.layers * self.plan.shape.faces) as usize;
        let base = Values::new(self.plan.level_type, &**base).into_texels(TexelType::Rgba8)?;
        let shares =
            base.chunks(base.len() / chains).map(|it| coverage.share(it, self.plan.shape.width));
        let shares = shares.collect::<Result<Vec<_>>>()?;
        let results = parallel_map(mips.iter_mut().enumerate(), |(above, rgba)| {
            self.change_alpha(rgba.to_mut(), |rgba| {
                let (size, len) =
                    (self.plan.shape.level_size(above as u32 + 1), rgba.len() / chains);
                let mut chains = rgba.chunks_mut(len).zip(&shares);
                chains.try_for_each(|(chain, &share)| coverage.keep(share, chain, size))
            })
        });
        results.into_iter().collect()
    }

    /// Lets a function for RGBA8 change the alpha of texels of any type.
    fn change_alpha(
        &self,
        rgba: &mut [u8],
        change: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let own = self.plan.level_type;
        if own == TexelType::Rgba8 {
            return change(rgba);
        }
        let mut bytes = Values::new(own, &*rgba).into_texels(TexelType::Rgba8)?.into_owned();
        change(&mut bytes)?;
        let is_premultiplied = self.plan.meaning.alpha == AlphaMode::Premultiplied;
        let straight =
            Values::new(own, &*rgba).then(&Step::Divide { in_light: false }.when(is_premultiplied));
        let mut floats = straight.into_texels(TexelType::Rgba32Float)?.into_owned();
        for (texel, new) in floats.chunks_mut(16).zip(bytes.chunks(4)) {
            // The quarter keeps a texel at the cutoff from being rounded to just below it.
            let alpha = if new[3] == 0 { 0.0 } else { (f32::from(new[3]) + 0.25) / 255.0 };
            texel[12..].copy_from_slice(&alpha.min(1.0).to_le_bytes());
        }
        let changed = Values::new(TexelType::Rgba32Float, floats);
        changed.then(&Step::Undivide.when(is_premultiplied)).fill(own.into(), rgba);
        Ok(())
    }
}
