//! Decodes a texture's images to RGBA8, and undoes premultiplying and swizzling on request.

use std::borrow::Cow;

use image::RgbaImage;

use super::premultiply;
use super::texels::map_texels;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Content, Format, TexelType};
use crate::names::named;
use crate::texture::{Bands, Channels, Swizzle, Texture, image_len, zeroed};

/// What [`Codec::decode_image`] makes of the stored values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decoding {
    /// The stored values, as a sampler reads them.
    Raw,
    /// An ordinary picture with straight alpha. Beyond what [`Sampled`](Self::Sampled) does,
    /// premultiplied colour is divided by alpha, BC4 becomes grey, DXT5nm and RXGB get X back in
    /// red, and DXT5nm gets Z rebuilt in blue.
    #[default]
    Straight,
    /// The same for a texture known to be a normal map. BC5 gets Z rebuilt too, and DXT5 whose red
    /// is all 0 or all 255 is taken as DXT5nm, which many tools leave unmarked.
    NormalMap,
    /// The stored values, with the swizzle and the orientation that a KTX2 file asks for.
    Sampled,
}

named!(Decoding, "decoding", {
    Raw => "raw",
    Straight => "straight",
    NormalMap => "normal-map",
    Sampled => "sampled",
});

impl Codec {
    /// Decodes one image of a texture, compressed or not. `index` counts the level's layers, faces
    /// and slices as [`Texture`] describes.
    ///
    /// Float light is clipped to 0 to 1 and, unless the decoding is [`Raw`](Decoding::Raw) or
    /// [`NormalMap`](Decoding::NormalMap), given the sRGB curve. Signed values from −1 to 1 become
    /// 0 to 255.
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

    /// Decodes all images of a level, end to end, with the texels in their stored order. RGBA8 that
    /// needs no change is borrowed.
    pub(crate) fn texels<'a>(
        &self,
        texture: &'a Texture,
        level: u32,
        decoding: Decoding,
    ) -> Result<Cow<'a, [u8]>> {
        self.decode_images(texture, texture.level(level)?, level, decoding)
    }

    /// Decodes the `stored` bytes of some images of a level to RGBA8.
    pub(super) fn decode_images<'a>(
        &self,
        texture: &Texture,
        stored: &'a [u8],
        level: u32,
        decoding: Decoding,
    ) -> Result<Cow<'a, [u8]>> {
        if texture.texel_type != TexelType::Rgba8 {
            return self.expose(texture, stored, level, (decoding, 1.0));
        }
        let mut rgba = self.decode_stored(texture, stored, level, TexelType::Rgba8)?;
        if texture.opaque_black {
            map_texels(rgba.to_mut(), |[r, g, b, _]| [r, g, b, 255]);
        }
        if decoding != Decoding::Raw && texture.swizzle != Swizzle::IDENTITY {
            map_texels(rgba.to_mut(), texture.swizzle.then_invert(Channels::NONE));
        }
        if matches!(decoding, Decoding::Raw | Decoding::Sampled) {
            return Ok(rgba);
        }
        if let Some(format) = texture.format {
            let is_normal_map = decoding == Decoding::NormalMap;
            let is_unmarked = is_normal_map && is_unmarked_dxt5nm(texture)?;
            let format = if is_unmarked { Format::Dxt5nm } else { format };
            make_picture(rgba.to_mut(), format, texture.swizzle, is_normal_map);
        }
        if texture.alpha_mode == AlphaMode::Premultiplied {
            premultiply::divide(rgba.to_mut(), texture.color_space == Some(ColorSpace::Srgb));
        }
        Ok(rgba)
    }

    /// Decodes blocks to texels of this type. Texels are borrowed, and must have it already.
    pub(super) fn decode_stored<'a>(
        &self,
        texture: &Texture,
        stored: &'a [u8],
        level: u32,
        texel_type: TexelType,
    ) -> Result<Cow<'a, [u8]>> {
        let Some(format) = texture.format else { return Ok(stored.into()) };
        let size = texture.shape.level_size(level);
        let [from, to] =
            [image_len(format, size), image_len(texel_type, size)].map(|it| it as usize);
        let mut texels = zeroed((stored.len() / from) as u128 * to as u128)?;
        for (blocks, image) in stored.chunks(from).zip(texels.chunks_mut(to)) {
            self.decode_as(texel_type, format, blocks, size.0, size.1, image)?;
        }
        Ok(texels.into())
    }
}

/// Turns one decoded image of a level upright, unless it is wanted raw. Returns its size.
pub(super) fn turn_upright(
    texture: &Texture,
    level: u32,
    decoding: Decoding,
    rgba: &mut [u8],
) -> (u32, u32) {
    let size = texture.shape.level_size(level);
    if decoding != Decoding::Raw {
        let texel_bytes = rgba.len() / (size.0 as usize * size.1 as usize);
        texture.orientation.mirror_sized(texel_bytes, rgba, size);
    }
    size
}

/// Whether a normal map is DXT5nm in a file that says plain DXT5. Its red is then all 0 or all 255.
/// The first image decides for the whole texture, so that every level is read in the same way.
pub(super) fn is_unmarked_dxt5nm(texture: &Texture) -> Result<bool> {
    const BAND_TEXELS: u32 = 1 << 14;
    if texture.format != Some(Format::Dxt5) || texture.swizzle != Swizzle::IDENTITY {
        return Ok(false);
    }
    let (width, height) = texture.shape.level_size(0);
    let bands = Bands::new((width, height), BAND_TEXELS, 4);
    let band_blocks = texture.image(0, 0)?.chunks(bands.byte_len(Format::Dxt5));
    let mut first_red = None;
    for (rows, blocks) in bands.rows().zip(band_blocks) {
        let rgba = Codec::cpu().decode(Format::Dxt5, blocks, width, rows.len() as u32)?;
        let red = *first_red.get_or_insert(rgba[0]);
        if !matches!(red, 0 | 255) || rgba.iter().step_by(4).any(|&other| other != red) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Moves a format's channels to where a picture has them, and fills in those that it leaves out.
/// If the file has a `swizzle` of its own, that has placed the channels already.
fn make_picture(rgba: &mut [u8], format: Format, swizzle: Swizzle, is_normal_map: bool) {
    let info = format.info();
    match info.content {
        Content::SwizzledXyz => map_texels(rgba, |[_, y, z, x]| [x, y, z, 255]),
        Content::SwizzledXy => map_texels(rgba, |[_, y, _, x]| normal(x, y)),
        Content::Data if info.channels == 1 && swizzle == Swizzle::IDENTITY => {
            map_texels(rgba, Swizzle::GREY.then_invert(Channels::NONE));
        }
        Content::Data if info.channels == 2 && is_normal_map => {
            // The swizzle `rrrg` is how Khronos's tools store a normal: X as colour and Y as alpha.
            let y_channel = if swizzle == Swizzle::GREY_ALPHA { 3 } else { 1 };
            map_texels(rgba, |texel| normal(texel[0], texel[y_channel]));
        }
        Content::Data | Content::Light | Content::Color | Content::PremultipliedColor => {}
    }
}

/// Rebuilds the positive Z of a unit normal from its X and Y. A value `v` stands for `(2v - 255) /
/// 255`.
fn normal(x: u8, y: u8) -> [u8; 4] {
    let square = |value: u8| (2 * i32::from(value) - 255).pow(2);
    // IEEE 754 rounds a square root correctly, so its whole part is exact below 2¹⁶.
    let z = ((255 * 255 - square(x) - square(y)).max(0) as f32).sqrt() as u8;
    [x, y, 128 + z / 2, 255]
}
