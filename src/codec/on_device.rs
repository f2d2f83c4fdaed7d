//! Records work into the caller's command encoder, so that nothing leaves the device.

use super::instance::Codec;
use crate::error::Result;
use crate::format::{Format, Options};
use crate::gpu::{GpuBlocks, GpuTexels};

impl Codec {
    /// Records commands that compress `texels` into `blocks`, with the bytes of [`Codec::encode`].
    ///
    /// Every level and layer of `blocks` is filled from the same one of `texels`. Levels that
    /// `texels` lacks are filtered on the device, with the bytes of [`Codec::encode_texture`]. An
    /// sRGB texture is compressed as the bytes that it stores. For BC6H, floats are rounded to
    /// halves as they are on the host.
    ///
    /// None of that runs until `encoder` is submitted. But the first call with new options compiles
    /// the shaders, and submits a known-answer test of its own and waits for it.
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
        self.callers_gpu()?.record_encode(encoder, &texels.into(), &blocks.into(), options)?;
        self.route.note_gpu_use();
        Ok(())
    }

    /// Records commands that decompress `blocks` into `texels`, with the bytes of
    /// [`Codec::decode_as`] for [the format's type of texel](Format::texel_type). Every level and
    /// layer of `texels` is filled.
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
        self.callers_gpu()?.record_decode(encoder, format, &blocks.into(), &texels.into())?;
        self.route.note_gpu_use();
        Ok(())
    }
}
