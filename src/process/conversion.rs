//! Resolves [`TextureOptions`] against one source: the format and shape of the result, what the
//! texels mean on the way there, and which levels can simply be copied.

use std::ops::Range;

use super::choose::{choose_unit, is_opaque};
use super::cutout::drops_alpha;
use super::decode::{Decoding, is_unmarked_dxt5nm};
use super::meaning::{Signs, choose_alpha_mode, choose_color_space, ignores_alpha};
use super::options::{FormatRule, TextureOptions};
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, AlphaStorage, ColorSpace, Format, Options, TexelType};
use crate::texture::{FileNotes, Orientation, Shape, Swizzle, Texture, Unit};

/// The decisions about how one source becomes a texture.
pub(super) struct Conversion<'a> {
    pub source: &'a Texture,
    pub options: &'a TextureOptions,
    /// The result's format, or `None` for texels.
    pub format: Option<Format>,
    /// The type of every level's texels, before any are encoded.
    pub texel_type: TexelType,
    /// The result's shape.
    pub shape: Shape,
    /// The base level before any padding.
    pub unpadded: Shape,
    /// The source's levels that serve as the result's first ones. It is empty if the source is
    /// resized or projected.
    pub reused_levels: Range<u32>,
    /// How many of those are copied as they are stored.
    pub copied_levels: u32,
    /// How the source's texels are read, and what they then mean.
    pub decoding: Decoding,
    pub alpha_mode: AlphaMode,
    pub color_space: ColorSpace,
    pub signs: Signs,
    pub normal_map: bool,
    /// Whether premultiplication, past or to come, is in linear light rather than on stored values.
    pub multiplied_in_linear: bool,
    /// The axes along which the source's images are mirrored.
    pub mirroring: Orientation,
    /// Whether the result holds the source's stored channels, and so inherits its `KTXswizzle`.
    keeps_stored_channels: bool,
    /// Whether the result is opaque DXT1, because the source's alpha is no cut-out.
    drops_alpha: bool,
}

impl<'a> Conversion<'a> {
    pub fn new(codec: &Codec, source: &'a Texture, options: &'a TextureOptions) -> Result<Self> {
        options.check()?;
        options.check_panorama(source.shape)?;
        let (shape, unpadded) = (options.final_shape(source), options.resized(source.shape));
        shape.check()?;
        let is_unmarked = options.normal_map && is_unmarked_dxt5nm(source)?;
        let own_format = if is_unmarked { Some(Format::Dxt5nm) } else { source.format };
        let unit = choose_unit(codec, source, own_format, options)?;
        let format = unit.format();
        let same_format = options.format_rule == FormatRule::Keep
            || format.is_some() && format == source.format && !is_unmarked;

        let content = format.map(|format| format.info().content);
        let normal_map = options.normal_map || content.is_some_and(|it| it.is_swizzled_normal());
        let alpha_mode = choose_alpha_mode(source, unit, same_format, options)?;
        let stays_multiplied =
            source.alpha_mode == AlphaMode::Premultiplied && alpha_mode != AlphaMode::Straight;

        let color_space = choose_color_space(source, unit, normal_map, options);
        let goes_by_tag = stays_multiplied && !source.texel_type.is_float();
        let multiplied_in_linear = color_space == ColorSpace::Srgb
            && if goes_by_tag { source.straight_color_space() } else { options.color_space }
                .is_some();

        // Alpha that is dropped must not weight the colour of the mips, just as data does not.
        let drops_alpha = drops_alpha(codec, source, options)?;
        let is_unused = drops_alpha && alpha_mode == AlphaMode::Straight;
        let alpha_mode = if is_unused { AlphaMode::Data } else { alpha_mode };

        let mut conversion = Self {
            source,
            options,
            format,
            texel_type: unit.texel_type(),
            shape,
            unpadded,
            reused_levels: find_reused_levels(source.shape, shape, unpadded, options),
            copied_levels: 0,
            decoding: match () {
                () if normal_map && source.value_type() != TexelType::Rgba8 => Decoding::NormalMap,
                () if stays_multiplied => Decoding::Sampled,
                () if normal_map => Decoding::NormalMap,
                () => Decoding::Straight,
            },
            alpha_mode,
            color_space,
            signs: Signs::new(codec, source, unit, normal_map)?,
            normal_map,
            multiplied_in_linear,
            mirroring: mirroring(source.orientation, options),
            keeps_stored_channels: false,
            drops_alpha,
        };
        if same_format && !options.edits_channels() {
            conversion.copy_what_is_unchanged(codec)?;
        }
        Ok(conversion)
    }

    /// Decides what to copy from a source that is in the result's format. A level is copied only
    /// if it then means the same as the levels that are encoded anew.
    fn copy_what_is_unchanged(&mut self, codec: &Codec) -> Result<()> {
        let (source, options) = (self.source, self.options);
        let alpha = self.format.map(|format| format.info().alpha);
        // DXT1 has no colour under a transparent texel, so bleeding would not change it.
        let has_hidden_color =
            !matches!(alpha, Some(AlphaStorage::None | AlphaStorage::PunchThrough));
        // With RDO no level is copied, since its purpose is blocks that pack smaller.
        let changes = !self.mirroring.is_upright()
            || options.optimizes(self.format)
            || self.bleeds() && has_hidden_color && !is_opaque(codec, source, options)?;
        let unchanged = if changes { 0 } else { self.reused_levels.len() as u32 };

        // Only KTX2 can say that blocks are swizzled or have opaque black. It says so of all
        // levels.
        let is_whole_copy = unchanged == self.shape.levels
            && self.format.is_some()
            && !options.for_dds
            && (options.format_rule == FormatRule::Keep || !source.opaque_black);
        // BC4 and BC5 could not hold the swizzled channels.
        let has_few_channels = self.format.is_some_and(|format| format.info().channels < 3);
        self.keeps_stored_channels = is_whole_copy || has_few_channels;
        if has_few_channels {
            self.decoding = Decoding::Raw;
        }
        let is_plain = source.swizzle == Swizzle::IDENTITY && !source.opaque_black;
        self.copied_levels = if is_plain || self.keeps_stored_channels { unchanged } else { 0 };
        Ok(())
    }

    /// Whether transparent texels get new colour. Premultiplied colour must stay black there,
    /// unless the result has no alpha. Alpha that is data makes nothing transparent.
    pub fn bleeds(&self) -> bool {
        let is_data = self.options.takes_alpha_as_data(self.source);
        self.options.bleed
            && (self.alpha_mode == AlphaMode::Straight
                || ignores_alpha(self.source, self.format) && !is_data)
    }

    /// Whether the levels are multiplied by alpha before the encoder sees them.
    pub fn premultiplies_first(&self) -> bool {
        self.multiplied_in_linear
            && self.format.is_some_and(Format::is_premultiplied)
            && self.alpha_mode == AlphaMode::Straight
    }

    /// The options for the encoder, or `None` if the result is texels.
    pub fn block_options(&self) -> Option<Options> {
        let mode =
            if self.premultiplies_first() { AlphaMode::Premultiplied } else { self.alpha_mode };
        // The alpha of a normal map often holds gloss, so it says nothing of which normals matter.
        let weight_by_alpha = self.options.blocks.weight_by_alpha && !self.normal_map;
        let blocks = self.options.blocks.alpha_mode(mode).weight_by_alpha(weight_by_alpha);
        let blocks = if self.drops_alpha { blocks.alpha_cutoff(0) } else { blocks };
        self.format.map(|format| Options { format, ..blocks })
    }

    /// Makes the result from its levels, which are blocks of `format` or, for `None`, texels.
    pub fn texture(&self, format: Option<Format>, levels: Vec<Vec<u8>>) -> Result<Texture> {
        let (source, options) = (self.source, self.options);
        let mut texture =
            Texture::from_units(Unit::new(format, self.texel_type), self.shape, levels)?;
        // Alpha that only counted as data, because it is dropped, is not tagged so.
        let is_dropped = self.alpha_mode == AlphaMode::Data && !options.takes_alpha_as_data(source);
        if !ignores_alpha(source, self.format) && self.settling().is_none() && !is_dropped {
            texture = texture.with_alpha_mode(self.alpha_mode);
        }
        texture.is_packed_data = source.is_packed_data;
        // The texels of four-channel blocks are swizzled as they are decoded.
        if self.keeps_stored_channels && (format.is_some() || self.decoding == Decoding::Raw) {
            (texture.swizzle, texture.opaque_black) = (source.swizzle, source.opaque_black);
        }
        if !options.fixes_orientation() {
            let back_to_front = source.orientation.back_to_front && self.shape.depth > 1;
            texture.orientation = Orientation { back_to_front, ..source.orientation };
        }
        texture.notes = FileNotes {
            array: source.notes.array,
            flipped: (source.notes.flipped && options.panorama.is_none())
                != options.flip_vertically,
            missing_levels: 0,
        };
        // An sRGB tag would tell readers that the multiplication was done in linear light.
        let multiplied_as_stored =
            texture.alpha_mode == AlphaMode::Premultiplied && !self.multiplied_in_linear;
        let tag = if multiplied_as_stored { ColorSpace::Linear } else { self.color_space };
        Ok(texture.with_color_space(tag))
    }
}

/// Whether a source's alpha is left out of its result, though nobody chose a format without alpha.
#[cfg(feature = "pipeline")]
pub(crate) fn loses_alpha_unasked(source: &Texture, options: &TextureOptions) -> Result<bool> {
    let codec = &Codec::cpu();
    if options.format_rule == FormatRule::Given || !source.holds_light() {
        return drops_alpha(codec, source, options);
    }
    let format = choose_unit(codec, source, None, options)?.format();
    let is_bc6h = format.is_some_and(|format| format.texel_type().is_float());
    Ok(is_bc6h && !is_opaque(codec, source, options)?)
}

/// The source's order of texels is kept, unless the options call for a certain order.
fn mirroring(source: Orientation, options: &TextureOptions) -> Orientation {
    if options.panorama.is_some() {
        // The panorama is turned upright before it is projected.
        Orientation { bottom_up: options.flip_vertically, ..Orientation::default() }
    } else if options.fixes_orientation() {
        Orientation { bottom_up: source.bottom_up != options.flip_vertically, ..source }
    } else {
        Orientation::default()
    }
}

fn find_reused_levels(
    own: Shape,
    shape: Shape,
    unpadded: Shape,
    options: &TextureOptions,
) -> Range<u32> {
    let fits = |&level: &u32| own.level(level) == unpadded && unpadded == shape.level(0);
    let Some(first) = (0..own.levels).find(fits) else { return 0..0 };
    // Keeping coverage needs mips that are filtered from the base, so the source's are not reused.
    let wanted = if options.keep_coverage.is_some() { 1 } else { shape.levels };
    first..own.levels.min(first + wanted)
}
