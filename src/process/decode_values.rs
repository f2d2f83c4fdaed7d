//! Decodes a texture's images to the values that they stand for. Floats, 16-bit texels and the
//! signed formats are read in this way, and so is any texture that is wanted as floats.

use std::borrow::Cow;

use super::decode::Decoding;
use super::step::Step;
use super::values::Values;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, TexelType};
use crate::texture::{Swizzle, Texture};

/// How a normal map that is not 8-bit stores its vectors.
pub(super) struct Normals {
    pub is_signed: bool,
    pub omits_z: bool,
}

impl Codec {
    /// The values of all images of a level, in their stored order. No curve is applied.
    pub(super) fn values<'a>(
        &self,
        texture: &'a Texture,
        level: u32,
        decoding: Decoding,
    ) -> Result<Values<'a>> {
        self.decode_values(texture, texture.level(level)?, level, decoding)
    }

    /// The same for the `stored` bytes of some images of a level.
    pub(super) fn decode_values<'a>(
        &self,
        texture: &Texture,
        stored: &'a [u8],
        level: u32,
        decoding: Decoding,
    ) -> Result<Values<'a>> {
        if texture.value_type() == TexelType::Rgba8 {
            let rgba = self.decode_images(texture, stored, level, decoding)?;
            return Ok(Values::new(TexelType::Rgba8, rgba));
        }
        // Only floats hold the interpolated values of the signed BC4 and BC5 exactly.
        let is_8_bit = texture.texel_type == TexelType::Rgba8;
        let texel_type = if is_8_bit { TexelType::Rgba32Float } else { texture.texel_type };
        let texels = self.decode_stored(texture, stored, level, texel_type)?;
        let values = Values::new(texel_type, texels).signed(texture.is_signed());

        let channels = texture.format.map_or(4, |format| format.info().channels);
        let swizzle = match (decoding, channels, texture.swizzle) {
            (Decoding::Raw, ..) | (Decoding::NormalMap, 2, Swizzle::GREY_ALPHA) => {
                Swizzle::IDENTITY
            }
            (Decoding::Straight | Decoding::NormalMap, 1, Swizzle::IDENTITY) => Swizzle::GREY,
            (.., own) => own,
        };
        let values = values.then_if(swizzle != Swizzle::IDENTITY, Step::Swizzle(swizzle));
        Ok(match decoding {
            // OpenEXR calls every image premultiplied, but a normal map's alpha is not opacity.
            Decoding::NormalMap => {
                let Normals { is_signed, omits_z } = self.survey_normals(texture)?;
                let values = values.signed(is_signed);
                if omits_z { values.on_vectors(Step::RebuildZ) } else { values }
            }
            Decoding::Straight if texture.alpha_mode == AlphaMode::Premultiplied => {
                let in_light = texture.color_space == Some(ColorSpace::Srgb);
                let values = values.then_if(in_light, Step::ToLight).then([Step::Divide]);
                values.then_if(in_light, Step::ToSrgb16)
            }
            _ => values,
        })
    }

    /// Float normal maps are stored either from −1 to 1 or from 0 to 1, and no file says which.
    /// They are signed if they are clearly negative anywhere, or if more vectors have unit length
    /// that way. The first image decides, so that every level is read in the same way.
    pub(super) fn survey_normals(&self, texture: &Texture) -> Result<Normals> {
        if let Some(channels @ ..=2) = texture.format.map(|format| format.info().channels) {
            return Ok(Normals { is_signed: texture.is_signed(), omits_z: channels == 2 });
        }
        let values = self.decode_values(texture, texture.image(0, 0)?, 0, Decoding::Sampled)?;
        let [with_z, negative, unit_if_signed, unit_if_biased] = values.sum(|[x, y, z, _]| {
            let miss = |[x, y, z]: [f32; 3]| (x * x + y * y + z * z - 1.0).abs();
            let [signed, biased] = [[x, y, z], [x, y, z].map(|it| 2.0 * it - 1.0)].map(miss);
            let is_negative = [x, y, z].iter().any(|it| (-2.0..-0.125).contains(it));
            [z != 0.0, is_negative, signed < biased, biased < signed].map(u64::from)
        });
        let seems_signed = negative > 0 || unit_if_signed > unit_if_biased;
        let is_signed = if texture.texel_type.is_float() { seems_signed } else { values.is_signed };
        Ok(Normals { is_signed, omits_z: with_z == 0 })
    }

    /// Decodes images to RGBA8 for display, after multiplying their light or values by `gain`.
    pub(super) fn expose<'a>(
        &self,
        texture: &Texture,
        stored: &'a [u8],
        level: u32,
        (decoding, gain): (Decoding, f32),
    ) -> Result<Cow<'a, [u8]>> {
        let takes_off_curve = gain != 1.0 && decoding.gives_srgb(texture);
        let is_light = texture.holds_light() && !texture.may_have_curve && decoding.gives_color();
        self.decode_values(texture, stored, level, decoding)?
            .then_if(takes_off_curve, Step::ToLight)
            .then_if(gain != 1.0, Step::Scale(gain))
            .then_if(takes_off_curve || is_light, Step::ToSrgb8)
            .with_sign(false)
            .into_texels(TexelType::Rgba8)
    }
}

impl Decoding {
    const fn gives_color(self) -> bool {
        matches!(self, Self::Straight | Self::Sampled)
    }

    /// Whether the texture's colour has the sRGB curve once it is decoded. Without a tag, 8-bit
    /// colour has it and 16-bit colour does not.
    pub(super) fn gives_srgb(self, texture: &Texture) -> bool {
        let by_default = texture.texel_type == TexelType::Rgba8
            && (self == Self::Straight || texture.alpha_mode != AlphaMode::Premultiplied);
        let is_srgb = |tag| tag == ColorSpace::Srgb;
        self.gives_color()
            && texture.can_be_srgb()
            && texture.straight_color_space().map_or(by_default, is_srgb)
    }
}
