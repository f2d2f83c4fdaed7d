//! Decodes a texture's images to RGBA8, and undoes premultiplying and swizzling on request.

use std::borrow::Cow;

use image::RgbaImage;

use super::premultiply;
use super::texels::map_texels;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Content, Format};
use crate::names::named;
use crate::texture::{Texture, image_len, zeroed};

/// What [`Codec::decode_image`] makes of the stored values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decoding {
    /// The stored values, as a sampler reads them.
    Raw,
    /// An ordinary picture with straight alpha. Premultiplied colour is divided by alpha, DXT5nm
    /// and RXGB get X back in red, and DXT5nm gets Z rebuilt in blue.
    #[default]
    Straight,
    /// The same for a texture known to be a normal map. BC5 gets Z rebuilt too, and DXT5 whose red
    /// is all 0 or all 255 is taken as DXT5nm, which many tools leave unmarked.
    NormalMap,
}

named!(Decoding, "decoding", {
    Raw => "raw",
    Straight => "straight",
    NormalMap => "normal-map",
});

impl Codec {
    /// Decodes one image of a texture, compressed or not. `index` counts the level's layers, faces
    /// and slices as [`Texture`] describes.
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
        let stored = texture.image(level, index)?;
        let (width, height) = texture.shape.level_size(level);
        let rgba = self.decode_images(texture, stored, (width, height), decoding)?.into_owned();
        Ok(RgbaImage::from_raw(width, height, rgba).expect("one image was decoded"))
    }

    /// Decodes all images of a level, end to end. RGBA8 that needs no change is borrowed.
    pub(crate) fn texels<'a>(
        &self,
        texture: &'a Texture,
        level: u32,
        decoding: Decoding,
    ) -> Result<Cow<'a, [u8]>> {
        self.decode_images(
            texture,
            texture.level(level)?,
            texture.shape.level_size(level),
            decoding,
        )
    }

    fn decode_images<'a>(
        &self,
        texture: &Texture,
        stored: &'a [u8],
        size: (u32, u32),
        decoding: Decoding,
    ) -> Result<Cow<'a, [u8]>> {
        let mut rgba = Cow::Borrowed(stored);
        if let Some(format) = texture.format {
            let [from, to] = [Some(format), None].map(|format| image_len(format, size) as usize);
            let mut texels = zeroed((stored.len() / from) as u128 * to as u128)?;
            for (blocks, image) in stored.chunks(from).zip(texels.chunks_mut(to)) {
                self.decode_into(format, blocks, size.0, size.1, image)?;
            }
            if texture.opaque_black {
                map_texels(&mut texels, |[r, g, b, _]| [r, g, b, 255]);
            }
            unswizzle(&mut texels, format, decoding);
            rgba = Cow::Owned(texels);
        }
        if decoding != Decoding::Raw && texture.alpha_mode == AlphaMode::Premultiplied {
            premultiply::divide(rgba.to_mut(), texture.color_space == Some(ColorSpace::Srgb));
        }
        Ok(rgba)
    }
}

fn unswizzle(rgba: &mut [u8], format: Format, decoding: Decoding) {
    let red_is_unused =
        |rgba: &[u8]| matches!(rgba[0], 0 | 255) && rgba.iter().step_by(4).all(|&r| r == rgba[0]);
    let (info, is_normal_map) = (format.info(), decoding == Decoding::NormalMap);
    let is_unmarked_dxt5nm = is_normal_map && format == Format::Dxt5 && red_is_unused(rgba);
    match if is_unmarked_dxt5nm { Content::SwizzledXy } else { info.content } {
        _ if decoding == Decoding::Raw => {}
        Content::SwizzledXyz => map_texels(rgba, |[_, y, z, x]| [x, y, z, 255]),
        Content::SwizzledXy => map_texels(rgba, |[_, y, _, x]| normal(x, y)),
        Content::Data if is_normal_map && info.channels == 2 => {
            map_texels(rgba, |[x, y, ..]| normal(x, y));
        }
        Content::Data | Content::Color | Content::PremultipliedColor => {}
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
