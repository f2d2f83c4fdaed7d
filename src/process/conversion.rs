//! Resolves [`TextureOptions`] against one source: the format and shape of the result, and what
//! the texels mean on the way there.

use rayon::prelude::*;

use super::decode::Decoding;
use super::options::{BlockFit, Mips, TextureOptions};
use crate::codec::Codec;
use crate::error::Result;
use crate::format::dxt::palette::has_transparent_texels;
use crate::format::{AlphaMode, ColorSpace, Format, Options};
use crate::texture::{Shape, Texture};

/// The decisions about how one source becomes a texture.
pub(super) struct Conversion<'a> {
    pub source: &'a Texture,
    pub options: &'a TextureOptions,
    /// The result's shape.
    pub shape: Shape,
    /// The base level before any padding.
    pub unpadded: Shape,
    /// The source's levels that serve as the result's first ones. It is empty if the source is
    /// resized.
    pub reused_levels: std::ops::Range<u32>,
    /// How the source's texels are read, and what they then mean.
    pub decoding: Decoding,
    pub alpha_mode: AlphaMode,
    pub color_space: ColorSpace,
    pub normal_map: bool,
    /// Whether premultiplication, past or to come, is in linear light rather than on stored values.
    pub multiplied_in_linear: bool,
    pub format: Format,
}

impl<'a> Conversion<'a> {
    pub fn new(codec: &Codec, source: &'a Texture, options: &'a TextureOptions) -> Result<Self> {
        options.check()?;
        let format = match options.auto_format {
            false => options.blocks.format,
            true if options.normal_map => Format::Bc5,
            true if is_opaque(codec, source)? => Format::Dxt1,
            true => Format::Dxt5,
        };
        let normal_map = options.normal_map || format.info().content.is_swizzled_normal();
        let alpha_mode = match (options.blocks.alpha_mode, source.alpha_mode) {
            (AlphaMode::Straight, AlphaMode::Premultiplied)
                if !format.is_premultiplied() && source.format != Some(format) =>
            {
                AlphaMode::Straight
            }
            (AlphaMode::Straight, own) => own,
            (asked, _) => asked,
        };
        let stays_multiplied =
            source.alpha_mode == AlphaMode::Premultiplied && alpha_mode != AlphaMode::Straight;
        let decoding = match () {
            () if stays_multiplied => Decoding::Raw,
            () if normal_map => Decoding::NormalMap,
            () => Decoding::Straight,
        };

        let by_format =
            if format.info().content.is_color() { ColorSpace::Srgb } else { ColorSpace::Linear };
        // Colour that was premultiplied on its stored values is always tagged linear, so in that
        // case the tag says nothing about the colour.
        let tag = source.color_space.filter(|&tag| {
            tag == ColorSpace::Srgb || source.alpha_mode != AlphaMode::Premultiplied
        });
        let color_space = match normal_map {
            true => ColorSpace::Linear,
            false => options.color_space.or(tag).unwrap_or(by_format),
        };
        let multiplied_in_linear = color_space == ColorSpace::Srgb
            && if stays_multiplied { tag.is_some() } else { options.color_space.is_some() };

        let (shape, unpadded) = shapes(source, options);
        Ok(Self {
            source,
            options,
            shape,
            unpadded,
            reused_levels: find_reused_levels(source.shape, shape, unpadded, options),
            decoding,
            alpha_mode,
            color_space,
            normal_map,
            multiplied_in_linear,
            format,
        })
    }

    /// Whether the levels are multiplied by alpha before the encoder sees them.
    pub fn premultiplies_first(&self) -> bool {
        self.multiplied_in_linear
            && self.format.is_premultiplied()
            && self.alpha_mode == AlphaMode::Straight
    }

    pub fn block_options(&self) -> Options {
        let mode =
            if self.premultiplies_first() { AlphaMode::Premultiplied } else { self.alpha_mode };
        Options { format: self.format, ..self.options.blocks }.alpha_mode(mode)
    }

    /// How many of the first levels are copied from the source's own blocks.
    pub fn copied_levels(&self) -> u32 {
        let same = self.source.format == Some(self.format) && !self.source.opaque_black;
        if same && !self.options.flip_vertically { self.reused_levels.len() as u32 } else { 0 }
    }

    /// Makes the result from its levels, which are blocks of `format` or, for `None`, RGBA8.
    pub fn texture(&self, format: Option<Format>, levels: Vec<Vec<u8>>) -> Result<Texture> {
        let texture = Texture::from_levels(format, self.shape, levels)?;
        let texture = texture.with_alpha_mode(self.alpha_mode);
        // An sRGB tag would tell readers that the multiplication was done in linear light.
        let multiplied_as_stored =
            texture.alpha_mode == AlphaMode::Premultiplied && !self.multiplied_in_linear;
        let tag = if multiplied_as_stored { ColorSpace::Linear } else { self.color_space };
        Ok(texture.with_color_space(tag))
    }
}

fn is_opaque(codec: &Codec, source: &Texture) -> Result<bool> {
    for level in 0..source.shape.levels {
        let opaque = if source.format == Some(Format::Dxt1) {
            source.opaque_black || !has_transparent_texels(source.level(level)?)
        } else {
            codec.texels(source, level, Decoding::Straight)?.par_chunks(1 << 16).all(|part| {
                let texels = part.as_chunks().0.iter();
                texels.fold(u32::MAX, |all, &texel| all & u32::from_le_bytes(texel)) >> 24 == 255
            })
        };
        if !opaque {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The result's shape, and its base level before padding.
fn shapes(source: &Texture, options: &TextureOptions) -> (Shape, Shape) {
    let own = source.shape;
    let longest = own.width.max(own.height).max(own.depth);
    let aligns = options.block_fit != BlockFit::Keep;
    // The size will be rounded up to a multiple of 4, so the cap is rounded down to one.
    let cap = options.max_size.map_or(longest, |size| if aligns { size & !3 } else { size });
    let [width, height, depth] = [own.width, own.height, own.depth].map(|side| {
        (u64::from(side) * u64::from(cap.min(longest)) / u64::from(longest)).max(1) as u32
    });
    let capped = Shape { width, height, depth, levels: 1, ..own };
    let [width, height] = [width, height].map(|s| if aligns { s.next_multiple_of(4) } else { s });
    let base = Shape { width, height, ..capped };

    let has_mips = own.levels > 1;
    let levels = match options.mips {
        Some(Mips::Count(count)) => count,
        None if (has_mips || source.format.is_some()) && own.levels < own.full_levels() => {
            own.levels
        }
        _ => u32::MAX,
    };
    let shape = Shape { levels: levels.min(base.full_levels()), ..base };
    (shape, if options.block_fit == BlockFit::Pad { capped } else { base })
}

fn find_reused_levels(
    own: Shape,
    shape: Shape,
    unpadded: Shape,
    options: &TextureOptions,
) -> std::ops::Range<u32> {
    let fits = |&level: &u32| own.level(level) == unpadded && unpadded == shape.level(0);
    let Some(first) = (0..own.levels).find(fits) else { return 0..0 };
    // Keeping coverage needs mips that are filtered from the base, so the source's are not reused.
    let wanted = if options.keep_coverage.is_some() { 1 } else { shape.levels };
    first..own.levels.min(first + wanted)
}
