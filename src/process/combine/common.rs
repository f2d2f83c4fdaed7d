//! Brings the parts of a cube, an array, a volume or a pack to one type of texel.

use std::borrow::Cow;
use std::sync::Arc;

use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Role, TexelType};
use crate::process::decode::{Decoder, Decoding};
use crate::process::role::{implied_color_space, own_role};
use crate::process::steps::{Step, steps};
use crate::texture::{Profile, Texture, Transfer};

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
    /// Whether colour is brought from its profile to sRGB.
    pub converts: bool,
}

impl Common {
    /// The upright texels of all images of a level of a part.
    pub fn texels(self, part: &Texture, level: u32) -> Result<Cow<'_, [u8]>> {
        let is_float = self.texel_type.is_float();
        let is_ready = self.is_premultiplied && is_premultiplied_float(part);
        let decoding = if is_ready { Decoding::Sampled } else { Decoding::Straight };
        let to_light = is_float && self.is_light && decoding.gives_srgb(part.encoding);
        let is_color = (to_light || part.profile.is_some()) && own_role(part)?.is_color();
        let decoder = Decoder::new(&Codec::cpu(), part, decoding)?
            .assuming(implied_color_space(part)?)
            .converting(self.converts && is_color);
        let to_signed = self.texel_type == TexelType::Rgba16Signed;
        let steps = steps([
            Step::change_sign(decoder.is_signed, to_signed).filter(|_| !is_float),
            Step::ToLight.when(to_light && is_color),
            Step::Multiply { in_light: false }.when(self.is_premultiplied && !is_ready),
        ]);
        let mut rgba = decoder.values(level)?.then(&steps).into_texels(self.texel_type)?;
        if !part.orientation.is_upright() {
            let size = part.shape.level_size(level);
            part.orientation.mirror_sized(self.texel_type.bytes(), rgba.to_mut(), size);
        }
        Ok(rgba)
    }
}

/// What a texture takes over from its parts: whatever they all have, and the first one's name.
#[derive(Clone)]
pub(super) struct Heritage {
    pub profile: Option<Arc<Profile>>,
    name: Option<Arc<str>>,
    role: Option<Role>,
    has_unknown_floats: bool,
    is_picture: bool,
}

impl Heritage {
    pub fn of(parts: &[Texture]) -> Self {
        let (first, all) = (&parts[0], |has: &dyn Fn(&Texture) -> bool| parts.iter().all(has));
        Self {
            profile: first.profile.clone().filter(|_| all(&|it| it.profile == first.profile)),
            name: first.name.clone(),
            role: first.role().filter(|_| all(&|it| it.role() == first.role())),
            has_unknown_floats: all(&|it| it.encoding.has_unknown_floats()),
            is_picture: all(&|it| it.encoding.transfer == Transfer::Srgb),
        }
    }

    /// Hands it on to a texture that has these tags.
    pub fn give(
        self,
        mut texture: Texture,
        (tag, alpha): (Option<ColorSpace>, AlphaMode),
    ) -> Texture {
        texture.encoding = texture.encoding.with_unknown_floats(self.has_unknown_floats);
        (texture.encoding.role, texture.encoding.is_picture) = (self.role, self.is_picture);
        Texture { profile: self.profile, name: self.name, ..texture }.tagged(tag, alpha)
    }
}

pub(super) fn is_premultiplied_float(part: &Texture) -> bool {
    part.texel_type.is_float() && part.encoding.alpha == AlphaMode::Premultiplied
}
