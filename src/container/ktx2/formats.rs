//! The codes by which KTX2 names a format.

use crate::container::unpack::Storage;
use crate::{Error, Format};

/// BC1 without alpha, whose transparent code means opaque black: linear, then sRGB.
pub(super) const BC1_RGB: [u32; 2] = [131, 132];

/// Each storage's Vulkan formats: linear, then sRGB if there is one. The first match is written.
pub(super) const VULKAN: [(Storage, &[u32]); 12] = [
    (Storage::Blocks(Format::Dxt1), &[133, 134]),
    (Storage::Blocks(Format::Dxt1), &BC1_RGB),
    (Storage::Blocks(Format::Dxt3), &[135, 136]),
    (Storage::Blocks(Format::Dxt5), &[137, 138]),
    (Storage::Blocks(Format::Bc4), &[139]),
    (Storage::Blocks(Format::Bc5), &[141]),
    (Storage::RGBA, &[37, 43]),
    (Storage::BGRA, &[44, 50]),
    (Storage::RGB, &[23, 29]),
    (Storage::BGR, &[30, 36]),
    (Storage::RG, &[16, 22]),
    (Storage::R, &[9, 15]),
];

/// Swizzles of BC3, as the metadata spells them.
pub(super) const SWIZZLES: [(&str, Format); 2] = [("ag01", Format::Dxt5nm), ("agb1", Format::Rxgb)];

pub(super) fn unsupported(number: u32) -> Error {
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
        145 | 146 => "BC7",
        147..=152 => "ETC2",
        153..=156 => "EAC",
        157..=184 | 1_000_066_000..=1_000_066_013 => "ASTC",
        _ => return Error::unsupported(format!("Vulkan format {number}")),
    };
    Error::unsupported(format!("the format {name} (Vulkan format {number})"))
}
