//! Decides what a source's texels mean on their way to a result: their alpha, their colour space
//! and their range.

use super::options::{TextureOptions, premultiplied_by_data};
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, AlphaStorage, ColorSpace, Format, TexelType};
use crate::texture::{Texture, Unit};

/// Whether colour runs from −1 to 1, rather than upwards from 0. Where source and result differ,
/// the one range is mapped onto the other.
#[derive(Clone, Copy, Default)]
pub(super) struct Signs {
    pub source: bool,
    pub result: bool,
}

impl Signs {
    pub fn new(codec: &Codec, source: &Texture, unit: Unit, normal_map: bool) -> Result<Self> {
        let is_signed = match source.texel_type.is_float() {
            true if normal_map => codec.survey_normals(source)?.is_signed,
            // Floats keep their values in a signed format.
            true => unit.is_signed(),
            false => source.is_signed(),
        };
        let result = match unit {
            Unit::Blocks(format) if format.texel_type().is_float() => {
                format.info().is_signed && (is_signed || normal_map)
            }
            Unit::Texels(texel_type) if texel_type.is_float() => is_signed,
            _ => unit.is_signed(),
        };
        Ok(Self { source: is_signed, result })
    }
}

/// Whether the result has no alpha, and takes colour as it is stored. Premultiplied floats are the
/// light that reaches the eye, so dividing them would brighten every soft edge.
pub(super) fn ignores_alpha(source: &Texture, format: Option<Format>) -> bool {
    source.texel_type.is_float() && format.is_some_and(|it| it.info().alpha == AlphaStorage::None)
}

/// What alpha means once the source's texels are decoded.
pub(super) fn choose_alpha_mode(
    source: &Texture,
    unit: Unit,
    same_format: bool,
    options: &TextureOptions,
) -> Result<AlphaMode> {
    if ignores_alpha(source, unit.format()) {
        return Ok(AlphaMode::Data);
    }
    let premultiplied_format = unit.format().filter(|format| format.is_premultiplied());
    let stays_float = source.texel_type.is_float() && unit.texel_type().is_float();
    let mode = match (options.blocks.alpha_mode, source.alpha_mode) {
        (AlphaMode::Straight, AlphaMode::Premultiplied)
            if premultiplied_format.is_none() && !same_format && !stays_float =>
        {
            AlphaMode::Straight
        }
        (AlphaMode::Straight, own) => own,
        (asked, _) => asked,
    };
    match premultiplied_format {
        Some(format) if mode == AlphaMode::Data => Err(premultiplied_by_data(format)),
        _ => Ok(mode),
    }
}

/// The colour space of whichever of source and result holds integers. Floats are always linear.
pub(super) fn choose_color_space(
    source: &Texture,
    unit: Unit,
    normal_map: bool,
    options: &TextureOptions,
) -> ColorSpace {
    let is_float = source.texel_type.is_float();
    if normal_map || unit.is_signed() || is_float && unit.texel_type().is_float() {
        return ColorSpace::Linear;
    }
    let holds_color = unit.format().is_none_or(|format| format.info().content.is_color());
    let is_srgb = match (is_float, unit.texel_type()) {
        (true, _) => holds_color && source.holds_light(),
        (false, TexelType::Rgba8) => holds_color && !source.is_signed(),
        (false, _) => source.texel_type == TexelType::Rgba8 && source.can_be_srgb(),
    };
    let tag = source.straight_color_space().filter(|_| !is_float);
    let by_default = if is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
    options.color_space.or(tag).unwrap_or(by_default)
}
