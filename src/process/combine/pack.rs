//! Channel packing: joins several textures into one, in which each fills some of the channels.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::common::{Common, Heritage, common_type};
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, Role, TexelType};
use crate::process::encode::encode_textures;
use crate::process::options::{Mips, TextureOptions};
use crate::process::role::Hint;
use crate::texture::{Converter, Memory, Shape, Texture, letters, parse_channels, zeroed};

/// The channels that each part of [`Texture::pack`] fills, from its own first ones.
///
/// It parses from a group of letters for each part, with commas between them. `r,g,b` takes the red
/// channel of three parts. `rgb,a` takes the colour of one part, and the red of another as alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packing {
    /// For each channel of the result, the number of its part and the channel of that part.
    sources: [Option<(u8, u8)>; 4],
}

impl Packing {
    pub(crate) const SYNTAX: &str =
        "the channels that each input fills, such as r,g,b or rgb,a, with none twice";

    /// The number of parts that it takes.
    pub fn parts(self) -> usize {
        self.sources.iter().flatten().map(|&(part, _)| usize::from(part) + 1).max().unwrap_or(0)
    }

    /// The channels of the result that a part fills, in the order of its own.
    fn filled_by(self, part: usize) -> Vec<u8> {
        let find = |own| self.sources.iter().position(|&it| it == Some((part as u8, own)));
        (0..4).map_while(find).map(|channel| channel as u8).collect()
    }
}

impl fmt::Display for Packing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups: Vec<_> = (0..self.parts()).map(|part| letters(self.filled_by(part))).collect();
        f.pad(&groups.join(","))
    }
}

impl FromStr for Packing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let invalid = || Error::invalid_value("packing", text, Self::SYNTAX);
        let mut sources = [None; 4];
        for (part, group) in (0..).zip(text.split(',')) {
            for (own, channel) in (0..).zip(parse_channels(group).ok_or_else(invalid)?) {
                if sources[usize::from(channel)].replace((part, own)).is_some() {
                    return Err(invalid());
                }
            }
        }
        Ok(Self { sources })
    }
}

impl Texture {
    /// Packs channels of several textures into one, whose texels have the narrowest type that holds
    /// those of all parts. A colour channel that no part fills is 0, and alpha that none fills is
    /// 1.
    ///
    /// If one part fills red, green and blue, the result has that part's colour space. Otherwise
    /// the channels are separate data, and it is tagged linear. Only levels that all parts have are
    /// kept. Parts that differ in size are resized to the largest, and give one level.
    ///
    /// ```
    /// use dxtc::Texture;
    ///
    /// let grey = |value| Texture::from_rgba(vec![value, value, value, 255], 1, 1);
    /// let orm = Texture::pack("r,g,b".parse()?, [grey(10)?, grey(20)?, grey(30)?])?;
    /// assert_eq!(orm.level(0)?, [10, 20, 30, 255]);
    /// # Ok::<(), dxtc::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::PartMismatch`], with its index, for a part that differs from the first in its
    /// layers, faces or slices; [`Error::InvalidShape`] if the packing takes another number of parts.
    pub fn pack(packing: Packing, parts: impl IntoIterator<Item = Self>) -> Result<Self> {
        let parts: Vec<_> = parts.into_iter().collect();
        let shape = common_shape(packing, &parts)?;
        let texel_type = common_type(&parts);
        let levels =
            (0..shape.levels).map(|level| zeroed(shape.level_len(texel_type, level).into()));
        let mut packed = Self::from_texels(texel_type, shape, levels.collect::<Result<_>>()?)?;
        packed.notes.array = parts[0].notes.array;
        let [red, green, blue, alpha] =
            packing.sources.map(|it| it.map(|(part, _)| usize::from(part)));
        let color_part = red.filter(|_| [green, blue] == [red; 2]);
        let is_data =
            |number: usize| parts[number].name.as_deref().is_some_and(Hint::rules_out_opacity);
        // Three masks or more are not a picture with its opacity.
        let has_data_alpha =
            alpha.is_some_and(|it| is_data(it) || color_part.is_none() && parts.len() > 2);
        let alpha_mode = if has_data_alpha { AlphaMode::Data } else { AlphaMode::Straight };
        let mut converts = true;
        if let Some(number) = color_part {
            let tag = if texel_type.is_float() {
                Some(ColorSpace::Linear)
            } else {
                parts[number].encoding.stated()
            };
            // A profile holds only while its channels and its values stay as they are.
            let mut heritage = Heritage::of(&parts[number..=number]);
            converts = packing.filled_by(number)[..3] != [0, 1, 2]
                || parts[number].texel_type.is_float() != texel_type.is_float();
            heritage.profile.take_if(|_| converts);
            packed = heritage.give(packed, (tag, alpha_mode));
        } else {
            packed = packed.tagged(Some(ColorSpace::Linear), alpha_mode);
            packed.encoding.role = Some(Role::Data);
        }
        let resize = |(number, part)| resized(part, shape, color_part == Some(number));
        let parts = parts.into_iter().enumerate().map(resize).collect::<Result<Vec<_>>>()?;

        let mut black = vec![0; texel_type.bytes()];
        let writer = Converter::new(TexelType::Rgba32Float, texel_type, false);
        writer.fill(bytemuck::bytes_of(&[0.0_f32, 0.0, 0.0, 1.0]), &mut black);
        for (level, bytes) in (0..).zip(packed.levels.iter_mut().map(Memory::to_mut)) {
            let parts = parts.iter().enumerate().map(|(number, part)| {
                let is_light = color_part == Some(number);
                let common = Common {
                    texel_type,
                    is_light,
                    is_premultiplied: false,
                    converts: converts && is_light,
                };
                Ok((common.texels(part, level)?, packing.filled_by(number)))
            });
            match texel_type.bytes() / 4 {
                1 => fill_channels::<1>(bytes, &black, parts),
                2 => fill_channels::<2>(bytes, &black, parts),
                _ => fill_channels::<4>(bytes, &black, parts),
            }?;
        }
        Ok(packed)
    }
}

/// Fills texels whose channels have `N` bytes with `black`, and then with the first channels of
/// each part. A part comes with the channels that it fills.
fn fill_channels<'a, const N: usize>(
    rgba: &mut [u8],
    black: &[u8],
    parts: impl Iterator<Item = Result<(Cow<'a, [u8]>, Vec<u8>)>>,
) -> Result<()> {
    let texels = rgba.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0;
    texels.fill(black.as_chunks().0.as_chunks().0[0]);
    for part in parts {
        let (rgba, channels) = part?;
        for (own, channel) in channels.into_iter().enumerate() {
            for (to, from) in texels.iter_mut().zip(rgba.as_chunks().0.as_chunks::<4>().0) {
                to[usize::from(channel)] = from[own];
            }
        }
    }
    Ok(())
}

/// Checks that the parts fit the packing and each other, and returns the shape of the result.
fn common_shape(packing: Packing, parts: &[Texture]) -> Result<Shape> {
    if parts.len() != packing.parts() {
        let (wanted, given) = (packing.parts(), parts.len());
        let reason = format!("the packing {packing} takes {wanted} parts, but {given} were given");
        return Err(Error::InvalidShape { reason });
    }
    let first = parts[0].shape;
    let counts = |shape: Shape| (shape.layers, shape.faces, shape.depth);
    if let Some(index) = parts.iter().position(|part| counts(part.shape) != counts(first)) {
        let reason = "differs from the first in its layers, faces or slices".to_owned();
        return Err(Error::PartMismatch { whole: "pack", index, reason });
    }
    let shapes = || parts.iter().map(Texture::shape);
    let largest =
        shapes().fold(first, |best, it| if it.texels() > best.texels() { it } else { best });
    let levels = shapes().map(|it| if it.level(0) == largest.level(0) { it.levels } else { 1 });
    Ok(Shape { levels: levels.fold(largest.levels, u32::min), ..largest })
}

/// A part at the size of the pack. It is filtered as data, unless it fills the colour.
fn resized(part: Texture, shape: Shape, is_color: bool) -> Result<Texture> {
    if part.shape.level(0) == shape.level(0) {
        return Ok(part);
    }
    let options = TextureOptions::default()
        .uncompressed_as(Some(part.value_type()))
        .size(Some(shape.level_size(0)))
        .mips(Mips::Count(1))
        .role((!is_color).then_some(Role::Data))
        .ignore_profile(true);
    let resized = encode_textures(&Codec::cpu(), vec![&part], &options)?.remove(0);
    Ok(Texture { profile: part.profile, ..resized })
}
