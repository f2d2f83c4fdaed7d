//! Whole textures to blocks.

use std::borrow::Cow;

use rayon::prelude::*;

use super::chain::Levels;
use super::plan::Plan;
use super::{Texture, TextureOptions, premultiply};
use crate::codec::Job;
use crate::view::zeroed;
use crate::{Codec, ImageView, Options, Result};

/// The texels that are copied at a time to be premultiplied.
const SLAB: u32 = 1 << 21;

impl Codec {
    /// Makes the mips of a texture and compresses every level.
    ///
    /// The result keeps the source's layers, faces and slices, and uses the mips that it has.
    /// Blocks that are in the wanted format already are copied.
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
        let works = sources.into_par_iter().map(|source| Work::new(self, source, options));
        let mut works = works.collect::<Result<Vec<_>>>()?;

        // The format and the alpha mode may differ from source to source.
        let mut groups: Vec<(Options, Vec<Job<'_>>)> = Vec::new();
        for work in &mut works {
            let options = work.plan.block_options();
            if work.plan.multiplies_first() {
                work.jobs()?
                    .into_iter()
                    .try_for_each(|job| self.encode_multiplied(job, &options))?;
            } else if let Some(group) = groups.iter_mut().find(|group| group.0 == options) {
                group.1.extend(work.jobs()?);
            } else {
                groups.push((options, work.jobs()?));
            }
        }
        for (options, mut jobs) in groups.into_iter().filter(|group| !group.1.is_empty()) {
            self.encode_jobs(&mut jobs, &options)?;
        }
        works
            .into_iter()
            .map(|work| work.plan.texture(Some(work.plan.format), work.blocks))
            .collect()
    }

    /// The RGBA8 levels that [`encode_texture`](Self::encode_texture) would compress, before any
    /// premultiplying or swizzling.
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn mip_chain(&self, source: &Texture, options: &TextureOptions) -> Result<Texture> {
        let plan = Plan::new(self, source, options)?;
        plan.texture(None, plan.levels(self, 0)?.into_iter().map(Cow::into_owned).collect())
    }

    /// Multiplies an image by its alpha in linear light and encodes it, never copying all of it.
    fn encode_multiplied(&self, Job { image, blocks }: Job<'_>, options: &Options) -> Result<()> {
        let (width, height) = (image.width(), image.height());
        let rows = (SLAB / width).next_multiple_of(4);
        let slabs = blocks.chunks_mut(options.format.encoded_len(width, rows));
        for (top, blocks) in (0..height).step_by(rows as usize).zip(slabs) {
            let rows: Vec<_> = (top..height.min(top + rows)).map(|y| image.row(y)).collect();
            let mut rgba = rows.concat();
            premultiply::multiply_light(&mut rgba);
            self.encode_into(ImageView::new(&rgba, width, rows.len() as u32)?, options, blocks)?;
        }
        Ok(())
    }
}

/// A texture under way.
struct Work<'a> {
    plan: Plan<'a>,
    /// Every level's blocks.
    blocks: Vec<Vec<u8>>,
    /// The texels of the last levels, whose blocks are yet to be encoded.
    pending: Levels<'a>,
}

impl<'a> Work<'a> {
    fn new(codec: &Codec, source: &'a Texture, options: &'a TextureOptions) -> Result<Self> {
        let plan = Plan::new(codec, source, options)?;
        let copied = plan.kept.clone().take(plan.copied() as usize);
        let mut blocks: Vec<_> =
            copied.map(|level| source.levels[level as usize].clone()).collect();
        for level in plan.copied()..plan.shape.levels {
            blocks.push(zeroed(plan.shape.level_len(Some(plan.format), level).into())?);
        }
        let pending = match plan.banded(codec) {
            0 => plan.levels(codec, plan.copied())?,
            banded => plan.encode_bands(codec, &mut blocks[..banded as usize])?,
        };
        Ok(Self { plan, blocks, pending })
    }

    fn jobs(&mut self) -> Result<Vec<Job<'_>>> {
        let first = self.blocks.len() - self.pending.len();
        let levels = self.pending.iter().zip(&mut self.blocks[first..]);
        let mut jobs = Vec::new();
        for (level, (rgba, blocks)) in (first as u32..).zip(levels) {
            let (width, height) = self.plan.shape.level_size(level);
            let count = self.plan.shape.images(level) as usize;
            let len = blocks.len() / count;
            for (rgba, blocks) in rgba.chunks(rgba.len() / count).zip(blocks.chunks_mut(len)) {
                jobs.push(Job { image: ImageView::new(rgba, width, height)?, blocks });
            }
        }
        Ok(jobs)
    }
}
