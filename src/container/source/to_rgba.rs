//! Converts a decoder's texels of any colour type to RGBA8, in place.

use image::ColorType;

use crate::container::in_place::{narrow, widen};
use crate::error::{Error, Result};

pub(super) fn short_to_byte(value: u16) -> u8 {
    ((u32::from(value) + 128) / 257) as u8
}

/// Values outside 0 to 1 are clamped, and NaN becomes 0.
pub(super) fn float_to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

pub(super) fn to_rgba(bytes: &mut Vec<u8>, color: ColorType) -> Result<()> {
    let short = |stored: &[u8], channel: usize| {
        stored.as_chunks().0.get(channel).map_or(255, |&v| short_to_byte(u16::from_ne_bytes(v)))
    };
    const RGBA: [usize; 4] = [0, 1, 2, 3];
    const GREY: [usize; 4] = [0, 0, 0, 1];
    match color {
        ColorType::Rgba8 => {}
        ColorType::Rgb8 => widen(bytes, |[r, g, b]| [r, g, b, 255]),
        ColorType::La8 => widen(bytes, |[l, a]| [l, l, l, a]),
        ColorType::L8 => widen(bytes, |[l]| [l, l, l, 255]),
        ColorType::L16 => widen::<2>(bytes, |t| GREY.map(|i| short(&t, i))),
        ColorType::La16 => widen::<4>(bytes, |t| GREY.map(|i| short(&t, i))),
        ColorType::Rgb16 => narrow::<6>(bytes, |t| RGBA.map(|i| short(&t, i))),
        ColorType::Rgba16 => narrow::<8>(bytes, |t| RGBA.map(|i| short(&t, i))),
        other => return Err(Error::unsupported(format!("the colour type {other:?}"))),
    }
    Ok(())
}
