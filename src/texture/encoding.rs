//! What the stored values of a texture mean. It is resolved once, as the texture is made, from its
//! type of texel and its tags. No later step guesses.

use super::shape::Unit;
use super::swizzle::Swizzle;
use crate::format::{AlphaMode, ColorSpace, Role, TexelType};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    pub range: Range,
    /// That of the colour once it is straight.
    pub transfer: Transfer,
    pub alpha: AlphaMode,
    /// The role that its file states, or that it was packed or encoded for.
    pub role: Option<Role>,
    /// What a reader must apply to the stored channels to get the picture: KTX2's `KTXswizzle`.
    pub swizzle: Swizzle,
    /// DXT1's transparent index is used, but means opaque black, as in KTX2's BC1 without alpha.
    pub opaque_black: bool,
    /// The colour space that the file or the caller named.
    tag: Option<ColorSpace>,
    /// Whether the transfer is only the usual one, since neither the tag nor the format gives it.
    is_assumed: bool,
    /// Whether 16-bit integers are assumed to be sRGB, as those of an ordinary image are.
    pub is_picture: bool,
}

/// The values that the colour channels stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Range {
    /// Integers, for 0 to 1.
    Unsigned,
    /// Integers, for −1 to 1.
    Signed,
    Float,
}

/// How the values relate to light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transfer {
    Srgb,
    Linear,
    /// Writers use either: so it is for untagged 16-bit integers outside ordinary images, and for
    /// TIFF's floats. No curve is applied to such values or taken off them. They count as sRGB in
    /// unsigned integers, and as light in floats.
    Unknown,
}

impl Encoding {
    /// The encoding of an untagged picture with straight alpha.
    pub fn new(unit: Unit) -> Self {
        let range = match unit.texel_type().is_float() {
            true => Range::Float,
            false if unit.is_signed() => Range::Signed,
            false => Range::Unsigned,
        };
        let plain = Self {
            range,
            transfer: Transfer::Linear,
            alpha: AlphaMode::Straight,
            role: None,
            swizzle: Swizzle::IDENTITY,
            opaque_black: false,
            tag: None,
            is_assumed: true,
            is_picture: false,
        };
        plain.tagged(unit, None, AlphaMode::Straight)
    }

    /// Resolves it anew for these tags.
    pub fn tagged(self, unit: Unit, tag: Option<ColorSpace>, alpha: AlphaMode) -> Self {
        let is_premultiplied = unit.format().is_some_and(|format| format.is_premultiplied());
        let alpha = if is_premultiplied { AlphaMode::Premultiplied } else { alpha };
        // Colour that was premultiplied on its stored values is always tagged linear, so that tag
        // says nothing.
        let stated = tag.filter(|&it| it == ColorSpace::Srgb || alpha != AlphaMode::Premultiplied);
        let transfer = match stated {
            _ if self.has_unknown_floats() => Transfer::Unknown,
            _ if !unit.can_be_srgb() => Transfer::Linear,
            Some(ColorSpace::Linear) => Transfer::Linear,
            None if unit.texel_type() != TexelType::Rgba8 && !self.is_picture => Transfer::Unknown,
            _ => Transfer::Srgb,
        };
        let is_assumed = stated.is_none() && (unit.format().is_none() || unit.can_be_srgb());
        Self { transfer, alpha, tag, is_assumed, ..self }
    }

    /// Says that floats may have a curve already. Integers stay as they are.
    pub fn with_unknown_floats(self, are_unknown: bool) -> Self {
        let applies = are_unknown && self.range == Range::Float;
        Self { transfer: if applies { Transfer::Unknown } else { self.transfer }, ..self }
    }

    pub fn has_unknown_floats(self) -> bool {
        (self.range, self.transfer) == (Range::Float, Transfer::Unknown)
    }

    pub const fn tag(self) -> Option<ColorSpace> {
        self.tag
    }

    /// The transfer as a colour space, unless it is only assumed.
    pub fn stated(self) -> Option<ColorSpace> {
        let is_srgb = self.transfer == Transfer::Srgb;
        (!self.is_assumed).then_some(if is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear })
    }

    pub fn is_light(self) -> bool {
        self.range == Range::Float && self.role.is_none_or(Role::is_color)
    }

    /// Whether values mean the same under both. A role alone only matters to floats.
    pub fn is_like(self, other: Self) -> bool {
        let Self { role, is_picture, .. } = self;
        self.is_light() == other.is_light() && self == Self { role, is_picture, ..other }
    }

    /// Whether sRGB colour was multiplied by alpha in linear light.
    pub fn is_multiplied_in_light(self) -> bool {
        self.alpha == AlphaMode::Premultiplied && self.stated() == Some(ColorSpace::Srgb)
    }

    /// Whether a sampler is to take the sRGB curve off, which is what a file's tag says. It is not,
    /// for colour that was multiplied on its stored values.
    pub fn is_sampled_as_srgb(self) -> bool {
        self.range == Range::Unsigned
            && self.transfer != Transfer::Linear
            && (self.alpha != AlphaMode::Premultiplied || self.is_multiplied_in_light())
    }
}
