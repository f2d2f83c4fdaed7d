//! Reads DDS. Real writers get sizes and flags wrong, so a field's value is trusted over its flag.

use super::header::{DX10_END, HEADER_END, caps2, dx10, field};
use super::layout::Layout;
use super::pixel_format::PixelFormat;
use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::container::source::make_opaque_if_invisible;
use crate::error::{Error, Result};
use crate::format::TexelType;
use crate::texture::{Limits, Shape, Storage, Texture, zeroed};

/// A palette has 256 entries of red, green, blue and alpha.
const PALETTE_LEN: u64 = 1024;

/// A header whose images are within the limits and within the file.
pub(in crate::container) struct Header {
    pub info: TextureInfo,
    pub pixel_format: PixelFormat,
    layout: Layout,
}

impl Header {
    pub fn read(input: &mut Input<'_>, limits: &Limits) -> Result<Self> {
        input.need(HEADER_END)?;
        let [_, _, flags, height, width, size, depth, levels, ..] = input.words::<8>(0)?;
        let is_nvidia = input.words::<1>(68)?[0].to_le_bytes().starts_with(b"NVT");
        let [caps2] = input.words(112)?;
        let pixel_format = PixelFormat::read(input)?;

        let mut info =
            TextureInfo::new(FileKind::Container(Container::Dds), Shape::new(width, height));
        let storage = pixel_format.describe(&mut info, is_nvidia)?;
        let mut cube = caps2 & caps2::CUBE != 0;
        let mut volume = caps2 & caps2::VOLUME != 0 || flags & field::DEPTH != 0;
        if info.dx10 {
            let [_, dimension, misc, layers] = input.words(HEADER_END)?;
            cube |= misc & dx10::CUBE != 0;
            volume |= dimension == dx10::TEXTURE_3D;
            info.shape.layers = layers.max(1);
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

        let palette_len = if pixel_format.has_palette() { PALETTE_LEN } else { 0 };
        let start = if info.dx10 { DX10_END } else { HEADER_END + palette_len };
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
        Ok(Self { info, pixel_format, layout })
    }

    /// Whether a file of ours with this pixel format stores its images in the same way. It would
    /// lack NVIDIA's signature, which changes what some masks mean.
    #[cfg(feature = "pipeline")]
    pub fn is_writable(&self) -> bool {
        let unsigned = self.pixel_format.describe(&mut { self.info }, false);
        unsigned.is_ok_and(|storage| storage == self.layout.storage)
            && !self.pixel_format.has_palette()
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
        if self.pixel_format.has_palette() {
            look_up(input, &mut levels, layout.storage == Storage::RG)?;
        }
        self.info.texture(levels)
    }
}

/// Replaces the index in each texel's red with its colour. If it `has_alpha`, that is in green.
fn look_up(input: &mut Input<'_>, levels: &mut [Vec<u8>], has_alpha: bool) -> Result<()> {
    let mut palette = [[0; 4]; 256];
    input.read_at(HEADER_END, palette.as_flattened_mut())?;
    // Writers that know no alpha leave the fourth byte of every entry 0.
    make_opaque_if_invisible(TexelType::Rgba8, palette.as_flattened_mut());
    for texel in levels.iter_mut().flat_map(|level| level.as_chunks_mut::<4>().0) {
        let [r, g, b, alpha] = palette[usize::from(texel[0])];
        *texel = [r, g, b, if has_alpha { texel[1] } else { alpha }];
    }
    Ok(())
}
