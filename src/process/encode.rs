//! Encodes the levels of any number of textures together.

use super::levels::{LevelMaker, Levels};
use super::options::TextureOptions;
use super::plan::Conversion;
use super::rdo::{self, Candidate};
use super::stages::{self, Job};
use super::steps::Values;
use crate::codec::{Codec, Stages};
use crate::error::Result;
use crate::sync::parallel_map;
use crate::texture::{Texture, zeroed};

pub(super) fn encode_textures(
    codec: &Codec,
    sources: Vec<&Texture>,
    options: &TextureOptions,
) -> Result<Vec<Texture>> {
    let textures = parallel_map(sources, |source| PendingTexture::new(codec, source, options));
    let mut textures = textures.into_iter().collect::<Result<Vec<_>>>()?;
    stages::run(codec, textures.iter_mut().filter_map(PendingTexture::job), Stages::Fit)?;
    rdo::optimize(codec, textures.iter_mut().filter_map(PendingTexture::candidate).collect())?;
    let finish = |PendingTexture { maker, blocks, strength, .. }| {
        let mut texture = maker.plan.texture(blocks, true)?;
        (texture.findings.clipping, texture.findings.rdo) = (maker.clipping, strength);
        Ok(texture)
    };
    textures.into_iter().map(finish).collect()
}

/// A texture whose last levels have not been encoded yet.
struct PendingTexture<'a> {
    maker: LevelMaker<'a>,
    /// Every level's blocks, or its texels if the result is uncompressed.
    blocks: Vec<Vec<u8>>,
    /// The texels of the last levels, whose blocks are yet to be encoded.
    pending: Levels<'a>,
    /// The strength of RDO that its blocks have been given, if that is on.
    strength: Option<u8>,
}

impl<'a> PendingTexture<'a> {
    fn new(codec: &'a Codec, source: &'a Texture, options: &TextureOptions) -> Result<Self> {
        let mut maker = LevelMaker::new(codec, source, options)?;
        let (plan, first_new) = (&maker.plan, maker.plan.copied_levels);
        let copied = plan.reused_levels.clone().take(first_new as usize);
        let mut blocks: Vec<_> =
            copied.map(|level| source.levels[level as usize].to_vec()).collect();
        let Some(options) = plan.blocks else {
            for level in maker.levels(first_new)? {
                let Conversion { storage, level_type, ref steps, .. } = maker.plan;
                let values = Values::new(level_type, level).then(&steps.before_encoding);
                let mut texels = values.into_texels(level_type)?.into_owned();
                storage.round(&mut texels);
                blocks.push(texels);
            }
            return Ok(Self { maker, blocks, pending: Vec::new(), strength: None });
        };
        for level in first_new..plan.shape.levels {
            blocks.push(zeroed(plan.shape.level_len(options.format, level).into())?);
        }
        let pending = match maker.encode_first_levels(&options, &mut blocks)? {
            Some(rest) => rest,
            None => maker.levels(first_new)?,
        };
        Ok(Self { maker, blocks, pending, strength: None })
    }

    fn job(&mut self) -> Option<Job<'_>> {
        let (plan, first) = (&self.maker.plan, self.blocks.len() - self.pending.len());
        let levels = (first as u32..).zip(self.pending.iter().zip(&mut self.blocks[first..]));
        let surfaces = levels.flat_map(|(level, (texels, blocks))| {
            stages::surfaces(plan, plan.shape.level_size(level), texels, blocks)
        });
        Some(Job { plan, options: plan.blocks?, surfaces: surfaces.collect() })
    }

    /// `None` unless RDO is on. With it on, every level is pending.
    fn candidate(&mut self) -> Option<Candidate<'_>> {
        let Self { maker: LevelMaker { plan, .. }, blocks, pending, strength } = self;
        let options = plan.blocks.filter(|it| plan.options().optimizes(Some(it.format)))?;
        let texels = pending.iter().map(|level| &**level).collect();
        Some(Candidate { plan, options, texels, blocks, strength: strength.insert(0) })
    }
}
