//! Decodes the blocks of a texture, and runs the steps of one decoding on them.

use std::borrow::Cow;

use super::decoding::Decoding;
use super::normals::{Normals, is_unmarked_dxt5nm, survey};
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, DecodeParams, Format, TexelType};
use crate::process::steps::{Step, Values, steps};
use crate::texture::{Range, Texture, Transfer, image_len, zeroed};

pub(in crate::process) struct Decoder<'a> {
    codec: Codec,
    texture: &'a Texture,
    decoding: Decoding,
    steps: Vec<Step>,
    /// Whether ASTC is rounded as in an sRGB texture.
    is_srgb: bool,
    /// Whether the decoded colour runs from −1 to 1, rather than upwards from 0.
    pub is_signed: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(codec: &Codec, texture: &'a Texture, decoding: Decoding) -> Result<Self> {
        let mut unit = texture.unit();
        let mut normals = Normals { are_signed: unit.is_signed(), omit_z: false };
        if decoding == Decoding::NormalMap {
            let sampled = Self::new(codec, texture, Decoding::Sampled)?;
            normals = survey(texture, || sampled.values_of(texture.image(0, 0)?, 0))?;
            unit = if is_unmarked_dxt5nm(texture)? { Format::Dxt5nm.into() } else { unit };
        }
        let steps = decoding.plan(unit, texture.encoding, normals);
        let (is_srgb, is_signed) = (texture.encoding.is_sampled_as_srgb(), normals.are_signed);
        let decoder = Self { codec: codec.clone(), texture, decoding, steps, is_srgb, is_signed };
        Ok(decoder.assuming((decoding == Decoding::NormalMap).then_some(ColorSpace::Linear)))
    }

    /// Says which colour space an untagged texture is sampled in, which is otherwise sRGB. Only the
    /// rounding of ASTC depends on it.
    pub fn assuming(mut self, color_space: Option<ColorSpace>) -> Self {
        self.is_srgb &=
            !(self.texture.is_untagged_astc() && color_space == Some(ColorSpace::Linear));
        self
    }

    /// Also converts colour from the texture's profile, if it has one. The colour keeps the
    /// texture's transfer function.
    pub fn converting(mut self, converts: bool) -> Self {
        let (encoding, is_picture) = (
            self.texture.encoding,
            matches!(self.decoding, Decoding::Straight | Decoding::Sampled),
        );
        let Some(profile) = self.texture.profile.as_ref().filter(|_| converts && is_picture) else {
            return self;
        };
        let has_curve = encoding.range == Range::Unsigned && encoding.transfer != Transfer::Linear;
        // Only a matrix on light can be applied to colour that is multiplied on its stored values.
        let divides = encoding.alpha == AlphaMode::Premultiplied
            && self.decoding == Decoding::Sampled
            && !encoding.is_multiplied_in_light()
            && (has_curve || !profile.takes_light);
        self.steps.extend(steps([
            Step::Divide { in_light: false }.when(divides),
            Step::ToLight.when(has_curve && profile.takes_light),
            Some(Step::Convert),
            Step::to_srgb(self.texture.texel_type).when(has_curve),
            Step::Undivide.when(divides),
        ]));
        self
    }

    /// The values of all images of a level, in their stored order. No curve is applied.
    pub fn values(&self, level: u32) -> Result<Values<'a>> {
        self.values_of(self.texture.level(level)?, level)
    }

    /// The same for the `stored` bytes of some images of a level.
    pub fn values_of(&self, stored: &'a [u8], level: u32) -> Result<Values<'a>> {
        match (self.texture.value_type(), self.texture.texel_type) {
            // Bytes decode to the same bytes, whatever they are to become after that.
            (TexelType::Rgba8, bytes) => Ok(Values::new(bytes, self.picture(stored, level, 1.0)?)),
            // Only floats hold the interpolated values of the signed BC4 and BC5 exactly.
            (_, TexelType::Rgba8) => self.read(stored, level, TexelType::Rgba32Float),
            (_, own) => self.read(stored, level, own),
        }
    }

    /// Like [`values_of`](Self::values_of), but BC4 and BC5 are not rounded to bytes.
    pub fn exact_values_of(&self, stored: &'a [u8], level: u32) -> Result<Values<'a>> {
        match self.texture.format.and_then(Format::unrounded_layout) {
            Some(_) => self.read(stored, level, TexelType::Rgba32Float),
            None => self.values_of(stored, level),
        }
    }

    /// Some images of a level as RGBA8 for display, with their light or values multiplied by
    /// `gain`. RGBA8 that needs no change is borrowed.
    pub fn picture(&self, stored: &'a [u8], level: u32, gain: f32) -> Result<Cow<'a, [u8]>> {
        let (bytes, encoding) = (TexelType::Rgba8, self.texture.encoding);
        if self.texture.texel_type == bytes && gain == 1.0 {
            return self.read(stored, level, bytes)?.into_texels(bytes);
        }
        let takes_off_curve = gain != 1.0 && self.decoding.gives_srgb(encoding);
        let exposure = steps([
            Step::ToLight.when(takes_off_curve),
            Step::Scale(gain).when(gain != 1.0),
            Step::ToSrgb8.when(takes_off_curve || self.decoding.gives_light(encoding)),
            Step::change_sign(self.is_signed, false),
        ]);
        self.values_of(stored, level)?.then(&exposure).into_texels(bytes)
    }

    /// Turns one decoded image of this size upright, unless it is wanted raw.
    pub fn turn_upright(&self, rgba: &mut [u8], texel_type: TexelType, size: (u32, u32)) {
        if self.decoding != Decoding::Raw {
            self.texture.orientation.mirror_sized(texel_type.bytes(), rgba, size);
        }
    }

    /// Decodes blocks to texels of this type. Texels are borrowed, and must have it already.
    fn read(&self, stored: &'a [u8], level: u32, texel_type: TexelType) -> Result<Values<'a>> {
        let with_steps = |values: Values<'a>| {
            values.with_profile(self.texture.profile.as_deref()).then(&self.steps)
        };
        let Some(format) = self.texture.format else {
            return Ok(with_steps(Values::new(texel_type, stored)));
        };
        let size = self.texture.shape.level_size(level);
        let [from, to] =
            [image_len(format, size), image_len(texel_type, size)].map(|it| it as usize);
        let mut texels = zeroed((stored.len() / from) as u128 * to as u128)?;
        let params = DecodeParams::new(format, self.is_srgb);
        for (blocks, image) in stored.chunks(from).zip(texels.chunks_mut(to)) {
            self.codec.decode_with(params, texel_type, blocks, size, image)?;
        }
        Ok(with_steps(Values::new(texel_type, texels)))
    }
}
