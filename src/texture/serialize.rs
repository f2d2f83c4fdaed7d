//! A [`Texture`] through serde, with what neither DDS nor KTX2 can record.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::Bytes;

use super::encoding::Encoding;
use super::levels::Texture;
use super::notes::FileNotes;
use super::orientation::Orientation;
use super::profile::{Description, Profile};
use super::shape::{Shape, Unit};
use super::storage::{Masked, Storage, Wide};
use crate::error::Result;
use crate::format::{Format, Role};

/// The serialised form. It may have been stored, so a field is never renamed, and a new one needs
/// `#[serde(default)]`.
#[derive(Serialize, Deserialize)]
struct Fields<'a> {
    /// The name of the format, or of the type of texel.
    unit: Cow<'a, str>,
    /// Width, height, depth, layers, faces and levels.
    shape: [u32; 6],
    color_space: Option<Cow<'a, str>>,
    alpha: Cow<'a, str>,
    swizzle: String,
    /// Whether the X, Y and Z axes are reversed.
    reversed: [bool; 3],
    opaque_black: bool,
    packed_data: bool,
    may_have_curve: bool,
    array: bool,
    flipped: bool,
    missing_levels: u32,
    levels: Vec<Cow<'a, Bytes>>,
    #[serde(default)]
    role: Option<Cow<'a, str>>,
    #[serde(default)]
    is_picture: bool,
    #[serde(default)]
    name: Option<Cow<'a, str>>,
    #[serde(default)]
    profile: Option<Cow<'a, Description>>,
    #[serde(default)]
    storage: Option<Stored>,
}

/// How a file is to store the texels.
#[derive(Serialize, Deserialize)]
enum Stored {
    Masks { bytes: usize, masks: [u32; 4], signed: Option<u8> },
    Channels(usize),
    R11G11B10,
    R9G9B9E5,
}

impl Stored {
    fn of(storage: Storage) -> Option<Self> {
        Some(match storage {
            Storage::Blocks(_) => return None,
            Storage::Texels(Masked { bytes, masks }) => Self::Masks { bytes, masks, signed: None },
            Storage::Wide(Wide::Signed { bytes, masks, signed }) => {
                Self::Masks { bytes, masks, signed: Some(signed) }
            }
            Storage::Wide(Wide::Channels(_, count)) => Self::Channels(count),
            Storage::Wide(Wide::R11G11B10) => Self::R11G11B10,
            Storage::Wide(Wide::R9G9B9E5) => Self::R9G9B9E5,
        })
    }

    /// Returns `None` unless it can hold texels of this unit.
    fn storage(self, unit: Unit) -> Option<Storage> {
        let storage = match self {
            Self::Masks { bytes: bytes @ 1..=4, masks, signed }
                if masks.iter().all(|&it| u64::from(it) >> (8 * bytes) == 0) =>
            {
                signed.map_or(Storage::texels(bytes, masks), |signed| {
                    Storage::Wide(Wide::Signed { bytes, masks, signed })
                })
            }
            Self::Channels(count @ 1..=4) if unit.bytes() > 4 => {
                Storage::channels(unit.texel_type(), count)
            }
            Self::R11G11B10 => Storage::Wide(Wide::R11G11B10),
            Self::R9G9B9E5 => Storage::Wide(Wide::R9G9B9E5),
            _ => return None,
        };
        (storage.unit() == unit).then_some(storage)
    }
}

impl<'a> Fields<'a> {
    fn of(texture: &'a Texture) -> Self {
        let Shape { width, height, depth, layers, faces, levels } = texture.shape;
        let Orientation { right_to_left, bottom_up, back_to_front } = texture.orientation;
        let FileNotes { array, flipped, missing_levels, storage } = texture.notes;
        Self {
            unit: texture.unit().name().into(),
            shape: [width, height, depth, layers, faces, levels],
            color_space: texture.color_space().map(|tag| tag.name().into()),
            alpha: texture.alpha_mode().name().into(),
            swizzle: texture.encoding.swizzle.to_string(),
            reversed: [right_to_left, bottom_up, back_to_front],
            opaque_black: texture.encoding.opaque_black,
            packed_data: texture.encoding.role == Some(Role::Data),
            may_have_curve: texture.encoding.has_unknown_floats(),
            array,
            flipped,
            missing_levels,
            levels: texture.levels.iter().map(|level| Cow::Borrowed(Bytes::new(level))).collect(),
            role: texture.role().map(|role| role.name().into()),
            is_picture: texture.encoding.is_picture,
            name: texture.name.as_deref().map(Cow::from),
            profile: texture.profile.as_ref().map(|it| Cow::Borrowed(&it.description)),
            storage: storage.and_then(Stored::of),
        }
    }

    fn into_texture(self) -> Result<Texture> {
        let unit = Unit::from_name(&self.unit)?;
        let [width, height, depth, layers, faces, levels] = self.shape;
        let shape = Shape { width, height, depth, layers, faces, levels };
        let levels = self.levels.into_iter().map(|level| level.into_owned().into_vec());
        let [right_to_left, bottom_up, back_to_front] = self.reversed;
        let Self { array, flipped, missing_levels, .. } = self;
        let mut encoding = Encoding::new(unit).with_unknown_floats(self.may_have_curve);
        encoding.swizzle = self.swizzle.parse()?;
        encoding.opaque_black = self.opaque_black && unit.format() == Some(Format::Dxt1);
        let role = self.role.map(|name| name.parse()).transpose()?;
        encoding.role = role.or(self.packed_data.then_some(Role::Data));
        encoding.is_picture = self.is_picture;
        let storage = self.storage.and_then(|it| it.storage(unit));
        let texture = Texture {
            encoding,
            orientation: Orientation { right_to_left, bottom_up, back_to_front },
            profile: self.profile.and_then(|it| Profile::new(it.into_owned())),
            name: self.name.map(|name| name.as_ref().into()),
            notes: FileNotes { array, flipped, missing_levels, storage },
            ..Texture::from_units(unit, shape, levels.collect())?
        };
        let tag = self.color_space.map(|name| name.parse()).transpose()?;
        Ok(texture.tagged(tag, self.alpha.parse()?))
    }
}

/// This is for sending a texture to another process, and needs the `pipeline` feature.
impl Serialize for Texture {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Fields::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Texture {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Fields::deserialize(deserializer)?.into_texture().map_err(D::Error::custom)
    }
}
