//! The calls on the caller's own device.

use std::borrow::Cow;

use super::input;
use super::instance::Codec;
use super::report::Tally;
use crate::error::{Error, Result};
use crate::format::rdo::Rdo;
use crate::format::{EncodeParams, Format, Options, TexelType};
use crate::gpu::work::{EncodeWork, OptimizeWork};
use crate::gpu::{GpuBlocks, GpuTexels, Upload};
use crate::texture::{ImageView, Surface, Texture, zeroed};

impl Codec {
    /// Records commands that compress `texels` into `blocks`, with the bytes of [`Codec::encode`].
    ///
    /// Every level and layer of `blocks` is filled from the same one of `texels`. Levels that
    /// `texels` lacks are filtered on the device, with the bytes of [`Codec::encode_texture`]. An
    /// sRGB texture is compressed as the bytes that it stores. For BC6H, floats are rounded to
    /// halves as they are on the host.
    ///
    /// Unless [`Options::color_space`] says otherwise, ASTC is fitted for sRGB if `blocks` is an
    /// sRGB texture. A buffer of blocks takes the [colour space](GpuTexels::color_space) of `texels`.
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
        let native = self.router.offload.callers_gpu()?;
        native
            .block_on(native.recorder().encode(texels.into(), blocks.into(), options))?
            .record(encoder);
        self.router.count(Tally::call(0, 1.0, 0));
        Ok(())
    }

    /// Records commands that decompress `blocks` into `texels`, with the bytes of
    /// [`Codec::decode_as`] for [the format's type of texel](Format::texel_type). Every level and
    /// layer of `texels` is filled.
    ///
    /// ASTC is rounded as by [`Codec::decode_srgb`] if `blocks` is an sRGB texture, or is a buffer
    /// and the [colour space](GpuTexels::color_space) of `texels` is sRGB.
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
        let native = self.router.offload.callers_gpu()?;
        native
            .block_on(native.recorder().decode(format, blocks.into(), texels.into()))?
            .record(encoder);
        self.router.count(Tally::call(0, 1.0, 0));
        Ok(())
    }

    /// [`encode`](Self::encode) as a future that never waits for the device, and starts no thread.
    ///
    /// Each poll polls the device, and until the blocks are back asks to be polled again at once.
    /// So it suits a loop that has other work, such as a renderer's. The first call with new
    /// options compiles their shaders within a poll. Only converting texels of another type, and
    /// [falling back](Self::with_cpu_fallback), use the rayon pool.
    ///
    /// # Errors
    /// If the codec is not from [`Codec::from_device`], memory runs out, or the device fails.
    pub async fn encode_async(&self, image: ImageView<'_>, options: &Options) -> Result<Vec<u8>> {
        let (offload, format) = (&self.router.offload, options.format);
        offload.callers_gpu()?;
        let (given, own) = (image.texel_type(), format.texel_type());
        let options = &if given == own { *options } else { input::options_for(image, options) };
        let converted = (given != own).then(|| input::convert(image, options)).transpose()?;
        let image =
            converted.as_ref().map_or(image, |it| ImageView::whole_of(own, it, image.size()));
        let len = format.encoded_len(image.width(), image.height());
        let (mut blocks, count) = (zeroed(len as u128)?, len / format.block_bytes());
        let work =
            EncodeWork::new([Surface { image, blocks: &mut blocks }], EncodeParams::new(options));
        let mut call = offload.run_async(count, work).await?;
        if let (Some(first), Some(rdo)) = (call, Rdo::new(options)) {
            let mut encoded = std::mem::replace(&mut blocks, zeroed(len as u128)?);
            let work =
                OptimizeWork::new([Surface { image, blocks: &mut encoded }], rdo, &mut blocks);
            call = offload.run_async(count, work).await?;
            self.router.count(Tally { gpu_blocks: 0, ..first });
        }
        match call {
            Some(call) => self.router.count(call),
            None => self.encode_into(image, options, &mut blocks)?,
        }
        Ok(blocks)
    }

    /// For the benchmark: the seconds that the host spends on encoding images with a device that
    /// does all the work. The device is idle meanwhile, so it takes none of the host's cores.
    #[doc(hidden)]
    pub fn host_seconds(
        &self,
        images: &mut [(ImageView<'_>, &mut [u8])],
        options: &Options,
    ) -> Result<f64> {
        let no_device = || Error::NoAdapter { reason: "the codec has none of its own".into() };
        let native = self.router.offload.sole_gpu().ok_or_else(no_device)?;
        let surfaces = images.iter_mut().map(|(image, blocks)| Surface { image: *image, blocks });
        Ok(native.profile(&EncodeWork::new(surfaces, EncodeParams::new(options)))?.host_seconds)
    }

    /// [`Upload::new`] explains `decode`.
    pub(crate) fn upload<'a>(
        &self,
        texture: &'a Texture,
        decode: impl Fn(u32, TexelType) -> Result<Cow<'a, [u8]>>,
    ) -> Result<wgpu::Texture> {
        let native = self.router.offload.callers_gpu()?;
        let (device, upload) =
            (&native.gpu.device, Upload::new(&native.gpu.device, texture, decode)?);
        native.block_on(device.guard(|| upload.create(device)))
    }
}
