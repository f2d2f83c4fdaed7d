//! Encodes whole textures, with their mips.

use std::borrow::Cow;

use rayon::prelude::*;

use super::chain::Levels;
use super::conversion::Conversion;
use super::options::TextureOptions;
use super::premultiply;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::Options;
use crate::texture::{ImageView, Surface, Texture, zeroed};

/// The texels that are copied at a time to be premultiplied.
const PREMULTIPLY_BAND_TEXELS: u32 = 1 << 21;

impl Codec {
    /// Makes the mips of a texture and compresses every level.
    ///
    /// The result keeps the source's layers, faces and slices, and uses the mips that it has.
    /// Blocks that are in the wanted format already are copied, unless [`Options::rdo`] is on.
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn encode_texture(&self, source: &Texture, options: &TextureOptions) -> Result<Texture> {
        Ok(self.encode_textures([source], options)?.remove(0))
    }

    /// Like [`encode_texture`](Self::encode_texture) for several sources at once, so that small
    /// images and the tails of mip chains share dispatches and threads. The bytes are the same.
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn encode_textures<'a>(
        &self,
        sources: impl IntoIterator<Item = &'a Texture>,
        options: &TextureOptions,
    ) -> Result<Vec<Texture>> {
        let sources: Vec<_> = sources.into_iter().collect();
        let textures =
            sources.into_par_iter().map(|source| PendingTexture::new(self, source, options));
        let mut textures = textures.collect::<Result<Vec<_>>>()?;

        // The format and the alpha mode may differ between sources, so they are encoded in groups.
        let mut groups: Vec<(Options, Vec<Surface<'_>>)> = Vec::new();
        for texture in &mut textures {
            let Some(options) = texture.conversion.block_options() else { continue };
            if texture.conversion.premultiplies_first() {
                texture
                    .surfaces()
                    .into_iter()
                    .try_for_each(|surface| self.encode_premultiplied(surface, &options))?;
            } else if let Some(group) = groups.iter_mut().find(|group| group.0 == options) {
                group.1.extend(texture.surfaces());
            } else {
                groups.push((options, texture.surfaces()));
            }
        }
        for (options, mut surfaces) in groups.into_iter().filter(|group| !group.1.is_empty()) {
            self.encode_surfaces(&mut surfaces, &options)?;
        }
        textures
            .into_iter()
            .map(|texture| texture.conversion.texture(texture.conversion.format, texture.blocks))
            .collect()
    }

    /// The levels that [`encode_texture`](Self::encode_texture) would compress, before the format
    /// premultiplies them or moves a normal's X to alpha. Their texels have
    /// [the format's type](crate::Format::texel_type).
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn mip_chain(&self, source: &Texture, options: &TextureOptions) -> Result<Texture> {
        let conversion = Conversion::new(self, source, options)?;
        conversion
            .texture(None, conversion.levels(self, 0)?.into_iter().map(Cow::into_owned).collect())
    }

    /// Premultiplies an image in linear light and encodes it, copying only a band at a time.
    fn encode_premultiplied(&self, surface: Surface<'_>, options: &Options) -> Result<()> {
        for Surface { image, blocks } in surface.into_bands(options.format, PREMULTIPLY_BAND_TEXELS)
        {
            let mut rgba = image.to_vec();
            premultiply::multiply(&mut rgba, true);
            self.encode_into(
                ImageView::new(&rgba, image.width(), image.height())?,
                options,
                blocks,
            )?;
        }
        Ok(())
    }
}

/// A texture whose last levels have not been encoded yet.
struct PendingTexture<'a> {
    conversion: Conversion<'a>,
    /// Every level's blocks, or its texels if the result is uncompressed.
    blocks: Vec<Vec<u8>>,
    /// The texels of the last levels, whose blocks are yet to be encoded.
    pending: Levels<'a>,
}

impl<'a> PendingTexture<'a> {
    fn new(codec: &Codec, source: &'a Texture, options: &'a TextureOptions) -> Result<Self> {
        let conversion = Conversion::new(codec, source, options)?;
        let first_new = conversion.copied_levels;
        let copied = conversion.reused_levels.clone().take(first_new as usize);
        let mut blocks: Vec<_> =
            copied.map(|level| source.levels[level as usize].to_vec()).collect();
        let Some(options) = conversion.block_options() else {
            blocks.extend(conversion.levels(codec, first_new)?.into_iter().map(Cow::into_owned));
            return Ok(Self { conversion, blocks, pending: Vec::new() });
        };
        for level in first_new..conversion.shape.levels {
            blocks.push(zeroed(conversion.shape.level_len(options.format, level).into())?);
        }
        let pending = match conversion.banded_levels(codec) {
            0 => conversion.levels(codec, first_new)?,
            banded => conversion.encode_bands(codec, &options, &mut blocks[..banded as usize])?,
        };
        Ok(Self { conversion, blocks, pending })
    }

    fn surfaces(&mut self) -> Vec<Surface<'_>> {
        let first = self.blocks.len() - self.pending.len();
        let levels = self.pending.iter().zip(&mut self.blocks[first..]);
        let mut surfaces = Vec::new();
        for (level, (rgba, blocks)) in (first as u32..).zip(levels) {
            let size = self.conversion.shape.level_size(level);
            let count = self.conversion.shape.images(level) as usize;
            let len = blocks.len() / count;
            for (rgba, blocks) in rgba.chunks(rgba.len() / count).zip(blocks.chunks_mut(len)) {
                let image = ImageView::whole_of(self.conversion.texel_type, rgba, size);
                surfaces.push(Surface { image, blocks });
            }
        }
        surfaces
    }
}
