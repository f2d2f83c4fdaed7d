//! Options resolved against one source: the format, the shape, and what the texels mean.

use rayon::prelude::*;

use super::{BlockFit, ColorSpace, Decoding, Mips, Shape, Texture, TextureOptions};
use super::{has_clear_texels, holds_color};
use crate::{AlphaMode, Codec, Format, Options, Result};

/// What is to be done with one source.
pub(super) struct Plan<'a> {
    pub source: &'a Texture,
    pub options: &'a TextureOptions,
    /// The result's shape.
    pub shape: Shape,
    /// The base level before any padding.
    pub unpadded: Shape,
    /// The source's levels that serve as the result's first ones. None do once it is resized.
    pub kept: std::ops::Range<u32>,
    /// How the source's texels are read, and what they then mean.
    pub decoding: Decoding,
    pub alpha_mode: AlphaMode,
    pub color_space: ColorSpace,
    pub normal_map: bool,
    /// Premultiplied colour is, or is to be, multiplied in linear light.
    pub multiplied_light: bool,
    pub format: Format,
}

impl<'a> Plan<'a> {
    pub fn new(codec: &Codec, source: &'a Texture, options: &'a TextureOptions) -> Result<Self> {
        options.check()?;
        let format = match options.auto_format {
            false => options.blocks.format,
            true if options.normal_map => Format::Bc5,
            true if is_opaque(codec, source)? => Format::Dxt1,
            true => Format::Dxt5,
        };
        let normal_map = options.normal_map || matches!(format, Format::Dxt5nm | Format::Rxgb);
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

        let usual = if holds_color(format) { ColorSpace::Srgb } else { ColorSpace::Linear };
        // Colour multiplied on its stored values is tagged linear whatever it is.
        let tag = source.color_space.filter(|&tag| {
            tag == ColorSpace::Srgb || source.alpha_mode != AlphaMode::Premultiplied
        });
        let color_space = match normal_map {
            true => ColorSpace::Linear,
            false => options.color_space.or(tag).unwrap_or(usual),
        };
        let multiplied_light = color_space == ColorSpace::Srgb
            && if stays_multiplied { tag.is_some() } else { options.color_space.is_some() };

        let (shape, unpadded) = shapes(source, options);
        Ok(Self {
            source,
            options,
            shape,
            unpadded,
            kept: kept_levels(source.shape, shape, unpadded, options),
            decoding,
            alpha_mode,
            color_space,
            normal_map,
            multiplied_light,
            format,
        })
    }

    /// Whether the levels are multiplied by alpha before the encoder sees them.
    pub fn multiplies_first(&self) -> bool {
        self.multiplied_light
            && self.format.is_premultiplied()
            && self.alpha_mode == AlphaMode::Straight
    }

    pub fn block_options(&self) -> Options {
        let mode = if self.multiplies_first() { AlphaMode::Premultiplied } else { self.alpha_mode };
        Options { format: self.format, ..self.options.blocks }.alpha_mode(mode)
    }

    /// How many of the first levels are the source's own blocks.
    pub fn copied(&self) -> u32 {
        let same = self.source.format == Some(self.format) && !self.source.clear_is_black;
        if same && !self.options.flip_vertically { self.kept.len() as u32 } else { 0 }
    }

    /// The result, from its levels: blocks, or the texels that they are made from.
    pub fn texture(&self, format: Option<Format>, levels: Vec<Vec<u8>>) -> Result<Texture> {
        let texture = Texture::from_levels(format, self.shape, levels)?;
        let texture = texture.with_alpha_mode(self.alpha_mode);
        let untrue = texture.alpha_mode == AlphaMode::Premultiplied && !self.multiplied_light;
        Ok(texture.with_color_space(if untrue { ColorSpace::Linear } else { self.color_space }))
    }
}

fn is_opaque(codec: &Codec, source: &Texture) -> Result<bool> {
    for level in 0..source.shape.levels {
        let opaque = if source.format == Some(Format::Dxt1) {
            source.clear_is_black || !has_clear_texels(source.level(level)?)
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
    // Rounding the cap down leaves room to round the size up.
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

fn kept_levels(
    own: Shape,
    shape: Shape,
    unpadded: Shape,
    options: &TextureOptions,
) -> std::ops::Range<u32> {
    let fits = |&level: &u32| own.level(level) == unpadded && unpadded == shape.level(0);
    let Some(first) = (0..own.levels).find(fits) else { return 0..0 };
    // Coverage is kept from the base alone, so the source's mips are made again.
    let wanted = if options.keep_coverage.is_some() { 1 } else { shape.levels };
    first..own.levels.min(first + wanted)
}
