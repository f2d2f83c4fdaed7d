//! Reads ordinary images as RGBA8. Colour profiles, gamma and EXIF orientation are ignored.

mod deep_png;
mod to_rgba;

use std::io::{ErrorKind, Read};

use image::{ImageDecoder, ImageError, ImageFormat, ImageReader};

use self::to_rgba::to_rgba;
use super::info::TextureInfo;
use super::input::{HEAD, Input};
use super::kind::FileKind;
use crate::error::{Error, Result};
use crate::texture::{Limits, Shape, Texture, zeroed};

pub(super) fn describe(
    input: &mut Input<'_>,
    format: ImageFormat,
    limits: &Limits,
) -> Result<TextureInfo> {
    let (width, height) = open(input, format, limits)?.dimensions();
    Ok(TextureInfo::new(FileKind::Image(format), Shape::new(width, height)))
}

pub(super) fn load(input: &mut Input<'_>, format: ImageFormat, limits: &Limits) -> Result<Texture> {
    if format == ImageFormat::Jpeg {
        check_jpeg_ends(input)?;
    }
    let (head, explain) = (head(input)?, explainer(input));
    let decoder = open(input, format, limits)?;
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    if format == ImageFormat::Png && deep_png::applies(&head) {
        drop(decoder);
        let mut rgba = zeroed(Shape::new(width, height).level_len(None, 0).into())?;
        deep_png::read(input.stream, color, &mut rgba, explain)?;
        return Texture::from_rgba(rgba, width, height);
    }
    let stored = decoder.total_bytes();
    let mut bytes = zeroed(stored.max(4 * Shape::new(width, height).texels()).into())?;
    decoder.read_image(&mut bytes[..stored as usize]).map_err(explain)?;
    to_rgba(&mut bytes, color)?;

    // Many writers fill a TGA's fourth byte with zeros, and declare that it is not alpha.
    let undeclared = format == ImageFormat::Tga && head[17] & 15 == 0;
    if undeclared && bytes.as_chunks::<4>().0.iter().all(|texel| texel[3] == 0) {
        bytes.as_chunks_mut::<4>().0.iter_mut().for_each(|texel| texel[3] = 255);
    }
    Texture::from_rgba(bytes, width, height)
}

fn head(input: &mut Input<'_>) -> Result<[u8; HEAD]> {
    let mut head = [0; HEAD];
    input.read_at(0, &mut head[..input.len.min(HEAD as u64) as usize])?;
    Ok(head)
}

/// Opens a decoder, and checks that its image is within the limits and could fit in the file.
fn open<'a>(
    input: &'a mut Input<'_>,
    format: ImageFormat,
    limits: &Limits,
) -> Result<impl ImageDecoder + 'a> {
    let (head, explain) = (head(input)?, explainer(input));
    let (kind, actual) = (input.kind, input.len);
    input.stream.rewind()?;
    let mut reader = ImageReader::with_format(&mut *input.stream, format);
    let mut scratch = image::Limits::no_limits();
    scratch.max_alloc = Some(1 << 28);
    reader.limits(scratch.clone());
    let mut decoder = reader.into_decoder().map_err(&explain)?;

    let (width, height) = decoder.dimensions();
    let shape = Shape::new(width, height);
    limits.check(shape)?;
    let expected = least_len(format, &head, shape.texels());
    if actual < expected {
        return Err(Error::Truncated { kind, expected, actual });
    }
    // Some decoders hold a copy of the image, and TIFF one of its compressed strips too.
    scratch.max_alloc = Some((1 << 28) + 4 * decoder.total_bytes());
    decoder.set_limits(scratch).map_err(explain)?;
    Ok(decoder)
}

/// A lower bound on a file's length, from the best ratio that its compression can reach.
fn least_len(format: ImageFormat, head: &[u8; HEAD], texels: u64) -> u64 {
    let plain = |bits: u8| texels * u64::from(bits) / 8;
    match format {
        ImageFormat::Png => plain(head[24]) / 1032,
        ImageFormat::Tga if head[2] < 8 => plain(head[16]),
        ImageFormat::Tga => texels / 128,
        ImageFormat::Bmp if head[14] >= 40 && matches!(head[30], 0 | 3) => plain(head[28]),
        ImageFormat::Qoi => texels / 62,
        // A block of 8×8 takes at least one bit.
        ImageFormat::Jpeg => texels / 512,
        _ => 0,
    }
}

/// Returns a function that converts the `image` crate's errors to ours.
fn explainer(input: &Input<'_>) -> impl Fn(ImageError) -> Error + use<> {
    let (kind, actual) = (input.kind, input.len);
    move |error| match error {
        ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Error::Truncated { kind, expected: actual + 1, actual }
        }
        ImageError::IoError(error) if error.raw_os_error().is_some() => error.into(),
        ImageError::Unsupported(error) => {
            Error::unsupported(format!("this kind of {kind} file ({error})"))
        }
        ImageError::Limits(_) => {
            Error::corrupt(kind, "it claims far more memory than its size needs")
        }
        error => {
            let cause = std::error::Error::source(&error).unwrap_or(&error);
            Error::corrupt(kind, cause.to_string().trim())
        }
    }
}

/// Checks that a JPEG has its end marker, because the decoder silently fills a missing end with
/// grey.
fn check_jpeg_ends(input: &mut Input<'_>) -> Result<()> {
    input.stream.rewind()?;
    let mut pair = [0; 2];
    while input.stream.skip_until(0xff)? > 0 {
        let Some(&marker) = input.stream.fill_buf()?.first() else { break };
        match marker {
            0xd9 => return Ok(()),
            // Stuffed bytes, padding and restart markers are not followed by a length.
            0 | 1 | 0xd0..=0xd8 | 0xff => {}
            _ => {
                // A segment is skipped whole, since it may hold a thumbnail with its own end
                // marker.
                input.stream.consume(1);
                if input.stream.read_exact(&mut pair).is_err() {
                    break;
                }
                let rest = u16::from_be_bytes(pair).saturating_sub(2);
                std::io::copy(&mut (&mut input.stream).take(rest.into()), &mut std::io::sink())?;
            }
        }
    }
    input.need(input.len + 1)
}
