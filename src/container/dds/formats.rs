//! Looks up the codes by which DDS names a format. Those of the block formats are in the table of
//! formats, and those of the uncompressed ones are here.

use crate::error::{Error, Result};
use crate::format::TexelType::{Rgba16, Rgba16Float, Rgba16Signed, Rgba32Float};
use crate::format::{Codes, ColorSpace, Format};
use crate::texture::{Storage, Wide};

/// Typeless channels of 16 bits are read as unsigned, and those of 32 as floats.
const DXGI_UNCOMPRESSED: &[(Storage, Codes)] = &[
    (Storage::RGBA, Codes::linear(28).srgb(29).typeless(27)),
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
    (Storage::signed_bytes(1), Codes::linear(63)),
    (Storage::signed_bytes(2), Codes::linear(51)),
    (Storage::signed_bytes(4), Codes::linear(31)),
    (Storage::channels(Rgba16, 1), Codes::linear(56).typeless(53)),
    (Storage::channels(Rgba16, 2), Codes::linear(35).typeless(33)),
    (Storage::channels(Rgba16, 4), Codes::linear(11).typeless(9)),
    (Storage::channels(Rgba16Signed, 1), Codes::linear(58)),
    (Storage::channels(Rgba16Signed, 2), Codes::linear(37)),
    (Storage::channels(Rgba16Signed, 4), Codes::linear(13)),
    (Storage::channels(Rgba16Float, 1), Codes::linear(54)),
    (Storage::channels(Rgba16Float, 2), Codes::linear(34)),
    (Storage::channels(Rgba16Float, 4), Codes::linear(10)),
    (Storage::channels(Rgba32Float, 1), Codes::linear(41).typeless(39)),
    (Storage::channels(Rgba32Float, 2), Codes::linear(16).typeless(15)),
    (Storage::channels(Rgba32Float, 3), Codes::linear(6).typeless(5)),
    (Storage::channels(Rgba32Float, 4), Codes::linear(2).typeless(1)),
    (Storage::Wide(Wide::R11G11B10), Codes::linear(26)),
    (Storage::Wide(Wide::R9G9B9E5), Codes::linear(67)),
];

/// The `D3DFORMAT` numbers that a legacy header holds in place of a FourCC.
const D3D_FORMATS: [(Storage, u32); 8] = [
    (Storage::channels(Rgba16, 4), 36),
    (Storage::channels(Rgba16Signed, 4), 110),
    (Storage::channels(Rgba16Float, 1), 111),
    (Storage::channels(Rgba16Float, 2), 112),
    (Storage::channels(Rgba16Float, 4), 113),
    (Storage::channels(Rgba32Float, 1), 114),
    (Storage::channels(Rgba32Float, 2), 115),
    (Storage::channels(Rgba32Float, 4), 116),
];

/// This `D3DFORMAT` has two signed bytes, and leaves Z to be rebuilt. Few programs read it.
const CXV8U8: u32 = 117;

/// FourCCs that some tools write and DirectXTex reads. Too few other readers know them for us to
/// write them.
const UNOFFICIAL: [([u8; 4], Format); 2] = [(*b"BC7L", Format::Bc7), (*b"BC7\0", Format::Bc7)];

pub(super) fn from_four_cc(four_cc: u32) -> Result<Storage> {
    let code = four_cc.to_le_bytes();
    Format::find(|row| row.four_ccs.contains(&code))
        .or_else(|| UNOFFICIAL.iter().find(|known| known.0 == code).map(|known| known.1))
        .map(Storage::Blocks)
        .or_else(|| D3D_FORMATS.iter().find(|known| known.1 == four_cc).map(|known| known.0))
        .or((four_cc == CXV8U8).then_some(Storage::signed_bytes(2)))
        .ok_or_else(|| Error::unsupported(format!("the format {}", code.escape_ascii())))
}

/// The number to write as the FourCC of uncompressed texels. Integers mostly have masks instead.
pub(super) fn d3d_format(storage: Storage) -> Option<u32> {
    D3D_FORMATS.iter().find(|known| known.0 == storage).map(|known| known.1)
}

pub(super) fn dxgi_codes(storage: Storage) -> Option<Codes> {
    match storage {
        Storage::Blocks(format) => Some(format.info().dxgi?.1),
        _ => DXGI_UNCOMPRESSED.iter().find(|known| known.0 == storage).map(|known| known.1),
    }
}

/// The storage that a DXGI format stands for, and its colour space unless it is typeless.
pub(super) fn from_dxgi(number: u32) -> Result<(Storage, Option<ColorSpace>)> {
    let (storage, codes) = Format::find(|row| row.dxgi.is_some_and(|it| it.1.contains(number)))
        .and_then(|format| Some((Storage::Blocks(format), format.info().dxgi?.1)))
        .or_else(|| DXGI_UNCOMPRESSED.iter().copied().find(|known| known.1.contains(number)))
        .ok_or_else(|| unsupported_dxgi(number))?;
    Ok((storage, codes.color_space(number)))
}

fn unsupported_dxgi(number: u32) -> Error {
    let name = match number {
        3 | 4 => "integer R32G32B32A32",
        7 | 8 => "integer R32G32B32",
        12 | 14 => "integer R16G16B16A16",
        17 | 18 => "integer R32G32",
        30 | 32 => "integer R8G8B8A8",
        36 | 38 => "integer R16G16",
        42 | 43 => "integer R32",
        57 | 59 => "integer R16",
        100..=110 => "YUV",
        111..=114 => "of palette indices with no palette",
        133..=187 => "ASTC in DDS",
        _ => return Error::unsupported(format!("DXGI format {number}")),
    };
    Error::unsupported(format!("the format {name} (DXGI format {number})"))
}
