//! Looks up the Vulkan formats by which KTX2 names a format. Those of the block formats are in the
//! table of formats, and the others are here.

use crate::container::unpack::Storage;
use crate::error::{Error, Result};
use crate::format::{Codes, ColorSpace, Descriptor, Format};
use crate::texture::Texture;

/// BC1 without alpha, in which the transparent index means opaque black.
pub(super) const BC1_RGB: Codes = Codes::linear(131).srgb(132);
const RGBA8: Codes = Codes::linear(37).srgb(43);

const OTHERS: [(Storage, Codes); 7] = [
    (Storage::Blocks(Format::Dxt1), BC1_RGB),
    (Storage::RGBA, RGBA8),
    (Storage::BGRA, Codes::linear(44).srgb(50)),
    (Storage::RGB, Codes::linear(23).srgb(29)),
    (Storage::BGR, Codes::linear(30).srgb(36)),
    (Storage::RG, Codes::linear(16).srgb(22)),
    (Storage::R, Codes::linear(9).srgb(15)),
];

/// The storage and the colour space that a Vulkan format stands for.
pub(super) fn from_vulkan(number: u32) -> Result<(Storage, Option<ColorSpace>)> {
    let (storage, codes) = Format::find(|row| row.vulkan.contains(number))
        .map(|format| (Storage::Blocks(format), format.info().vulkan))
        .or_else(|| OTHERS.into_iter().find(|known| known.1.contains(number)))
        .ok_or_else(|| unsupported(number))?;
    Ok((storage, codes.color_space(number)))
}

/// The Vulkan formats and the data format descriptor to write for a texture.
pub(super) fn describe(texture: &Texture) -> (Codes, Descriptor) {
    match texture.format.map(Format::info) {
        None => (RGBA8, Descriptor { color_model: 1, samples: &[0, 1, 2, Descriptor::ALPHA] }),
        Some(row) if texture.opaque_black => {
            (BC1_RGB, Descriptor { samples: &[0], ..row.descriptor })
        }
        Some(row) => (row.vulkan, row.descriptor),
    }
}

fn unsupported(number: u32) -> Error {
    let name = match number {
        0 => "Basis Universal, or another that Vulkan does not define",
        70..=76 => "R16",
        77..=83 => "R16G16",
        84..=90 => "R16G16B16",
        91..=97 => "R16G16B16A16",
        98..=100 => "R32",
        101..=103 => "R32G32",
        104..=106 => "R32G32B32",
        107..=109 => "R32G32B32A32",
        122 => "B10G11R11_UFLOAT",
        123 => "E5B9G9R9_UFLOAT",
        140 => "BC4_SNORM",
        142 => "BC5_SNORM",
        143 | 144 => "BC6H",
        147..=152 => "ETC2",
        153..=156 => "EAC",
        157..=184 | 1_000_066_000..=1_000_066_013 => "ASTC",
        _ => return Error::unsupported(format!("Vulkan format {number}")),
    };
    Error::unsupported(format!("the format {name} (Vulkan format {number})"))
}
