//! Converts a decoder's texels of any colour type to RGBA of the same depth, in place.

use image::ColorType;

use crate::error::{Error, Result};
use crate::format::TexelType;
use crate::texture::widen;

pub(super) fn texel_type(color: ColorType) -> TexelType {
    if color.bytes_per_pixel() > color.channel_count() {
        TexelType::Rgba16
    } else {
        TexelType::Rgba8
    }
}

pub(super) fn to_rgba(bytes: &mut [u8], color: ColorType) -> Result<()> {
    const RGBA: [usize; 4] = [0, 1, 2, 3];
    const GREY: [usize; 4] = [0, 0, 0, 1];
    match color {
        ColorType::Rgba8 => {}
        ColorType::Rgb8 => widen(bytes, |[r, g, b]| [r, g, b, 255]),
        ColorType::La8 => widen(bytes, |[l, a]| [l, l, l, a]),
        ColorType::L8 => widen(bytes, |[l]| [l, l, l, 255]),
        ColorType::L16 => widen(bytes, |texel| pick::<2>(texel, GREY)),
        ColorType::La16 => widen(bytes, |texel| pick::<4>(texel, GREY)),
        ColorType::Rgb16 => widen(bytes, |texel| pick::<6>(texel, RGBA)),
        ColorType::Rgba16 => widen(bytes, |texel| pick::<8>(texel, RGBA)),
        other => return Err(Error::unsupported(format!("the colour type {other:?}"))),
    }
    Ok(())
}

/// Picks four of a texel's 16-bit samples. One that it lacks is 1.
#[inline(always)]
fn pick<const N: usize>(texel: [u8; N], places: [usize; 4]) -> [u8; 8] {
    let sample =
        |place| texel.as_chunks().0.get(place).map_or(u16::MAX, |&it| u16::from_ne_bytes(it));
    bytemuck::cast(places.map(|place: usize| sample(place).to_le_bytes()))
}
