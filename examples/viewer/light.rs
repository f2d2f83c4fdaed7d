//! The floats of a pair of pictures with high dynamic range, and how a display shows them.

use dxtc::image::Rgba32FImage;
use dxtc::{Codec, Comparison, Decoding, Format, Result, Texture};
use eframe::egui::{Color32, Rgba};
use half::f16;

/// The exposure control goes this many stops each way.
pub const MOST_STOPS: f32 = 16.0;

pub struct Light {
    pub before: Rgba32FImage,
    pub after: Rgba32FImage,
    pub errors: Comparison,
}

impl Light {
    /// Takes one image of the levels that went into the encoder, and of the blocks that came out.
    pub fn new(codec: &Codec, textures: [&Texture; 2], level: u32, image: u32) -> Result<Self> {
        let decode = |texture| codec.decode_float_image(texture, level, image, Decoding::Raw);
        let (mut before, after) = (decode(textures[0])?, decode(textures[1])?);
        // BC6H has no alpha, which is no fault of the encoder's.
        before.pixels_mut().for_each(|texel| texel[3] = 1.0);
        let is_signed = textures[1].format() == Some(Format::Bc6hSigned);
        let compare = if is_signed { Comparison::signed } else { Comparison::new };
        let errors = compare((&before).try_into()?, (&after).try_into()?)?;
        Ok(Self { before, after, errors })
    }
}

/// The bytes of an image as half floats, which every adapter can filter.
pub fn halves(image: &Rgba32FImage) -> Vec<u8> {
    image.iter().flat_map(|&value| f16::from_f32(value).to_le_bytes()).collect()
}

/// The colour that the canvas shows for this light.
pub fn expose([r, g, b, _]: [f32; 4], stops: f32) -> Color32 {
    let [r, g, b] = [r, g, b].map(|value| value * stops.exp2());
    Rgba::from_rgb(r, g, b).into()
}

/// A value in seven columns, with about the precision of a half float.
pub fn number(value: f32) -> String {
    match value.abs() {
        0.0 => format!("{:7}", 0),
        ..0.001 => format!("{value:7.1e}"),
        ..1.0 => format!("{value:7.4}"),
        ..10.0 => format!("{value:7.3}"),
        ..100.0 => format!("{value:7.2}"),
        ..1000.0 => format!("{value:7.1}"),
        _ => format!("{value:7.0}"),
    }
}
