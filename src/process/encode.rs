//! Encodes the levels of any number of textures together.

use super::levels::{LevelMaker, Levels};
use super::options::TextureOptions;
use super::plan::Conversion;
use super::steps::{Step, Values};
use crate::codec::Codec;
use crate::error::Result;
use crate::format::Options;
use crate::sync::parallel_map;
use crate::texture::{ImageView, Surface, Texture, zeroed};

/// The texels that are copied at a time for the steps before the encoder.
const BAND_TEXELS: u32 = 1 << 21;

pub(super) fn encode_textures(
    codec: &Codec,
    sources: Vec<&Texture>,
    options: &TextureOptions,
) -> Result<Vec<Texture>> {
    let textures = parallel_map(sources, |source| PendingTexture::new(codec, source, options));
    let mut textures = textures.into_iter().collect::<Result<Vec<_>>>()?;

    // The format and the alpha mode may differ between sources, so they are encoded in groups.
    let mut groups: Vec<(Options, Vec<Surface<'_>>)> = Vec::new();
    for texture in &mut textures {
        let plan = &texture.maker.plan;
        let (Some(options), steps) = (plan.blocks, plan.steps.before_encoding.clone()) else {
            continue;
        };
        if !steps.is_empty() || plan.level_type != options.format.texel_type() {
            for surface in texture.surfaces() {
                encode_after(codec, &steps, surface, &options)?;
            }
        } else if let Some(group) = groups.iter_mut().find(|group| group.0 == options) {
            group.1.extend(texture.surfaces());
        } else {
            groups.push((options, texture.surfaces()));
        }
    }
    for (options, mut surfaces) in groups.into_iter().filter(|group| !group.1.is_empty()) {
        codec.router.encode(&mut surfaces, &options)?;
    }
    let finish = |PendingTexture { maker, blocks, .. }| {
        let mut texture = maker.plan.texture(blocks, true)?;
        texture.findings.clipping = maker.clipping;
        Ok(texture)
    };
    textures.into_iter().map(finish).collect()
}

/// Runs some steps on an image and encodes it, copying only a band at a time. Its texels may be
/// finer than the format's own.
fn encode_after(
    codec: &Codec,
    steps: &[Step],
    surface: Surface<'_>,
    options: &Options,
) -> Result<()> {
    if steps.is_empty() {
        return codec.encode_into(surface.image, options, surface.blocks);
    }
    let band = codec.router.band_texels(options, BAND_TEXELS);
    for Surface { image, blocks } in surface.into_bands(options.format, band) {
        let own = image.texel_type();
        let texels = Values::new(own, image.to_vec()).then(steps).into_texels(own)?;
        codec.encode_into(ImageView::whole_of(own, &texels, image.size()), options, blocks)?;
    }
    Ok(())
}

/// A texture whose last levels have not been encoded yet.
struct PendingTexture<'a> {
    maker: LevelMaker<'a>,
    /// Every level's blocks, or its texels if the result is uncompressed.
    blocks: Vec<Vec<u8>>,
    /// The texels of the last levels, whose blocks are yet to be encoded.
    pending: Levels<'a>,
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
            return Ok(Self { maker, blocks, pending: Vec::new() });
        };
        for level in first_new..plan.shape.levels {
            blocks.push(zeroed(plan.shape.level_len(options.format, level).into())?);
        }
        let pending = match maker.encode_first_levels(&options, &mut blocks)? {
            Some(rest) => rest,
            None => maker.levels(first_new)?,
        };
        Ok(Self { maker, blocks, pending })
    }

    fn surfaces(&mut self) -> Vec<Surface<'_>> {
        let first = self.blocks.len() - self.pending.len();
        let levels = self.pending.iter().zip(&mut self.blocks[first..]);
        let mut surfaces = Vec::new();
        for (level, (rgba, blocks)) in (first as u32..).zip(levels) {
            let size = self.maker.plan.shape.level_size(level);
            let count = self.maker.plan.shape.images(level) as usize;
            let len = blocks.len() / count;
            for (rgba, blocks) in rgba.chunks(rgba.len() / count).zip(blocks.chunks_mut(len)) {
                let image = ImageView::whole_of(self.maker.plan.level_type, rgba, size);
                surfaces.push(Surface { image, blocks });
            }
        }
        surfaces
    }
}
