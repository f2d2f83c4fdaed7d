//! Writes DDS, with exactly the flags that apply.

use std::io::Write;

use super::formats::{d3d_format, dxgi_codes, from_four_cc};
use super::header::{MAGIC, caps, caps2, dx10, field, pixel};
use crate::container::unpack::Storage;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, TexelType};
use crate::texture::{Shape, Texture, image_len};

pub(in crate::container) fn write(
    texture: &Texture,
    dx10: bool,
    out: &mut dyn Write,
) -> Result<()> {
    if texture.opaque_black {
        return Err(Error::unsupported("copying BC1 blocks with opaque black texels to DDS"));
    }
    let shape = texture.shape;
    // Only the DX10 header has an sRGB tag. Without it, a reader would not know that the colour
    // was premultiplied in linear light. Nor would it know that wider texels are premultiplied.
    let needs_tag = texture.alpha_mode == AlphaMode::Premultiplied
        && (texture.is_srgb() || texture.texel_type != TexelType::Rgba8);
    let has_no_four_cc = texture.format.is_some_and(|format| format.info().four_ccs.is_empty());
    let dx10 = dx10 || needs_tag || has_no_four_cc || shape.layers > 1;

    let mut words = header(texture, dx10);
    if dx10 {
        words.extend(dx10_header(texture));
    }
    out.write_all(MAGIC)?;
    words.iter().try_for_each(|word| out.write_all(&word.to_le_bytes()))?;

    let chains = (shape.layers * shape.faces) as usize;
    for chain in 0..chains {
        for level in &texture.levels {
            let len = level.len() / chains;
            out.write_all(&level[chain * len..][..len])?;
        }
    }
    Ok(())
}

fn when(condition: bool, bits: u32) -> u32 {
    if condition { bits } else { 0 }
}

fn header(texture: &Texture, dx10: bool) -> Vec<u32> {
    let Shape { width, height, depth, levels, faces, .. } = texture.shape;
    let (mips, volume, cube) = (levels > 1, depth > 1, faces > 1);
    let (size_flag, size) = match texture.format {
        Some(format) => (field::LINEAR_SIZE, image_len(format, (width, height))),
        None => (field::PITCH, image_len(texture.texel_type, (width, 1))),
    };
    // Only the largest image of all, 4 GiB of blocks, overflows the field.
    let size = u32::try_from(size).ok();
    let flags = field::REQUIRED
        | when(size.is_some(), size_flag)
        | when(mips, field::MIP_COUNT)
        | when(volume, field::DEPTH);

    let mut words = vec![124, flags, height, width, size.unwrap_or(0), when(volume, depth), levels];
    words.extend([0; 11]);
    words.extend(pixel_format(texture, dx10));
    words.extend([
        caps::TEXTURE | when(mips || volume || cube, caps::COMPLEX) | when(mips, caps::MIPMAP),
        when(cube, caps2::CUBE | caps2::ALL_FACES) | when(volume, caps2::VOLUME),
    ]);
    words.extend([0; 3]);
    words
}

fn pixel_format(texture: &Texture, dx10: bool) -> [u32; 8] {
    let format = texture.format;
    let legacy = match format {
        Some(format) => format.info().four_ccs.first().copied().map(u32::from_le_bytes),
        None => d3d_format(texture.texel_type),
    };
    let four_cc = match legacy {
        _ if dx10 => dx10::FOUR_CC,
        Some(four_cc) => four_cc,
        None => {
            return [
                32,
                pixel::RGB | pixel::HAS_ALPHA,
                0,
                32,
                0xff,
                0xff00,
                0xff_0000,
                0xff00_0000,
            ];
        }
    };
    // The swizzle is marked only where the FourCC alone would be read as another format.
    let mark = format.and_then(|format| format.info().dds_swizzles.first());
    let mark = mark.filter(|_| from_four_cc(four_cc).ok() != format.map(Storage::Blocks));
    let swizzle = mark.map_or(0, |&mark| u32::from_le_bytes(mark));
    // No format of 16 bits is sRGB, so NVIDIA's flag marks that.
    let is_marked =
        texture.texel_type == TexelType::Rgba16 && texture.color_space == Some(ColorSpace::Srgb);
    [32, pixel::FOUR_CC | when(is_marked, pixel::SRGB), four_cc, swizzle, 0, 0, 0, 0]
}

fn dx10_header(texture: &Texture) -> [u32; 5] {
    let dxgi = texture.format.map_or(dxgi_codes(texture.texel_type), |format| format.info().dxgi);
    let Shape { depth, layers, faces, .. } = texture.shape;
    let alpha = match texture.alpha_mode {
        AlphaMode::Straight => dx10::STRAIGHT,
        AlphaMode::Premultiplied => dx10::PREMULTIPLIED,
        AlphaMode::Data => dx10::CUSTOM,
    };
    [
        dxgi.choose(texture.is_srgb()),
        if depth > 1 { dx10::TEXTURE_3D } else { dx10::TEXTURE_2D },
        when(faces > 1, dx10::CUBE),
        layers,
        alpha,
    ]
}
