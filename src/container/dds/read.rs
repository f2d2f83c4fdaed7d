//! Reads DDS. Real writers get sizes and flags wrong, so a field's value is trusted over its flag.

use super::formats::{from_dxgi, from_four_cc};
use super::header::{DX10_END, HEADER_END, caps2, dx10, field, pixel};
use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::container::unpack::Storage;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, Content, Format};
use crate::texture::{Limits, Shape, Texture, zeroed};

/// A header whose images are within the limits and within the file.
pub(in crate::container) struct Header {
    pub info: TextureInfo,
    storage: Storage,
    /// Where the images start.
    start: u64,
}

impl Header {
    pub fn read(input: &mut Input<'_>, limits: &Limits) -> Result<Self> {
        input.need(HEADER_END)?;
        let [_, _, flags, height, width, _, depth, levels, ..] = input.words::<8>(0)?;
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
            Storage::Blocks(from_four_cc(four_cc)?)
        } else {
            masked_storage(pixel_flags, bits, [r, g, b, a])?
        };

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
        let mut header = Self { info, storage, start };
        header.count_levels(levels, flags & field::MIP_COUNT != 0, input.len);
        header.info.shape.check()?;
        header.count_cubes(input.len);
        limits.check(header.info.shape)?;
        input.need(header.end(header.info.shape))?;
        Ok(header)
    }

    /// Where the images would end if the texture had this shape.
    fn end(&self, shape: Shape) -> u64 {
        self.start
            + (0..shape.levels).map(|level| self.storage.level_len(shape, level)).sum::<u64>()
    }

    fn count_levels(&mut self, count: u32, flagged: bool, len: u64) {
        let shape = self.info.shape;
        let single = shape.layers * shape.faces == 1;
        self.info.shape.levels = match count {
            0 => 1,
            // Without its flag the count may be garbage, so it is ignored if it is implausible.
            _ if !flagged && (count > u32::BITS || len == self.end(shape)) => 1,
            // Some writers count levels past 1×1. That is harmless unless another layer follows.
            ..=u32::BITS if single => count.min(shape.full_levels()),
            _ => count,
        };
    }

    /// Some writers give a cube array's size in faces rather than in cubes. This detects that by
    /// the file's length, which then fits a sixth as many cubes and not one more.
    fn count_cubes(&mut self, len: u64) {
        let shape = self.info.shape;
        let cubes = |layers| Shape { layers, ..shape };
        if shape.faces == 6 && shape.layers.is_multiple_of(6) {
            let layers = shape.layers / 6;
            if (self.end(cubes(layers))..self.end(cubes(layers + 1))).contains(&len) {
                self.info.shape = cubes(layers);
            }
        }
    }

    pub fn load(self, input: &mut Input<'_>) -> Result<Texture> {
        let shape = self.info.shape;
        let levels = (0..shape.levels).map(|l| zeroed(shape.level_len(self.info.format, l).into()));
        let mut levels = levels.collect::<Result<Vec<_>>>()?;
        let chains = (shape.layers * shape.faces) as usize;
        input.read_at(self.start, &mut [])?;
        for chain in 0..chains {
            for (level, bytes) in (0..).zip(&mut levels) {
                let len = self.storage.level_len(shape, level) as usize / chains;
                input.stream.read_exact(&mut bytes[chain * len..][..len])?;
            }
        }
        levels.iter_mut().for_each(|bytes| self.storage.unpack(bytes));
        self.info.texture(levels)
    }
}

fn masked_storage(flags: u32, bits: u32, [r, g, b, a]: [u32; 4]) -> Result<Storage> {
    for (flag, name) in
        [(pixel::YUV, "YUV"), (pixel::PALETTE, "palette"), (pixel::SIGNED, "signed")]
    {
        if flags & flag != 0 {
            return Err(Error::unsupported(format!("the {name} pixel format of DDS")));
        }
    }
    if !matches!(bits, 8 | 16 | 24 | 32) {
        return Err(Error::unsupported(format!("a pixel format of {bits} bits")));
    }
    // Colour that is declared without alpha may still have a mask over its padding.
    let declared = flags & (pixel::HAS_ALPHA | pixel::ALPHA_ONLY) != 0;
    let has_alpha = declared || flags & (pixel::RGB | pixel::LUMINANCE) == 0;
    let [g, b] = if flags & pixel::LUMINANCE != 0 { [r, r] } else { [g, b] };
    let masks = [r, g, b, if has_alpha { a } else { 0 }].map(|mask| mask & u32::MAX >> (32 - bits));
    if masks == [0; 4] {
        return Err(Error::corrupt("DDS", "its pixel format has neither a FourCC nor masks"));
    }
    Ok(Storage::texels(bits as usize / 8, masks))
}
