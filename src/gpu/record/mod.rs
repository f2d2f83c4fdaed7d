//! Records work into the caller's command encoder, so that nothing leaves the device.

mod check;
mod plan;
mod resource;

pub use resource::{GpuBlocks, GpuTexels};

use super::kernel::{Kernel, Source};
use crate::recipe::Recipe;
use crate::{Codec, Format, Options, Result};
use check::{Access, Direction};
use plan::Planner;

impl Codec {
    /// Records commands that compress `texels` into `blocks`, with the bytes of [`Codec::encode`].
    ///
    /// Every level and layer of `blocks` is filled from the same one of `texels`. An sRGB texture
    /// is compressed as the bytes that it stores. Nothing runs until `encoder` is submitted.
    ///
    /// ```no_run
    /// use dxtc::{Codec, Format, Options, Quality, wgpu};
    ///
    /// fn compress(
    ///     codec: &Codec, // from Codec::from_device
    ///     encoder: &mut wgpu::CommandEncoder,
    ///     rendered: &wgpu::Texture,
    ///     bc3: &wgpu::Texture,
    /// ) -> dxtc::Result<()> {
    ///     let options = Options::new(Format::Dxt5).quality(Quality::Fast);
    ///     codec.record_encode(encoder, rendered, bc3, &options)
    /// }
    /// ```
    ///
    /// # Errors
    /// If the codec is not from [`Codec::from_device`], a resource does not suit (see
    /// [`GpuTexels`] and [`GpuBlocks`]), or the device fails. Nothing has been recorded then.
    pub fn record_encode<'a>(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        texels: impl Into<GpuTexels<'a>>,
        blocks: impl Into<GpuBlocks<'a>>,
        options: &Options,
    ) -> Result<()> {
        let recipe = Some(Recipe::new(options));
        self.record(encoder, options.format, recipe, &texels.into(), &blocks.into())
    }

    /// Records commands that decompress `blocks` into `texels`, with the bytes of
    /// [`Codec::decode`]. Every level and layer of `texels` is filled.
    ///
    /// # Errors
    /// As [`Codec::record_encode`].
    pub fn record_decode<'a>(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        format: Format,
        blocks: impl Into<GpuBlocks<'a>>,
        texels: impl Into<GpuTexels<'a>>,
    ) -> Result<()> {
        self.record(encoder, format, None, &texels.into(), &blocks.into())
    }

    /// Encodes by a recipe, or decodes without one.
    fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        format: Format,
        recipe: Option<Recipe>,
        texels: &GpuTexels<'_>,
        blocks: &GpuBlocks<'_>,
    ) -> Result<()> {
        let gpu = self.callers_gpu()?;
        let direction = if recipe.is_some() { Direction::Encode } else { Direction::Decode };
        let pairs = check::pairs(gpu, direction, format, &texels.0, &blocks.0)?;
        let steps = gpu.in_lane(|lane| {
            let mut planner = Planner { gpu, direction, format, scratch: &mut lane.scratch };
            let plans = pairs.iter().map(|pair| {
                let loaded = matches!(pair.texels, Access::Loaded(_));
                let source = if loaded { Source::Texture } else { Source::Buffer };
                let kernel = recipe.map_or(Kernel::Decode(format), |r| Kernel::Encode(r, source));
                planner.plan(kernel, pair)
            });
            plans.collect::<Result<Vec<_>>>()
        })?;
        for step in steps.iter().flatten() {
            step.record(encoder);
        }
        Ok(())
    }
}
