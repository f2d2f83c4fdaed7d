//! Finds what a texture is for: by the options, by its file, by its content, and by its name.
//! In doubt it is colour.

mod name;
mod sample;
mod vectors;

pub(crate) use name::Hint;
pub(super) use vectors::Vectors;

use self::sample::{is_binary, is_grey, is_opaque, sample};
use self::vectors::Evidence;
use super::decode::{Decoder, Decoding};
use super::options::TextureOptions;
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::{ColorSpace, Format, Role, TexelType};
use crate::texture::{Range, Swizzle, Texture};

/// A first look at this many texels rules most pictures out as normal maps.
const GLANCE: usize = 64;
const SAMPLE: usize = 2048;

#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    pub role: Role,
    /// It follows the word "since".
    pub reason: &'static str,
    /// Whether the role says that alpha is no opacity.
    pub has_data_alpha: bool,
    /// Those of a normal map that nobody asked for, if they can be filtered as such.
    pub vectors: Option<Vectors>,
}

impl Finding {
    const fn new(role: Role, reason: &'static str) -> Self {
        Self {
            role,
            reason,
            has_data_alpha: !role.is_color() && !matches!(role, Role::Lut),
            vectors: None,
        }
    }

    /// The same, where nothing is known of alpha.
    const fn of_color_channels(role: Role, reason: &'static str) -> Self {
        Self { has_data_alpha: false, ..Self::new(role, reason) }
    }
}

/// The role of a source under these options.
pub(super) fn find(source: &Texture, options: &TextureOptions) -> Result<Finding> {
    let is_swizzled =
        |format: Option<Format>| format.is_some_and(|it| it.info().content.is_swizzled_normal());
    let is_float = source.encoding.range == Range::Float;
    let own = match options.role {
        Some(role) => {
            return Ok(Finding::new(role, options.role_reason.unwrap_or("that was asked for")));
        }
        None if options.normal_map == Some(true) || is_swizzled(options.named_format()) => {
            return Ok(Finding::new(Role::Normal, "that was asked for"));
        }
        None if options.color_space == Some(ColorSpace::Srgb) => {
            return Ok(Finding::new(Role::Color, "sRGB was asked for"));
        }
        None if is_swizzled(source.format) => {
            Finding::of_color_channels(Role::Normal, "its format is for normals")
        }
        None if source.color_space() == Some(ColorSpace::Srgb) => {
            Finding::new(Role::Color, "it is tagged sRGB")
        }
        None => guess(source, options)?,
    };
    let named = options.named_storage();
    let keeps_light = is_float && options.likely_unit(source.texel_type).texel_type().is_float();
    Ok(match named.unwrap_or(source.storage()) {
        _ if !own.role.is_color() => own,
        _ if options.color_space == Some(ColorSpace::Linear) && !keeps_light => {
            Finding::of_color_channels(Role::Data, "linear was asked for")
        }
        storage
            if !storage.is_for_color()
                && (named.is_some()
                    || !is_float && source.color_space() != Some(ColorSpace::Srgb)) =>
        {
            Finding::of_color_channels(Role::Data, "its format holds no colour")
        }
        _ => own,
    })
}

fn guess(source: &Texture, options: &TextureOptions) -> Result<Finding> {
    const NAME: &str = "its name says so";
    let hint = source.name.as_deref().map_or(Hint::None, Hint::of);
    let stated = source
        .role()
        .map(|role| Finding::of_color_channels(role, "its channels are tagged or packed so"));
    let signs: &[bool] = match source.encoding.range {
        Range::Unsigned => &[false],
        Range::Signed => &[true],
        Range::Float => &[false, true],
    };
    let needs_sample =
        !matches!(hint, Hint::None | Hint::Color | Hint::Interface | Hint::Certain(_));
    let may_be_vectors =
        || Ok::<_, Error>(signs != [false] || !vectors::is_ruled_out(&sample(source, GLANCE)?));
    let sample =
        if needs_sample || may_be_vectors()? { sample(source, SAMPLE)? } else { Vec::new() };

    let needed = match (hint, stated) {
        (Hint::Normal, _) => Evidence::Weak,
        (Hint::Color | Hint::Interface | Hint::Certain(_) | Hint::ColorAndData(_), _) => {
            Evidence::Conclusive
        }
        (_, Some(stated)) if stated.role.is_color() => Evidence::Conclusive,
        _ => Evidence::Good,
    };
    let may_be_normal = !sample.is_empty()
        && source.storage().channel_count() > 1
        && options.normal_map.is_none()
        && hint != Hint::Certain(Role::Lut);
    let found =
        may_be_normal.then(|| vectors::find(&sample, signs)).flatten().filter(|it| it.0 >= needed);
    // Two channels that were packed are more often two masks.
    let found = found
        .filter(|(_, it)| stated.is_none() || hint == Hint::Normal || it.filler != Some(false));
    if let Some((evidence, vectors)) = found {
        let reason = if evidence == Evidence::Weak {
            "its name says so, and its texels agree"
        } else {
            "its texels are unit vectors"
        };
        // Vectors are no longer such once their channels are moved, or projected onto a cube.
        let stay_vectors = options.swizzle == Swizzle::IDENTITY
            && options.panorama.is_none()
            && !options.invert.contains(2);
        return Ok(Finding {
            vectors: stay_vectors.then_some(vectors),
            ..Finding::new(Role::Normal, reason)
        });
    }
    let by_name = match hint {
        Hint::Certain(role) => Some(role),
        Hint::Interface => Some(Role::Ui),
        Hint::Normal if may_be_normal && vectors::is_swizzled(&sample) => Some(Role::Normal),
        Hint::IfGrey(role) | Hint::ColorAndData(role) if is_grey(&sample) => Some(role),
        Hint::Mask if is_grey(&sample) || is_binary(&sample) => Some(Role::Data),
        Hint::Terrain if source.texel_type != TexelType::Rgba8 && is_grey(&sample) => {
            Some(Role::Height)
        }
        Hint::ColorAndData(_) if !is_opaque(&sample) => {
            return Ok(Finding { has_data_alpha: true, ..Finding::new(Role::Color, NAME) });
        }
        Hint::Color => Some(Role::Color),
        _ => None,
    };
    Ok(match (by_name, stated) {
        (Some(role), Some(stated)) if role.is_color() => stated,
        (Some(role), _) => Finding::new(role, NAME),
        (None, stated) => stated.unwrap_or(Finding::new(Role::Color, "nothing says otherwise")),
    })
}

/// Whether the vectors of a normal map all leave its surface, as they do in tangent space.
#[cfg(feature = "pipeline")]
pub(super) fn faces_outwards(source: &Texture, vectors: Vectors) -> Result<bool> {
    Ok(vectors.filler.is_some() || vectors::face_outwards(&sample(source, SAMPLE)?, vectors))
}

/// The role of a texture that no options are given for.
pub(super) fn own_role(texture: &Texture) -> Result<Role> {
    Ok(find(texture, &TextureOptions::default())?.role)
}

/// The colour space that the role of an untagged ASTC texture implies, and so the one that it was
/// most likely fitted for. For any other texture the decoder needs none.
pub(crate) fn implied_color_space(texture: &Texture) -> Result<Option<ColorSpace>> {
    let space = |role: Role| if role.is_color() { ColorSpace::Srgb } else { ColorSpace::Linear };
    texture.is_untagged_astc().then(|| own_role(texture).map(space)).transpose()
}

/// A decoder that converts colour from the texture's profile, and leaves normals and data alone.
pub(super) fn decoder<'a>(
    codec: &Codec,
    texture: &'a Texture,
    decoding: Decoding,
) -> Result<Decoder<'a>> {
    let converts = texture.profile.is_some() && own_role(texture)?.is_color();
    let decoder = Decoder::new(codec, texture, decoding)?;
    Ok(decoder.assuming(implied_color_space(texture)?).converting(converts))
}
