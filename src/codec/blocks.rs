//! Encodes, decodes and blends single images.

use super::input;
use super::instance::Codec;
use super::router::Stages;
use crate::error::Result;
use crate::format::dxt::unrounded;
use crate::format::{Blend, DecodeParams, Format, Options, TexelType};
use crate::texture::{
    Bands, Converter, ImageView, Surface, check_len, check_size, zeroed, zeroed_values,
};

/// The texels that are converted to or from a format's own type at a time.
const CONVERTED_BAND_TEXELS: u32 = 1 << 21;

impl Codec {
    /// Compresses an image to blocks, row by row.
    ///
    /// Texels of another type than [the format's](Format::texel_type) are converted to it by value,
    /// with no transfer function. For a signed format, unsigned integers stand for −1 to 1. BC4
    /// and BC5 fit such texels to a sixteenth of a level.
    pub fn encode(&self, image: ImageView<'_>, options: &Options) -> Result<Vec<u8>> {
        let mut blocks = zeroed(options.format.encoded_len(image.width(), image.height()) as u128)?;
        self.encode_into(image, options, &mut blocks)?;
        Ok(blocks)
    }

    /// Compresses an image into `blocks`, which is [`Format::encoded_len`] bytes long.
    pub fn encode_into(
        &self,
        image: ImageView<'_>,
        options: &Options,
        blocks: &mut [u8],
    ) -> Result<()> {
        let expected = options.format.encoded_len(image.width(), image.height());
        check_len("blocks", expected as u128, blocks.len())?;
        self.trusted(|codec| codec.encode_surface(Surface { image, blocks }, options, Stages::Both))
    }

    /// Runs stages of the encoder on an image with texels of any type.
    pub(crate) fn encode_surface(
        &self,
        surface: Surface<'_>,
        options: &Options,
        stages: Stages,
    ) -> Result<()> {
        let (image, format) = (surface.image, options.format);
        if image.texel_type() == format.texel_type() {
            return self.router.encode(&mut [surface], options, stages);
        }
        let options = &input::options_for(image, options);
        let band = self.router.band_texels(options, CONVERTED_BAND_TEXELS);
        for Surface { image, blocks } in surface.into_bands(format, band) {
            let (texels, size) = (input::convert(image, options)?, image.size());
            let image = ImageView::whole_of(format.texel_type(), &texels, size);
            self.router.encode(&mut [Surface { image, blocks }], options, stages)?;
        }
        Ok(())
    }

    /// Decompresses blocks to their stored values, as RGBA8. BC6H is clamped to 0 to 1, and the
    /// signed formats' −1 to 1 become 0 to 255. ASTC is rounded as in a linear texture.
    pub fn decode(
        &self,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
    ) -> Result<Vec<u8>> {
        let mut rgba = zeroed(4 * decoded_texels(format, blocks, width, height)?)?;
        self.decode_into(format, blocks, width, height, &mut rgba)?;
        Ok(rgba)
    }

    /// [`decode`](Self::decode) for the blocks of an sRGB texture. The texels stay sRGB. Only ASTC
    /// and UASTC round in another way there, by at most one level. Others give the same bytes.
    pub fn decode_srgb(
        &self,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
    ) -> Result<Vec<u8>> {
        let mut rgba = zeroed(4 * decoded_texels(format, blocks, width, height)?)?;
        self.decode_srgb_as(TexelType::Rgba8, format, blocks, width, height, &mut rgba)?;
        Ok(rgba)
    }

    /// Decompresses blocks to the red, green, blue and alpha that a sampler reads from a linear
    /// texture. BC4 and BC5 give their interpolated values, not rounded to 8 bits.
    pub fn decode_floats(
        &self,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
    ) -> Result<Vec<f32>> {
        let mut rgba = zeroed_values(4 * decoded_texels(format, blocks, width, height)?)?;
        let bytes = bytemuck::cast_slice_mut(&mut rgba);
        self.decode_as(TexelType::Rgba32Float, format, blocks, width, height, bytes)?;
        Ok(rgba)
    }

    /// Decompresses blocks into `rgba`, which is `4 × width × height` bytes long.
    pub fn decode_into(
        &self,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
        rgba: &mut [u8],
    ) -> Result<()> {
        self.decode_as(TexelType::Rgba8, format, blocks, width, height, rgba)
    }

    /// Decompresses blocks into `rgba`, which holds `width × height` texels of this type.
    pub fn decode_as(
        &self,
        texel_type: TexelType,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
        rgba: &mut [u8],
    ) -> Result<()> {
        self.decode_with(format.into(), texel_type, blocks, (width, height), rgba)
    }

    /// [`decode_as`](Self::decode_as) with the rounding of [`decode_srgb`](Self::decode_srgb).
    pub fn decode_srgb_as(
        &self,
        texel_type: TexelType,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
        rgba: &mut [u8],
    ) -> Result<()> {
        self.decode_with(DecodeParams::new(format, true), texel_type, blocks, (width, height), rgba)
    }

    pub(crate) fn decode_with(
        &self,
        params: DecodeParams,
        texel_type: TexelType,
        blocks: &[u8],
        (width, height): (u32, u32),
        rgba: &mut [u8],
    ) -> Result<()> {
        let format = params.format;
        let texels = decoded_texels(format, blocks, width, height)?;
        check_len("texels", texel_type.bytes() as u128 * texels, rgba.len())?;
        if texel_type == format.texel_type() {
            return self.router.decode(params, blocks, (width, height), rgba);
        }
        let ramps = format.unrounded_layout();
        let own = if ramps.is_some() { TexelType::Rgba32Float } else { format.texel_type() };
        let converter = Converter::new(own, texel_type, format.info().is_signed);
        let bands = Bands::new((width, height), CONVERTED_BAND_TEXELS, format.footprint().height);
        let outputs = rgba.chunks_mut(bands.byte_len(texel_type));
        for ((rows, blocks), rgba) in
            bands.rows().zip(blocks.chunks(bands.byte_len(format))).zip(outputs)
        {
            let mut texels = zeroed((rgba.len() / texel_type.bytes() * own.bytes()) as u128)?;
            match ramps {
                Some(layout) => unrounded::decode_floats(layout, blocks, width, &mut texels),
                None => {
                    self.router.decode(params, blocks, (width, rows.len() as u32), &mut texels)?
                }
            }
            converter.fill(&texels, rgba);
        }
        Ok(())
    }

    /// Draws a texture's stored values over a background, and returns the result as RGBA8.
    ///
    /// # Errors
    /// [`Error::SizeMismatch`](crate::Error::SizeMismatch) if the images differ in size.
    pub fn blend(
        &self,
        texture: ImageView<'_>,
        background: ImageView<'_>,
        blend: &Blend,
    ) -> Result<Vec<u8>> {
        let first = texture.common_size(background)?;
        let mut rgba = zeroed(4 * u128::from(first.0) * u128::from(first.1))?;
        let as_bytes = |image: ImageView<'_>| {
            let converter = Converter::new(image.texel_type(), TexelType::Rgba8, false);
            (image.texel_type() != TexelType::Rgba8).then(|| converter.image(image)).transpose()
        };
        let (top, bottom) = (as_bytes(texture)?, as_bytes(background)?);
        let images = [(&top, texture), (&bottom, background)]
            .map(|(bytes, own)| bytes.as_ref().map_or(own, |it| ImageView::whole(it, first)));
        self.router.blend(images, blend.masks(), &mut rgba)?;
        Ok(rgba)
    }
}

/// Checks that `blocks` fits the size, and returns the number of texels.
fn decoded_texels(format: Format, blocks: &[u8], width: u32, height: u32) -> Result<u128> {
    check_size(width, height)?;
    check_len("blocks", format.encoded_len(width, height) as u128, blocks.len())?;
    Ok(u128::from(width) * u128::from(height))
}
