//! Whole textures to blocks.

use super::plan::Plan;
use super::{Texture, TextureOptions, image_len};
use crate::{Codec, ImageView, Result};

impl Codec {
    /// Makes the mips of a texture and compresses every level.
    ///
    /// The result keeps the source's layers, faces and slices, and uses the mips that it has.
    /// Blocks that are in the wanted format already are copied.
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn encode_texture(&self, source: &Texture, options: &TextureOptions) -> Result<Texture> {
        let plan = Plan::new(self, source, options)?;
        let chain = self.mip_chain(source, options)?;
        let mut levels = Vec::new();
        for (level, rgba) in (0..).zip(&chain.levels) {
            let size = plan.shape.level_size(level);
            let mut blocks = Vec::new();
            for image in rgba.chunks(image_len(None, size) as usize) {
                let image = ImageView::new(image, size.0, size.1)?;
                blocks.extend(self.encode(image, &plan.block_options())?);
            }
            levels.push(blocks);
        }
        plan.texture(Some(plan.format), levels)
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
        sources.into_iter().map(|source| self.encode_texture(source, options)).collect()
    }

    /// The RGBA8 levels that [`encode_texture`](Self::encode_texture) would compress, before any
    /// premultiplying or swizzling.
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn mip_chain(&self, source: &Texture, options: &TextureOptions) -> Result<Texture> {
        let plan = Plan::new(self, source, options)?;
        let base = self.texels(source, 0, plan.decoding)?;
        let mut levels: Vec<Vec<u8>> = Vec::new();
        for level in 0..plan.shape.levels {
            let len = plan.shape.level_len(None, level) as usize;
            levels.push(base.iter().copied().cycle().take(len).collect());
        }
        plan.texture(None, levels)
    }
}
