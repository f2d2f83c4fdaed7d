//! Compares images of two textures by what they mean, at the finer of their precisions.

use rayon::prelude::*;

use super::comparison::Comparison;
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, Format, TexelType};
use crate::process::decode::{Decoder, Decoding};
use crate::process::role::{implied_color_space, own_role};
use crate::process::steps::{Step, Value, Values, steps};
use crate::texture::{ImageView, Swizzle, Texture};

/// How floats relate to the values of a picture.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// They are its linear light.
    Light,
    Plain,
    /// They run from −1 to 1.
    Signed,
}

/// One of the two images.
struct Side<'a> {
    values: Values<'a>,
    is_float: bool,
    is_signed: bool,
}

impl Codec {
    /// Measures the second image against the first, as `dxtc compare` does. Each is a texture, a
    /// level, and the index of an image in that.
    ///
    /// Nothing is rounded to 8 bits, BC4 and BC5 included. Floats beside sRGB colour are its light.
    /// Beside untagged integers they may be its light or its very values, and the reading with
    /// less error counts. Beside a format with red alone, only red is compared. Beside one with red
    /// and green, such as BC5, [`Decoding::Straight`] counts no error in blue.
    ///
    /// # Errors
    /// If there is no such image, the sizes differ, or the backend fails.
    pub fn compare_images(
        &self,
        images: [(&Texture, u32, u32); 2],
        decoding: Decoding,
    ) -> Result<Comparison> {
        let textures = images.map(|image| image.0);
        let [first, second] = images.map(|(texture, level, _)| texture.shape.level_size(level));
        let any = |is: fn(&Texture) -> bool| textures.into_iter().any(is);
        let are_color = own_role(textures[0])?.is_color() && own_role(textures[1])?.is_color();
        // A picture is converted from its profile, unless it was encoded as data.
        let converts = are_color && textures[0].profile != textures[1].profile;
        // BC6H has no alpha, and holds premultiplied colour as it was given. So that is not divided.
        let has_bc6h = any(|it| it.texel_type.is_float() && !it.storage().has_alpha());
        let red_alone = any(|it| it.format.is_none() && it.storage().channel_count() == 1)
            && decoding != Decoding::Raw;
        let lacks_blue = decoding == Decoding::Straight
            && any(|it| it.storage().channel_count() == 2 && it.encoding.swizzle.is_identity_on(2));
        // Of the two constants, only 1 is the same in integers and in signed floats.
        let no_blue = Step::Swizzle(Swizzle::with_blue(any(|it| !it.texel_type.is_float())));
        let channels =
            steps([Step::Swizzle(Swizzle::GREY).when(red_alone), no_blue.when(lacks_blue)]);
        let [a, b] = images.map(|(texture, level, index)| {
            let is_multiplied = texture.encoding.alpha == AlphaMode::Premultiplied;
            let stays = has_bc6h && is_multiplied && decoding == Decoding::Straight;
            let decoder =
                Decoder::new(self, texture, if stays { Decoding::Sampled } else { decoding })?
                    .assuming(implied_color_space(texture)?)
                    .converting(converts);
            let mut values = decoder.exact_values_of(texture.image(level, index)?, level)?;
            if decoding != Decoding::Raw {
                values = values.mirrored(texture.orientation, texture.shape.level_size(level));
            }
            let values = values.then(&channels);
            Ok::<_, Error>(Side {
                values,
                is_float: texture.texel_type.is_float(),
                is_signed: decoder.is_signed,
            })
        });
        let sides = [a?, b?];
        if first != second {
            return Err(Error::SizeMismatch { first, second });
        }
        if !any(|it| {
            it.texel_type != TexelType::Rgba8
                || it.format.and_then(Format::unrounded_layout).is_some()
        }) {
            let [a, b] = sides.map(|side| side.values.into_texels(TexelType::Rgba8));
            return Comparison::new(ImageView::whole(&a?, first), ImageView::whole(&b?, first));
        }

        let is_picture = matches!(decoding, Decoding::Straight | Decoding::Sampled);
        let integers = textures.into_iter().find(|it| !it.texel_type.is_float());
        let readings: &[Reading] = match integers.map(|it| it.encoding.stated()) {
            _ if !any(|it| it.texel_type.is_float()) => &[Reading::Plain],
            _ if any(|it| it.unit().is_signed()) => &[Reading::Signed],
            _ if !is_picture => &[Reading::Plain],
            None if are_color => &[Reading::Light],
            None => &[Reading::Plain],
            Some(Some(ColorSpace::Linear)) => &[Reading::Plain, Reading::Signed],
            Some(_) if are_color => &[Reading::Light, Reading::Plain],
            Some(_) => &[Reading::Plain, Reading::Light, Reading::Signed],
        };
        let by_reading = readings.iter().map(|&reading| {
            let pictures = sides.each_ref().map(|side| side.picture(reading));
            (by_rows(pictures, first, Comparison::of_values), reading)
        });
        let better = |a: (Comparison, _), b: (Comparison, _)| {
            if b.0.color_psnr() > a.0.color_psnr() { b } else { a }
        };
        let (pictures, reading) = by_reading.reduce(better).expect("there is a reading");
        if !any(|it| it.texel_type.is_float()) {
            return Ok(pictures);
        }
        let keeps_sign =
            reading == Reading::Signed || any(|it| it.format == Some(Format::Bc6hSigned));
        let lights = sides.each_ref().map(|side| side.light(reading));
        Ok(pictures + by_rows(lights, first, |a, b| Comparison::of_light(a, b, keeps_sign)))
    }
}

impl Side<'_> {
    /// Its values from 0 to 1, as a picture of integers has them.
    fn picture(&self, reading: Reading) -> Values<'_> {
        self.values.view().then(&steps([
            Step::ToSrgb16.when(self.is_float && reading == Reading::Light),
            Step::Bias.when(self.is_signed || self.is_float && reading == Reading::Signed),
        ]))
    }

    /// Its values as floats have them.
    fn light(&self, reading: Reading) -> Values<'_> {
        self.values.view().then(&steps([
            Step::ToLight.when(!self.is_float && reading == Reading::Light),
            Step::Unbias.when(!self.is_float && !self.is_signed && reading == Reading::Signed),
        ]))
    }
}

fn by_rows(
    images: [Values<'_>; 2],
    (width, height): (u32, u32),
    measure: impl Fn(&[Value], &[Value]) -> Comparison + Sync,
) -> Comparison {
    let of_row = |y| {
        let [a, b] = images.each_ref().map(|values| {
            let mut row = vec![[0.0; 4]; width as usize];
            values.read_from(y * width as usize, &mut row);
            row
        });
        measure(&a, &b)
    };
    (0..height as usize).into_par_iter().with_min_len(32).map(of_row).sum()
}
