//! Decodes an image of any texture to floats, or to RGBA8 at an exposure.

use image::{Rgba32FImage, RgbaImage};

use super::decode::{Decoding, turn_upright};
use super::step::Step;
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::TexelType;
use crate::texture::{Texture, zeroed_floats};

impl Codec {
    /// Like [`decode_image`](Self::decode_image), to floats.
    ///
    /// Floats, 16-bit texels and signed values keep their values exactly. sRGB colour becomes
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
        let values = self.decode_values(texture, texture.image(level, index)?, level, decoding)?;
        let values = values.then_if(decoding.gives_srgb(texture), Step::ToLight);
        let mut rgba = zeroed_floats(4 * values.count() as u128)?;
        let bytes = bytemuck::cast_slice_mut(&mut rgba);
        values.fill(TexelType::Rgba32Float.into(), bytes);
        let (width, height) = turn_upright(texture, level, decoding, bytes);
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
        let stored = texture.image(level, index)?;
        let rgba = match libm::exp2f(stops) {
            1.0 => self.decode_images(texture, stored, level, decoding)?,
            gain => self.expose(texture, stored, level, (decoding, gain))?,
        };
        let mut rgba = rgba.into_owned();
        let (width, height) = turn_upright(texture, level, decoding, &mut rgba);
        Ok(RgbaImage::from_raw(width, height, rgba).expect("one image was decoded"))
    }
}
