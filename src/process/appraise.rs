//! Says what a source needs of a format, for a caller that chooses among formats of its own.

use super::options::TextureOptions;
use super::plan::Conversion;
use super::role::faces_outwards;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{Format, Role};
use crate::texture::{Storage, Texture};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// Four channels from 0 to 1, or three if it is opaque.
    Channels { is_opaque: bool },
    /// X and Y of unit vectors, from which a shader can rebuild Z.
    Vectors,
    /// Opaque floats.
    Light { is_signed: bool },
    /// This storage or a wider one, since any block format would spoil it.
    Exact(Storage),
}

pub(crate) struct Appraisal {
    pub role: Role,
    /// It follows the word "since".
    pub reason: &'static str,
    pub need: Need,
    /// Whether it is a normal map in tangent space, whose green points either up or down.
    pub has_tangent_normals: bool,
}

/// Appraises a source as the options would edit it. Their format does not count.
pub(crate) fn appraise(source: &Texture, options: &TextureOptions) -> Result<Appraisal> {
    let (codec, mut open) = (Codec::cpu(), options.clone());
    open.format = None;
    let Conversion { request, storage, .. } = Conversion::new(&codec, source, &open)?;
    let finding = request.finding;
    let is_swizzled = source.format.is_some_and(|it| it.info().content.is_swizzled_normal());
    let has_tangent_normals = match finding.vectors {
        Some(vectors) => faces_outwards(source, vectors)?,
        None => is_swizzled || options.is_normal_map(),
    };
    // Alpha may hold gloss, which is given up only on request.
    let drops_alpha = is_swizzled || options.rebuilds_z();
    let need = match storage.format() {
        _ if has_tangent_normals && (drops_alpha || request.is_opaque()?) => Need::Vectors,
        _ if finding.role == Role::Lut => Need::Exact(storage),
        None => Need::Exact(storage),
        Some(Format::Bc6h) => Need::Light { is_signed: false },
        Some(Format::Bc6hSigned) => Need::Light { is_signed: true },
        Some(_) => Need::Channels { is_opaque: request.is_opaque()? },
    };
    Ok(Appraisal { role: finding.role, reason: finding.reason, need, has_tangent_normals })
}
