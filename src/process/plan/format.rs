//! Chooses the format of a result, where the options leave that to the source.

use super::request::Request;
use crate::error::Result;
use crate::format::{ColorSpace, Content, Format, FormatChoice, Role, TexelType};
use crate::texture::{Range, Storage};

/// `own` is how the source is stored, or DXT5nm where that is found in a file that says DXT5.
pub(super) fn choose_storage(request: &Request<'_>, own: Storage) -> Result<Storage> {
    let (source, options) = (request.source, &request.options);
    let is_deep = source.format.is_none() && source.texel_type != TexelType::Rgba8;
    let storage = match (options.named_storage(), request.finding.role) {
        (Some(named), _) => named,
        _ if options.format == Some(FormatChoice::Keep) => own,
        // Not every container can hold ASTC or UASTC, and their texels lose nothing.
        (_, Role::Lut) if source.format.is_some_and(|it| it.info().dxgi.is_none()) => Storage::RGBA,
        (_, Role::Lut) => own,
        (_, Role::Height) if is_deep && request.is_grey()? => {
            Storage::channels(source.texel_type, 1)
        }
        (_, Role::Height) if is_deep && options.edits_channels() => source.unit().into(),
        (_, Role::Height) if is_deep => own,
        _ => choose_format(request)?.map_or(source.unit().into(), Storage::Blocks),
    };
    let premultiplied =
        storage.format().filter(|it| options.premultiply && it.info().content == Content::Color);
    let premultiplied =
        premultiplied.and_then(|it| it.variant(|row| row.content == Content::PremultipliedColor));
    Ok(premultiplied.map_or(storage, Storage::Blocks))
}

/// Returns `None` for floats beyond 0 to 1 with alpha, which no block format can hold.
fn choose_format(request: &Request<'_>) -> Result<Option<Format>> {
    let (encoding, options) = (request.encoding, &request.options);
    let is_default = options.format.is_none();
    if options.is_normal_map() && is_default {
        return Ok(Some(Format::Dxt5));
    } else if options.rebuilds_z() {
        return Ok(Some(Format::Bc5));
    }
    if encoding.range == Range::Float {
        // Floats from 0 to 1 take an 8-bit format if they have alpha, which BC6H lacks, if they are
        // packed, or if they have or are to get the sRGB curve.
        let has_curve =
            encoding.has_unknown_floats() || options.color_space == Some(ColorSpace::Srgb);
        let is_light = request.source.encoding.is_light();
        let is_picture = is_light && !request.takes_alpha_as_data() || encoding.is_light();
        let is_hdr = !is_default && is_picture
            || is_light && !(is_default && has_curve) && request.is_opaque()?
            || request.is_outside_unit_range()?;
        if is_hdr && (is_default || !is_picture) && !request.is_opaque()? {
            return Ok(None);
        } else if is_hdr {
            let has_sign = request.finding.vectors.is_some_and(|it| it.are_signed)
                || request.negatives_matter()?;
            return Ok(Some(if has_sign { Format::Bc6hSigned } else { Format::Bc6h }));
        }
    }
    Ok(Some(match options.format {
        Some(FormatChoice::AutoBc7) => Format::Bc7,
        Some(_) if request.is_opaque()? => Format::Dxt1,
        _ => Format::Dxt5,
    }))
}
