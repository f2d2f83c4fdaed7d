//! The codec's calls on whole textures.

use std::borrow::Cow;

use image::{Rgba32FImage, RgbaImage};

use super::decode::Decoding;
use super::encode::encode_textures;
use super::levels::LevelMaker;
use super::options::TextureOptions;
use super::role::decoder;
use super::steps::{Step, Values};
use super::transcode::uastc_as_astc;
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::{Format, TexelType};
use crate::texture::{Texture, zeroed_values};

impl Codec {
    /// Makes the mips of a texture and compresses every level.
    ///
    /// The result keeps the source's layers, faces and slices, and uses the mips that it has.
    /// Blocks that are in the wanted format already are copied, unless
    /// [`Options::rdo`](crate::Options::rdo) is on. With that on, a level keeps its plain blocks
    /// unless the optimised ones pack smaller. UASTC counts as being in ASTC 4×4 already.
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
        let sources: Vec<_> = sources.into_iter().map(|it| adapt(it, options)).collect();
        self.trusted(|codec| {
            encode_textures(codec, sources.iter().map(|it| &**it).collect(), options)
        })
    }

    /// The levels that [`encode_texture`](Self::encode_texture) would compress, before the format
    /// premultiplies them or moves a normal's X to alpha. Their texels have
    /// [the format's type](crate::Format::texel_type).
    ///
    /// # Errors
    /// If an option is out of range, memory runs out, or the backend fails.
    pub fn mip_chain(&self, source: &Texture, options: &TextureOptions) -> Result<Texture> {
        let source = adapt(source, options);
        let mut maker = LevelMaker::new(self, &source, options)?;
        let (own, unit) = (maker.plan.level_type, maker.plan.storage.unit());
        let convert = |level| Ok(Values::new(own, level).into_texels(unit)?.into_owned());
        let levels = maker.levels(0)?.into_iter().map(convert).collect::<Result<_>>()?;
        maker.plan.texture(levels, false)
    }

    /// Decodes one image of a texture, compressed or not. `index` counts the level's layers, faces
    /// and slices as [`Texture`] describes.
    ///
    /// Float light is clipped to 0 to 1 and, unless the decoding is [`Raw`](Decoding::Raw) or
    /// [`NormalMap`](Decoding::NormalMap), given the sRGB curve. Signed values from −1 to 1 become
    /// 0 to 255. Colour under a profile is converted to sRGB, except in those two decodings.
    ///
    /// ```
    /// use dxtc::{Codec, Decoding, Format, Texture};
    ///
    /// let codec = Codec::cpu();
    /// let glass = Texture::from_rgba([255, 0, 0, 132].repeat(16), 4, 4)?;
    /// let texture = codec.encode_texture(&glass, &Format::Dxt4.into())?;
    /// let texel = |decoding| codec.decode_image(&texture, 0, 0, decoding).map(|i| i[(0, 0)].0);
    /// assert_eq!(texel(Decoding::Straight)?, [255, 0, 0, 132]);
    /// assert_eq!(texel(Decoding::Raw)?, [132, 0, 0, 132]);
    /// # Ok::<(), dxtc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such level or image, or the backend fails.
    pub fn decode_image(
        &self,
        texture: &Texture,
        level: u32,
        index: u32,
        decoding: Decoding,
    ) -> Result<RgbaImage> {
        self.decode_exposed_image(texture, level, index, decoding, 0.0)
    }

    /// Like [`decode_image`](Self::decode_image), to floats.
    ///
    /// Floats, 16-bit texels, BC4 and BC5 keep their values exactly. sRGB colour becomes
    /// linear light, except under [`Decoding::Raw`] and [`Decoding::NormalMap`].
    /// [`Decoding::Straight`] divides premultiplied colour, and [`Decoding::Sampled`] does not.
    ///
    /// ```
    /// use dxtc::{Codec, Decoding, Texture};
    ///
    /// let (codec, lamp) = (Codec::cpu(), Texture::from_floats(&[8.0, 2.0, 0.0, 1.0], 1, 1)?);
    /// let light = codec.decode_float_image(&lamp, 0, 0, Decoding::Straight)?;
    /// assert_eq!(light[(0, 0)].0, [8.0, 2.0, 0.0, 1.0]);
    /// let picture = codec.decode_exposed_image(&lamp, 0, 0, Decoding::Straight, -2.0)?;
    /// assert_eq!(picture[(0, 0)].0, [255, 188, 0, 255]);
    /// # Ok::<(), dxtc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such level or image, or the backend fails.
    pub fn decode_float_image(
        &self,
        texture: &Texture,
        level: u32,
        index: u32,
        decoding: Decoding,
    ) -> Result<Rgba32FImage> {
        let decoder = decoder(self, texture, decoding)?;
        let values = decoder.exact_values_of(texture.image(level, index)?, level)?;
        let values = values.then(&Step::ToLight.when(decoding.gives_srgb(texture.encoding)));
        let mut rgba = zeroed_values(4 * values.count() as u128)?;
        let (bytes, (width, height)) =
            (bytemuck::cast_slice_mut(&mut rgba), texture.shape.level_size(level));
        values.fill(TexelType::Rgba32Float.into(), bytes);
        decoder.turn_upright(bytes, TexelType::Rgba32Float, (width, height));
        Ok(Rgba32FImage::from_raw(width, height, rgba).expect("one image was decoded"))
    }

    /// Like [`decode_image`](Self::decode_image), with colour multiplied by 2 to the power of
    /// `stops` before it is clipped. sRGB colour is multiplied in linear light.
    ///
    /// # Errors
    /// If `stops` is not finite, there is no such level or image, or the backend fails.
    pub fn decode_exposed_image(
        &self,
        texture: &Texture,
        level: u32,
        index: u32,
        decoding: Decoding,
        stops: f32,
    ) -> Result<RgbaImage> {
        if !stops.is_finite() {
            return Err(Error::invalid_value("exposure", stops, "a finite number of stops"));
        }
        let (stored, decoder) = (texture.image(level, index)?, decoder(self, texture, decoding)?);
        let mut rgba = decoder.picture(stored, level, libm::exp2f(stops))?.into_owned();
        let (width, height) = texture.shape.level_size(level);
        decoder.turn_upright(&mut rgba, TexelType::Rgba8, (width, height));
        Ok(RgbaImage::from_raw(width, height, rgba).expect("one image was decoded"))
    }

    /// Like [`decode_image`](Self::decode_image), for a texture of 16-bit unsigned texels. The
    /// values are in this machine's byte order.
    #[cfg(feature = "pipeline")]
    pub(crate) fn decode_deep_image(
        &self,
        texture: &Texture,
        (level, index): (u32, u32),
        decoding: Decoding,
    ) -> Result<Vec<u8>> {
        let decoder = decoder(self, texture, decoding)?;
        let values = decoder.values_of(texture.image(level, index)?, level)?;
        let mut rgba = values.into_texels(TexelType::Rgba16)?.into_owned();
        decoder.turn_upright(&mut rgba, TexelType::Rgba16, texture.shape.level_size(level));
        rgba.as_chunks_mut()
            .0
            .iter_mut()
            .for_each(|it| *it = u16::from_le_bytes(*it).to_ne_bytes());
        Ok(rgba)
    }

    /// Uploads all levels, layers and faces of a texture to the device of [`Codec::from_device`].
    ///
    /// The result has the usages `TEXTURE_BINDING`, `COPY_SRC` and `COPY_DST`. It is sRGB if a file
    /// written from the texture would say so; [`Texture::with_color_space`] overrides that.
    ///
    /// Blocks stay compressed if the device can sample them so. They are decoded if it lacks the
    /// feature, if the size is not whole blocks, for KTX2's BC1 without alpha, or to apply a KTX2
    /// file's swizzle. BC6H and the signed formats then become half floats, and the others RGBA8.
    /// UASTC counts as ASTC 4×4, to which it is converted. Rows keep their stored order.
    ///
    /// Texels keep their type if the device can filter it. Otherwise they become 32-bit floats if
    /// it can filter those, and else half floats. 16-bit colour that is sRGB becomes RGBA8.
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
    #[cfg(feature = "shaders")]
    pub fn create_texture(&self, texture: &Texture) -> Result<wgpu::Texture> {
        let decoder = decoder(&Self::cpu(), texture, Decoding::Sampled)?;
        self.upload(texture, |level, texel_type| match texel_type {
            TexelType::Rgba8 => decoder.picture(texture.level(level)?, level, 1.0),
            _ => decoder.values(level)?.into_texels(texel_type),
        })
    }
}

/// The form of a source that the options call for.
fn adapt<'a>(source: &'a Texture, options: &TextureOptions) -> Cow<'a, Texture> {
    match source.plain_inks {
        // CMYK was converted as it was read, so ignoring its profile takes other texels.
        Some(_) if options.ignore_profile => Cow::Owned(source.clone().without_profile()),
        _ if options.named_format() == Some(Format::Astc4x4) => uastc_as_astc(source),
        _ => Cow::Borrowed(source),
    }
}
