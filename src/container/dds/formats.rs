//! The codes by which DDS names a format.

use super::code;
use crate::container::unpack::Storage;
use crate::{Error, Format};

/// The first code of a format is the one written.
pub(super) const FOUR_CCS: [(u32, Format); 11] = [
    (code(b"DXT1"), Format::Dxt1),
    (code(b"DXT2"), Format::Dxt2),
    (code(b"DXT3"), Format::Dxt3),
    (code(b"DXT4"), Format::Dxt4),
    (code(b"DXT5"), Format::Dxt5),
    (code(b"DXT5"), Format::Dxt5nm),
    (code(b"RXGB"), Format::Rxgb),
    (code(b"ATI1"), Format::Bc4),
    (code(b"BC4U"), Format::Bc4),
    (code(b"ATI2"), Format::Bc5),
    (code(b"BC5U"), Format::Bc5),
];

/// Swizzles of BC3, which NVIDIA's and ATI's tools note in place of the bit count.
pub(super) const SWIZZLES: [(u32, Format); 3] = [
    (code(b"A2D5"), Format::Dxt5nm),
    (code(b"xGxR"), Format::Dxt5nm),
    (code(b"xGBR"), Format::Rxgb),
];

/// A storage's DXGI formats.
pub(super) struct Dxgi {
    pub storage: Storage,
    pub typeless: Option<u32>,
    pub unorm: u32,
    pub srgb: Option<u32>,
}

const fn dxgi(storage: Storage, typeless: Option<u32>, unorm: u32, srgb: Option<u32>) -> Dxgi {
    Dxgi { storage, typeless, unorm, srgb }
}

pub(super) const DXGI: [Dxgi; 15] = [
    dxgi(Storage::Blocks(Format::Dxt1), Some(70), 71, Some(72)),
    dxgi(Storage::Blocks(Format::Dxt3), Some(73), 74, Some(75)),
    dxgi(Storage::Blocks(Format::Dxt5), Some(76), 77, Some(78)),
    dxgi(Storage::Blocks(Format::Bc4), Some(79), 80, None),
    dxgi(Storage::Blocks(Format::Bc5), Some(82), 83, None),
    dxgi(Storage::RGBA, Some(27), 28, Some(29)),
    dxgi(Storage::BGRA, Some(90), 87, Some(91)),
    dxgi(Storage::BGRX, Some(92), 88, Some(93)),
    dxgi(Storage::RG, Some(48), 49, None),
    dxgi(Storage::R, Some(60), 61, None),
    dxgi(Storage::texels(1, [0, 0, 0, 0xff]), None, 65, None),
    dxgi(Storage::texels(2, [0xf800, 0x7e0, 0x1f, 0]), None, 85, None),
    dxgi(Storage::texels(2, [0x7c00, 0x3e0, 0x1f, 0x8000]), None, 86, None),
    dxgi(Storage::texels(2, [0xf00, 0xf0, 0xf, 0xf000]), None, 115, None),
    dxgi(Storage::texels(4, [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000]), Some(23), 24, None),
];

pub(super) fn unsupported_dxgi(number: u32) -> Error {
    let name = match number {
        1..=4 => "R32G32B32A32",
        5..=8 => "R32G32B32",
        9..=14 => "R16G16B16A16",
        15..=18 => "R32G32",
        26 => "R11G11B10_FLOAT",
        30..=32 => "integer or signed R8G8B8A8",
        33..=38 => "R16G16",
        39..=43 => "R32",
        53..=59 => "R16",
        67 => "R9G9B9E5",
        81 => "BC4_SNORM",
        84 => "BC5_SNORM",
        94..=96 => "BC6H",
        97..=99 => "BC7",
        100..=110 => "YUV",
        133..=187 => "ASTC",
        _ => return Error::unsupported(format!("DXGI format {number}")),
    };
    Error::unsupported(format!("the format {name} (DXGI format {number})"))
}

pub(super) fn unsupported_four_cc(four_cc: u32) -> Error {
    let name = match four_cc {
        36 | 110 => "R16G16B16A16",
        111 => "R16_FLOAT",
        112 => "R16G16_FLOAT",
        113 => "R16G16B16A16_FLOAT",
        114 => "R32_FLOAT",
        115 => "R32G32_FLOAT",
        116 => "R32G32B32A32_FLOAT",
        _ => &four_cc.to_le_bytes().escape_ascii().to_string(),
    };
    Error::unsupported(format!("the format {name}"))
}
