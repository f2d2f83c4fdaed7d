//! Joins several textures into a cube, an array or a volume.

use super::common::{Common, Heritage, common_type, is_premultiplied_float};
use super::unfold;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace};
use crate::texture::{Shape, Texture};

impl Texture {
    /// A cube from six square images, in the order +X, −X, +Y, −Y, +Z, −Z.
    ///
    /// One image may hold them all: as a strip of 6:1 or 1:6 in that order, or as a cross of 4:3 or
    /// 3:4. A cross has +Z where its arms meet, +X to the right of that and +Y above. −Z is at the
    /// far end, and upside down if that is the bottom. One cube stays as it is.
    ///
    /// Here as in [`array`](Self::array) and [`volume`](Self::volume), parts that differ in
    /// format, alpha mode, profile, swizzle or orientation are decoded to the narrowest type of
    /// texel that holds them all, and only levels that all have are kept. Among floats, sRGB colour
    /// becomes linear light. Alpha becomes straight, unless a float part is premultiplied.
    ///
    /// # Errors
    /// [`Error::PartMismatch`], with its index, for a face that is not one square image of the
    /// first one's size; [`Error::InvalidShape`] if there are not six faces.
    pub fn cube(faces: impl IntoIterator<Item = Self>) -> Result<Self> {
        let faces = match <[Self; 1]>::try_from(Vec::from_iter(faces)) {
            Ok([cube]) if (cube.shape.faces, cube.shape.layers) == (6, 1) => return Ok(cube),
            Ok([image]) if image.shape.images(0) == 1 => unfold::faces(&image)?,
            Ok(one) => one.into(),
            Err(faces) => faces,
        };
        let faces = collect("cube", faces, false)?;
        let first @ Shape { width, height, .. } = faces[0].shape;
        if faces.len() != 6 {
            let reason = format!("a cube has 6 faces, but {} were given", faces.len());
            return Err(Error::InvalidShape { reason });
        }
        if width != height {
            let reason = format!("is {width}x{height}, but a face must be square");
            return Err(Error::PartMismatch { whole: "cube", index: 0, reason });
        }
        join(Shape { faces: 6, ..first }, faces)
    }

    /// An array of images or of cubes, in the order given. A part that is an array itself adds
    /// all its layers.
    ///
    /// # Errors
    /// [`Error::PartMismatch`], with its index, for a part that differs from the first in size or
    /// faces, or is a volume; [`Error::InvalidShape`] if there is none.
    pub fn array(layers: impl IntoIterator<Item = Self>) -> Result<Self> {
        let parts = collect("array", layers, true)?;
        let layers = parts.iter().map(|part| part.shape.layers).fold(0, u32::saturating_add);
        let mut array = join(Shape { layers, ..parts[0].shape }, parts)?;
        array.notes.array = true;
        Ok(array)
    }

    /// A volume from its slices, front first. It has one level, since the slices' own mips are
    /// not those of a volume.
    ///
    /// # Errors
    /// [`Error::PartMismatch`], with its index, for a slice that is not one image of the first
    /// one's size; [`Error::InvalidShape`] if there is none.
    pub fn volume(slices: impl IntoIterator<Item = Self>) -> Result<Self> {
        let slices = collect("volume", slices, false)?;
        let depth = slices.len().try_into().unwrap_or(u32::MAX);
        join(Shape { depth, levels: 1, ..slices[0].shape }, slices)
    }

    /// A volume from one image that holds its square slices side by side, or one below the other.
    /// Any other image is the only slice.
    ///
    /// # Errors
    /// As for [`volume`](Self::volume).
    pub fn volume_from_strip(strip: Self) -> Result<Self> {
        Self::volume(unfold::slices(&strip)?.unwrap_or_else(|| vec![strip]))
    }
}

/// Collects the parts, and checks that there is at least one and that their shapes agree. A part
/// may hold several images only if `nested` is set.
fn collect(
    whole: &'static str,
    parts: impl IntoIterator<Item = Texture>,
    nested: bool,
) -> Result<Vec<Texture>> {
    let parts: Vec<_> = parts.into_iter().collect();
    let Some(first) = parts.first().map(Texture::shape) else {
        return Err(Error::InvalidShape { reason: format!("the {whole} has no images") });
    };
    for (index, part) in parts.iter().enumerate() {
        let Shape { depth, faces, .. } = part.shape;
        let reason = if let Some(reason) = part.shape.size_difference(first) {
            reason
        } else if depth > 1 || !nested && part.shape.images(0) > 1 {
            format!("holds {} images itself", part.shape.images(0))
        } else if faces != first.faces {
            format!("has {faces} faces, but the first has {}", first.faces)
        } else {
            continue;
        };
        return Err(Error::PartMismatch { whole, index, reason });
    }
    Ok(parts)
}

fn join(mut shape: Shape, parts: Vec<Texture>) -> Result<Texture> {
    shape.levels = parts.iter().map(|part| part.shape.levels).fold(shape.levels, u32::min);
    shape.check()?;
    let meaning = |part: &Texture| {
        (part.unit(), part.encoding.alpha, part.encoding.swizzle, part.orientation)
    };
    let (own_unit, alpha_mode, swizzle, orientation) = meaning(&parts[0]);
    let alike = |part: &Texture| {
        meaning(part) == meaning(&parts[0])
            && part.profile == parts[0].profile
            && !part.encoding.opaque_black
    };
    // The faces of a cube have a fixed orientation.
    let mixed = !parts.iter().all(alike) || shape.faces > 1 && !orientation.is_upright();
    let (mut heritage, own_storage) = (Heritage::of(&parts), parts[0].notes.storage);
    let own_storage =
        own_storage.filter(|_| !mixed && parts.iter().all(|it| it.notes.storage == own_storage));
    heritage.profile.take_if(|_| mixed);
    let is_premultiplied = parts.iter().any(is_premultiplied_float);
    let common = Common {
        texel_type: common_type(&parts),
        is_light: true,
        is_premultiplied,
        converts: true,
    };
    let unit = if mixed { common.texel_type.into() } else { own_unit };
    let tag = |part: &Texture| if mixed { part.encoding.stated() } else { part.color_space() };
    let color_space = tag(&parts[0]).filter(|&first| parts.iter().all(|it| tag(it) == Some(first)));
    let color_space =
        (mixed && unit.texel_type().is_float()).then_some(ColorSpace::Linear).or(color_space);
    let flipped = shape.faces == 1 && parts.iter().all(|part| part.notes.flipped);

    let mut levels = Vec::new();
    for level in 0..shape.levels {
        let (mut bytes, len) = (Vec::new(), shape.level_len(unit, level));
        bytes
            .try_reserve_exact(len.try_into().unwrap_or(usize::MAX))
            .map_err(|_| Error::OutOfMemory { bytes: len.into() })?;
        levels.push(bytes);
    }
    // Each part is freed once it is copied, so memory peaks at the result plus one part.
    for part in parts {
        for (level, bytes) in (0..).zip(&mut levels) {
            if mixed {
                bytes.extend_from_slice(&common.texels(&part, level)?);
            } else {
                bytes.extend_from_slice(part.level(level)?);
            }
        }
    }
    let mut joined = Texture::from_units(unit, shape, levels)?;
    (joined.notes.flipped, joined.notes.storage) = (flipped, own_storage);
    if !mixed {
        (joined.encoding.swizzle, joined.orientation) = (swizzle, orientation);
    }
    let common_alpha =
        if is_premultiplied { AlphaMode::Premultiplied } else { AlphaMode::Straight };
    Ok(heritage.give(joined, (color_space, if mixed { common_alpha } else { alpha_mode })))
}
