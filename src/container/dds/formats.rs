//! Looks up the codes by which DDS names a format. Those of the block formats are in the table of
//! formats, and those of the uncompressed ones are here.

use crate::container::unpack::Storage;
use crate::error::{Error, Result};
use crate::format::{Codes, ColorSpace, Format};

pub(super) const DXGI_RGBA8: Codes = Codes::linear(28).srgb(29).typeless(27);

const DXGI_UNCOMPRESSED: [(Storage, Codes); 10] = [
    (Storage::RGBA, DXGI_RGBA8),
    (Storage::BGRA, Codes::linear(87).srgb(91).typeless(90)),
    (Storage::BGRX, Codes::linear(88).srgb(93).typeless(92)),
    (Storage::RG, Codes::linear(49).typeless(48)),
    (Storage::R, Codes::linear(61).typeless(60)),
    (Storage::texels(1, [0, 0, 0, 0xff]), Codes::linear(65)),
    (Storage::texels(2, [0xf800, 0x7e0, 0x1f, 0]), Codes::linear(85)),
    (Storage::texels(2, [0x7c00, 0x3e0, 0x1f, 0x8000]), Codes::linear(86)),
    (Storage::texels(2, [0xf00, 0xf0, 0xf, 0xf000]), Codes::linear(115)),
    (
        Storage::texels(4, [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000]),
        Codes::linear(24).typeless(23),
    ),
];

/// FourCCs that some tools write and DirectXTex reads. Too few other readers know them for us to
/// write them.
const UNOFFICIAL: [([u8; 4], Format); 2] = [(*b"BC7L", Format::Bc7), (*b"BC7\0", Format::Bc7)];

pub(super) fn from_four_cc(four_cc: u32) -> Result<Format> {
    let code = four_cc.to_le_bytes();
    Format::find(|row| row.four_ccs.contains(&code))
        .or_else(|| UNOFFICIAL.iter().find(|known| known.0 == code).map(|known| known.1))
        .ok_or_else(|| unsupported_four_cc(four_cc))
}

/// The storage that a DXGI format stands for, and its colour space unless it is typeless.
pub(super) fn from_dxgi(number: u32) -> Result<(Storage, Option<ColorSpace>)> {
    let (storage, codes) = Format::find(|row| row.dxgi.contains(number))
        .map(|format| (Storage::Blocks(format), format.info().dxgi))
        .or_else(|| DXGI_UNCOMPRESSED.into_iter().find(|known| known.1.contains(number)))
        .ok_or_else(|| unsupported_dxgi(number))?;
    Ok((storage, codes.color_space(number)))
}

fn unsupported_dxgi(number: u32) -> Error {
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
        100..=110 => "YUV",
        133..=187 => "ASTC",
        _ => return Error::unsupported(format!("DXGI format {number}")),
    };
    Error::unsupported(format!("the format {name} (DXGI format {number})"))
}

fn unsupported_four_cc(four_cc: u32) -> Error {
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
