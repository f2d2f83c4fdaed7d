//! Decides what a source's texels mean on their way to a result.

use super::request::Request;
use crate::error::Result;
use crate::format::{AlphaMode, AlphaStorage, ColorSpace, Role, TexelType};
use crate::process::options::premultiplied_by_data;
use crate::texture::{Encoding, Range, Storage, Transfer};

/// What the texels of the result's levels mean, before any are encoded.
#[derive(Clone, Copy)]
pub(in crate::process) struct Meaning {
    pub alpha: AlphaMode,
    /// That of whichever of source and result holds integers. Floats are always linear.
    pub color_space: ColorSpace,
    /// Whether straight colour is multiplied by alpha last of all.
    pub premultiplies: bool,
    /// Whether premultiplication, past or to come, is in linear light rather than on stored values.
    pub multiplies_in_light: bool,
    /// Whether colour is filtered as unit vectors.
    pub is_normal_map: bool,
    /// Whether that was asked for, so that the vectors are read however they are stored.
    pub moves_channels: bool,
}

impl Meaning {
    /// `is_same_format` says that the result is made of what the source is.
    pub(super) fn new(
        request: &Request<'_>,
        storage: Storage,
        is_same_format: bool,
    ) -> Result<Self> {
        let (source, options, unit) = (request.encoding, &request.options, storage.unit());
        let info = unit.format().map(|format| format.info());
        let moves_channels =
            options.is_normal_map() || info.is_some_and(|it| it.content.is_swizzled_normal());
        // The transparent texels of DXT1 are black already.
        let wants_multiplied = unit.format().is_some_and(|format| format.is_premultiplied())
            || options.premultiply
                && !moves_channels
                && storage.has_alpha()
                && info.is_none_or(|it| it.alpha != AlphaStorage::PunchThrough);
        let alpha = choose_alpha(request, storage, is_same_format || wants_multiplied)?;
        let is_float = source.range == Range::Float;
        let color_space =
            if moves_channels || unit.is_signed() || is_float && unit.texel_type().is_float() {
                ColorSpace::Linear
            } else {
                options.color_space.unwrap_or_else(|| own_color_space(request, storage))
            };
        let goes_by_tag =
            source.alpha == AlphaMode::Premultiplied && alpha != AlphaMode::Straight && !is_float;
        let tag = if goes_by_tag { source.stated() } else { options.color_space };
        Ok(Self {
            alpha,
            color_space,
            premultiplies: wants_multiplied && alpha == AlphaMode::Straight,
            multiplies_in_light: color_space == ColorSpace::Srgb && tag.is_some(),
            is_normal_map: moves_channels || request.finding.vectors.is_some(),
            moves_channels,
        })
    }

    /// The colour space in which a sampler is to read the result, if that has alpha and colour.
    /// Colour that is multiplied on its stored values is always read as linear.
    pub(super) fn sampled_as(self) -> ColorSpace {
        let is_multiplied = self.premultiplies || self.alpha == AlphaMode::Premultiplied;
        if is_multiplied && !self.multiplies_in_light {
            ColorSpace::Linear
        } else {
            self.color_space
        }
    }

    pub(super) fn stays_multiplied(self, source: Encoding) -> bool {
        source.alpha == AlphaMode::Premultiplied && self.alpha != AlphaMode::Straight
    }
}

/// Whether the result has no alpha, and takes colour as it is stored. Premultiplied floats are the
/// light that reaches the eye, so dividing them would brighten every soft edge.
pub(super) fn ignores_alpha(source: Encoding, storage: Storage) -> bool {
    source.range == Range::Float && !storage.has_alpha()
}

/// `may_stay` says that premultiplied colour need not be divided.
fn choose_alpha(request: &Request<'_>, storage: Storage, may_stay: bool) -> Result<AlphaMode> {
    let source = request.encoding;
    if ignores_alpha(source, storage) {
        return Ok(AlphaMode::Data);
    }
    let stays_float = source.range == Range::Float && storage.texel_type().is_float();
    let mode = match (request.options.fit.alpha(), source.alpha) {
        (AlphaMode::Straight, AlphaMode::Premultiplied) if !may_stay && !stays_float => {
            AlphaMode::Straight
        }
        (AlphaMode::Straight, own) => own,
        (asked, _) => asked,
    };
    match storage.format().filter(|format| format.is_premultiplied()) {
        Some(format) if mode == AlphaMode::Data => Err(premultiplied_by_data(format)),
        _ => Ok(mode),
    }
}

/// The colour space where neither the options nor the role name one.
fn own_color_space(request: &Request<'_>, storage: Storage) -> ColorSpace {
    let (source, holds_color) = (request.encoding, storage.is_for_color());
    let is_asked = request.options.role.is_some_and(Role::is_color);
    let is_srgb = match (source.range, source.stated(), storage.texel_type()) {
        (Range::Float, ..) => holds_color && source.is_light(),
        (Range::Unsigned, ..) if is_asked => true,
        (_, Some(stated), _) => return stated,
        (range, None, TexelType::Rgba8) => holds_color && range == Range::Unsigned,
        _ => source.transfer == Transfer::Srgb,
    };
    if is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear }
}
