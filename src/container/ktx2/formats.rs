//! Looks up the Vulkan formats by which KTX2 names a format. Those of the block formats are in the
//! table of formats, and the others are here.

use super::etc::Etc;
use super::header::{
    MODEL_ETC1, MODEL_ETC1S, MODEL_UASTC, MODEL_UASTC_HDR_4X4, MODEL_UASTC_HDR_6X6, MODEL_XUASTC,
};
use crate::error::{Error, Result};
use crate::format::TexelType::{Rgba16, Rgba16Float, Rgba16Signed, Rgba32Float};
use crate::format::{Codes, ColorSpace, Format};
use crate::texture::{Storage, Texture, Wide};

/// BC1 without alpha, in which the transparent index means opaque black.
pub(super) const BC1_RGB: Codes = Codes::linear(131).srgb(132);

const OTHERS: &[(Storage, Codes)] = &[
    (Storage::Blocks(Format::Dxt1), BC1_RGB),
    (Storage::RGBA, Codes::linear(37).srgb(43)),
    (Storage::BGRA, Codes::linear(44).srgb(50)),
    (Storage::RGB, Codes::linear(23).srgb(29)),
    (Storage::BGR, Codes::linear(30).srgb(36)),
    (Storage::RG, Codes::linear(16).srgb(22)),
    (Storage::R, Codes::linear(9).srgb(15)),
    (Storage::signed_bytes(1), Codes::linear(10)),
    (Storage::signed_bytes(2), Codes::linear(17)),
    (Storage::signed_bytes(3), Codes::linear(24)),
    (Storage::signed_bytes(4), Codes::linear(38)),
    (signed_bgra(3, 0), Codes::linear(31)),
    (signed_bgra(4, 0xff00_0000), Codes::linear(45)),
    (Storage::signed_bytes(4), Codes::linear(52)),
    (Storage::channels(Rgba16, 1), Codes::linear(70)),
    (Storage::channels(Rgba16, 2), Codes::linear(77)),
    (Storage::channels(Rgba16, 3), Codes::linear(84)),
    (Storage::channels(Rgba16, 4), Codes::linear(91)),
    (Storage::channels(Rgba16Signed, 1), Codes::linear(71)),
    (Storage::channels(Rgba16Signed, 2), Codes::linear(78)),
    (Storage::channels(Rgba16Signed, 3), Codes::linear(85)),
    (Storage::channels(Rgba16Signed, 4), Codes::linear(92)),
    (Storage::channels(Rgba16Float, 1), Codes::linear(76)),
    (Storage::channels(Rgba16Float, 2), Codes::linear(83)),
    (Storage::channels(Rgba16Float, 3), Codes::linear(90)),
    (Storage::channels(Rgba16Float, 4), Codes::linear(97)),
    (Storage::channels(Rgba32Float, 1), Codes::linear(100)),
    (Storage::channels(Rgba32Float, 2), Codes::linear(103)),
    (Storage::channels(Rgba32Float, 3), Codes::linear(106)),
    (Storage::channels(Rgba32Float, 4), Codes::linear(109)),
    (Storage::Wide(Wide::R11G11B10), Codes::linear(122)),
    (Storage::Wide(Wide::R9G9B9E5), Codes::linear(123)),
];

const fn signed_bgra(bytes: usize, alpha: u32) -> Storage {
    Storage::Wide(Wide::Signed { bytes, masks: [0xff_0000, 0xff00, 0xff, alpha], signed: 0b1111 })
}

/// The ETC format of a file, if it has one, and the colour space that its number stands for.
/// `model` is the colour model in the descriptor, which alone can say ETC1.
pub(super) fn etc_from_vulkan(number: u32, model: u8) -> Option<(Etc, Option<ColorSpace>)> {
    match Etc::from_vulkan(number) {
        Some((Etc::Rgb, color_space)) if model == MODEL_ETC1 => Some((Etc::Etc1, color_space)),
        None if (number, model) == (0, MODEL_ETC1) => Some((Etc::Etc1, None)),
        other => other,
    }
}

/// The storage and the colour space that any other Vulkan format stands for.
pub(super) fn from_vulkan(number: u32, model: u8) -> Result<(Storage, Option<ColorSpace>)> {
    // Vulkan does not define Basis Universal's formats, so their colour models tell them apart.
    match (number, model) {
        (0, MODEL_UASTC) => return Ok((Storage::Blocks(Format::Uastc), None)),
        (0, _) => return Err(unsupported(number, model)),
        _ => {}
    }
    let (storage, codes) = Format::find(|row| row.vulkan.contains(number))
        .map(|format| (Storage::Blocks(format), format.info().vulkan))
        .or_else(|| OTHERS.iter().copied().find(|known| known.1.contains(number)))
        .ok_or_else(|| unsupported(number, model))?;
    Ok((storage, codes.color_space(number)))
}

/// How a texture is stored: in its own way if Vulkan has that, and otherwise as it is in memory.
pub(in crate::container) fn storage_for(texture: &Texture) -> Storage {
    let own = texture.storage();
    if OTHERS.iter().any(|known| known.0 == own) { own } else { texture.unit().into() }
}

/// The Vulkan formats to write for a texture.
pub(super) fn codes_for(texture: &Texture) -> Codes {
    match storage_for(texture) {
        Storage::Blocks(_) if texture.encoding.opaque_black => BC1_RGB,
        Storage::Blocks(format) => format.info().vulkan,
        storage => {
            OTHERS
                .iter()
                .find(|known| known.0 == storage)
                .expect("Vulkan has every type of texel")
                .1
        }
    }
}

fn unsupported(number: u32, model: u8) -> Error {
    let name = match number {
        0 if model == MODEL_ETC1S => {
            return Error::unsupported("the format Basis Universal ETC1S")
                .advise("use the source image, or convert it with `ktx transcode --target rgba8`");
        }
        _ if model == MODEL_UASTC_HDR_4X4 => "Basis Universal UASTC HDR 4x4",
        _ if model == MODEL_UASTC_HDR_6X6 => "Basis Universal UASTC HDR 6x6",
        _ if model == MODEL_XUASTC => "Basis Universal XUASTC",
        0 => "Basis Universal, or another that Vulkan does not define",
        72..=75 => "integer R16",
        79..=82 => "integer R16G16",
        86..=89 => "integer R16G16B16",
        93..=96 => "integer R16G16B16A16",
        98 | 99 => "integer R32",
        101 | 102 => "integer R32G32",
        104 | 105 => "integer R32G32B32",
        107 | 108 => "integer R32G32B32A32",
        1_000_066_000..=1_000_066_013 => "HDR ASTC",
        1_000_288_000..=1_000_288_029 => "3D ASTC",
        _ => return Error::unsupported(format!("Vulkan format {number}")),
    };
    Error::unsupported(format!("the format {name} (Vulkan format {number})"))
}
