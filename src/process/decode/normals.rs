//! Finds how a normal map is stored, which no file says. The first image decides for the whole
//! texture, so that every level is read in the same way.

use crate::codec::Codec;
use crate::error::Result;
use crate::format::{Format, TexelType};
use crate::process::steps::Values;
use crate::texture::{Bands, Swizzle, Texture};

#[derive(Clone, Copy)]
pub(super) struct Normals {
    pub are_signed: bool,
    pub omit_z: bool,
}

/// `first` gives the sampled values of the first image.
///
/// Floats are stored either from −1 to 1 or from 0 to 1. They are signed if they are clearly
/// negative anywhere, or if more vectors have unit length that way.
pub(super) fn survey<'a>(
    texture: &Texture,
    first: impl FnOnce() -> Result<Values<'a>>,
) -> Result<Normals> {
    let channels = match texture.format {
        // UASTC has its two-channel layouts as swizzles, which its conversion to ASTC keeps.
        Some(Format::Uastc | Format::Astc4x4)
            if [Swizzle::RED_GREEN, Swizzle::GREEN_FROM_ALPHA]
                .contains(&texture.encoding.swizzle) =>
        {
            2
        }
        format => format.map_or(4, |format| format.info().channels),
    };
    let are_signed = texture.unit().is_signed();
    if channels <= 2 || texture.texel_type == TexelType::Rgba8 {
        return Ok(Normals { are_signed, omit_z: channels == 2 });
    }
    let [with_z, negative, unit_if_signed, unit_if_biased] = first()?.sum(|[x, y, z, _]| {
        let miss = |[x, y, z]: [f32; 3]| (x * x + y * y + z * z - 1.0).abs();
        let [signed, biased] = [[x, y, z], [x, y, z].map(|it| 2.0 * it - 1.0)].map(miss);
        let is_negative = [x, y, z].iter().any(|it| (-2.0..-0.125).contains(it));
        [z != 0.0, is_negative, signed < biased, biased < signed].map(u64::from)
    });
    let seems_signed = negative > 0 || unit_if_signed > unit_if_biased;
    Ok(Normals {
        are_signed: are_signed || texture.texel_type.is_float() && seems_signed,
        omit_z: with_z == 0,
    })
}

/// Whether a normal map is DXT5nm in a file that says plain DXT5. Its red is then all 0 or all 255.
pub(in crate::process) fn is_unmarked_dxt5nm(texture: &Texture) -> Result<bool> {
    const BAND_TEXELS: u32 = 1 << 14;
    if texture.format != Some(Format::Dxt5) || texture.encoding.swizzle != Swizzle::IDENTITY {
        return Ok(false);
    }
    let (width, height) = texture.shape.level_size(0);
    let bands = Bands::new((width, height), BAND_TEXELS, Format::Dxt5.footprint().height);
    let band_blocks = texture.image(0, 0)?.chunks(bands.byte_len(Format::Dxt5));
    let mut first_red = None;
    for (rows, blocks) in bands.rows().zip(band_blocks) {
        let rgba = Codec::cpu().decode(Format::Dxt5, blocks, width, rows.len() as u32)?;
        let red = *first_red.get_or_insert(rgba[0]);
        if !matches!(red, 0 | 255) || rgba.iter().step_by(4).any(|&other| other != red) {
            return Ok(false);
        }
    }
    Ok(true)
}
