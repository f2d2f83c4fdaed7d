//! Reads DDS. Real writers get sizes and flags wrong, so a field's value is trusted over its flag.

use super::formats::{from_dxgi, from_four_cc};
use super::header::{DX10_END, HEADER_END, caps2, dx10, field, pixel};
use super::layout::Layout;
use super::masks::PixelFormat;
use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, Content, Format, TexelType};
use crate::texture::{Limits, Shape, Texture, zeroed};

/// A header whose images are within the limits and within the file.
pub(in crate::container) struct Header {
    pub info: TextureInfo,
    layout: Layout,
}

impl Header {
    pub fn read(input: &mut Input<'_>, limits: &Limits) -> Result<Self> {
        input.need(HEADER_END)?;
        let [_, _, flags, height, width, size, depth, levels, ..] = input.words::<8>(0)?;
        let [pixel_flags, four_cc, bits, r, g, b, a, _, caps2] = input.words(80)?;

        let mut info =
            TextureInfo::new(FileKind::Container(Container::Dds), Shape::new(width, height));
        let mut cube = caps2 & caps2::CUBE != 0;
        let mut volume = caps2 & caps2::VOLUME != 0 || flags & field::DEPTH != 0;
        let mut alpha_mode = AlphaMode::Straight;
        let has_masks = pixel_flags & (pixel::RGB | pixel::LUMINANCE | pixel::ALPHA_ONLY) != 0;
        let has_code = four_cc != 0 && (pixel_flags & pixel::FOUR_CC != 0 || !has_masks);

        info.dx10 = has_code && four_cc == dx10::FOUR_CC;
        let storage = if info.dx10 {
            let [number, dimension, misc, layers, alpha] = input.words(HEADER_END)?;
            cube |= misc & dx10::CUBE != 0;
            volume |= dimension == dx10::TEXTURE_3D;
            info.shape.layers = layers.max(1);
            alpha_mode = match alpha & 7 {
                dx10::PREMULTIPLIED => AlphaMode::Premultiplied,
                dx10::CUSTOM => AlphaMode::Data,
                _ => AlphaMode::Straight,
            };
            let storage;
            (storage, info.color_space) = from_dxgi(number)?;
            storage
        } else if has_code {
            from_four_cc(four_cc)?
        } else {
            let is_nvidia = input.words::<1>(68)?[0].to_le_bytes().starts_with(b"NVT");
            PixelFormat { flags: pixel_flags, bits, masks: [r, g, b, a], is_nvidia }.storage()?
        };

        info.texel_type = storage.texel_type();
        let marked_normal = pixel_flags & pixel::NORMAL != 0 && !info.dx10;
        info.format = storage.format().map(|format| {
            let swizzled = format.variant(|row| row.dds_swizzles.contains(&bits.to_le_bytes()));
            let normal =
                || format.variant(|row| marked_normal && row.content == Content::SwizzledXy);
            swizzled.or_else(normal).unwrap_or(format)
        });
        if info.format.is_some_and(Format::is_premultiplied) {
            alpha_mode = AlphaMode::Premultiplied;
        }
        info.set_alpha_mode(alpha_mode);
        if pixel_flags & pixel::SRGB != 0
            && info.format.is_none_or(|it| it.info().content.is_color())
        {
            match info.texel_type {
                TexelType::Rgba8 => _ = info.color_space.get_or_insert(ColorSpace::Srgb),
                // DXGI has no sRGB format of 16 bits, so the flag is all that can say so.
                TexelType::Rgba16 => info.color_space = Some(ColorSpace::Srgb),
                _ => {}
            }
        }

        if cube {
            if !info.dx10 && !matches!(caps2 & caps2::ALL_FACES, 0 | caps2::ALL_FACES) {
                return Err(Error::unsupported("a cube with fewer than 6 faces"));
            }
            info.shape.faces = 6;
        } else if volume {
            info.shape.depth = depth.max(1);
        }
        info.shape.check()?;

        let start = if info.dx10 { DX10_END } else { HEADER_END };
        let mut layout = Layout { storage, shape: info.shape, start, row_alignment: 1 };
        layout.count_levels(levels, flags & field::MIP_COUNT != 0, input.len);
        layout.shape.check()?;
        layout.count_cubes(input.len);
        limits.check(layout.shape)?;
        layout.find_padding(size.into(), input.len);

        // A file that ends within its mips still has the levels before that.
        let levels = layout.shape.levels;
        let Some(whole) = (1..=levels).rfind(|&whole| layout.end_of(whole) <= input.len) else {
            return Err(Error::Truncated {
                kind: "DDS",
                expected: layout.end(),
                actual: input.len,
            });
        };
        info.shape = Shape { levels: whole, ..layout.shape };
        (info.missing_levels, info.is_array) = (levels - whole, info.shape.layers > 1);
        Ok(Self { info, layout })
    }

    pub fn load(self, input: &mut Input<'_>) -> Result<Texture> {
        let (shape, layout) = (self.info.shape, self.layout);
        let levels = (0..shape.levels).map(|l| zeroed(shape.level_len(self.info.unit(), l).into()));
        let mut levels = levels.collect::<Result<Vec<_>>>()?;
        for chain in 0..layout.chains() {
            input.read_at(layout.offset(chain, 0), &mut [])?;
            for (level, bytes) in (0..).zip(&mut levels) {
                let len = (layout.storage.level_len(shape, level) / layout.chains()) as usize;
                let (row_len, pitch) = layout.row_lens(level);
                input.read_rows(&mut bytes[chain as usize * len..][..len], row_len, pitch)?;
            }
        }
        levels.iter_mut().for_each(|bytes| layout.storage.unpack(bytes));
        self.info.texture(levels)
    }
}
