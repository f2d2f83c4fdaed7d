//! Brings the parts of a cube, an array, a volume or a pack to one type of texel.

use std::borrow::Cow;

use super::decode::Decoding;
use super::step::Step;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, TexelType};
use crate::texture::Texture;

/// The narrowest type that holds the values of all parts, of which there is at least one.
pub(super) fn common_type(parts: &[Texture]) -> TexelType {
    use TexelType::{Rgba8, Rgba16, Rgba16Float, Rgba32Float};
    let wider = |a: TexelType, b: TexelType| match [a, b] {
        _ if a == b => a,
        [Rgba8, Rgba16Float] | [Rgba16Float, Rgba8] => Rgba16Float,
        _ if a.is_float() || b.is_float() => Rgba32Float,
        _ => Rgba16,
    };
    parts.iter().map(Texture::value_type).reduce(wider).unwrap_or_default()
}

/// What the parts of a texture are turned into.
#[derive(Clone, Copy)]
pub(super) struct Common {
    pub texel_type: TexelType,
    /// Whether floats are to be light. If not, sRGB colour keeps its stored values.
    pub is_light: bool,
    /// Only floats can be. Otherwise the colour is straight.
    pub is_premultiplied: bool,
}

impl Common {
    /// The upright texels of all images of a level of a part.
    pub fn texels<'a>(self, part: &'a Texture, level: u32) -> Result<Cow<'a, [u8]>> {
        let is_float = self.texel_type.is_float();
        let is_ready = self.is_premultiplied && is_premultiplied_float(part);
        let decoding = if is_ready { Decoding::Sampled } else { Decoding::Straight };
        let values = Codec::cpu().values(part, level, decoding)?;
        let values = if is_float {
            values
        } else {
            values.with_sign(self.texel_type == TexelType::Rgba16Signed)
        };
        let mut rgba = values
            .then_if(is_float && self.is_light && decoding.gives_srgb(part), Step::ToLight)
            .then_if(self.is_premultiplied && !is_ready, Step::Multiply)
            .into_texels(self.texel_type)?;
        if !part.orientation.is_upright() {
            let size = part.shape.level_size(level);
            part.orientation.mirror_sized(self.texel_type.bytes(), rgba.to_mut(), size);
        }
        Ok(rgba)
    }
}

pub(super) fn is_premultiplied_float(part: &Texture) -> bool {
    part.texel_type.is_float() && part.alpha_mode == AlphaMode::Premultiplied
}
