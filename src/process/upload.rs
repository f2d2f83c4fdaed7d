//! Uploads a texture to the caller's device, decoding it where the device cannot sample it.

use super::decode::Decoding;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::TexelType;
use crate::texture::Texture;

impl Codec {
    /// Uploads all levels, layers and faces of a texture to the device of [`Codec::from_device`].
    ///
    /// The result has the usages `TEXTURE_BINDING`, `COPY_SRC` and `COPY_DST`. It is sRGB if a file
    /// written from the texture would say so; [`Texture::with_color_space`] overrides that.
    ///
    /// Blocks stay compressed if the device can sample them so. They are decoded if it lacks the
    /// feature, if the size is no multiple of 4, for KTX2's BC1 without alpha, or to apply a KTX2
    /// file's swizzle. BC6H and the signed formats then become half floats, and the others RGBA8.
    /// Rows keep their stored order.
    ///
    /// Texels keep their type if the device can filter it. Otherwise they become 32-bit floats if
    /// it can filter those, and else half floats. 16-bit texels that are tagged sRGB become RGBA8.
    ///
    /// ```no_run
    /// use dxtc::{Codec, Texture, wgpu};
    ///
    /// fn load(device: &wgpu::Device, queue: &wgpu::Queue) -> dxtc::Result<wgpu::TextureView> {
    ///     let sky = Texture::open("sky.ktx2")?;
    ///     let uploaded = Codec::from_device(device, queue).create_texture(&sky)?;
    ///     let dimension = Some(sky.wgpu_view_dimension());
    ///     Ok(uploaded.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() }))
    /// }
    /// ```
    ///
    /// # Errors
    /// If the codec is not from [`Codec::from_device`], the texture is past the device's limits,
    /// or the device fails.
    pub fn create_texture(&self, texture: &Texture) -> Result<wgpu::Texture> {
        let decode = |level, texel_type| match texel_type {
            TexelType::Rgba8 => Self::cpu().texels(texture, level, Decoding::Sampled),
            _ => Self::cpu().values(texture, level, Decoding::Sampled)?.into_texels(texel_type),
        };
        self.callers_gpu()?.upload(texture, decode)
    }
}
