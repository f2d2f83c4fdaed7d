//! Decodes 16-bit PNG one row at a time. Decoding it whole would take twice the memory of the
//! result.

use image::error::DecodingError;
use image::{ColorType, ImageError, ImageFormat};

use super::to_rgba::to_rgba;
use crate::container::input::{HEAD, Stream};
use crate::error::{Error, Result};

/// Whether a PNG has 16 bits a channel and is not interlaced.
pub(super) fn applies(head: &[u8; HEAD]) -> bool {
    head[24] == 16 && head[28] == 0
}

/// Fills `rgba` from a PNG whose texels are of the type `color`.
pub(super) fn read(
    stream: &mut dyn Stream,
    color: ColorType,
    rgba: &mut [u8],
    explain: impl Fn(ImageError) -> Error,
) -> Result<()> {
    let explain = |error| explain(image_error(error));
    stream.rewind()?;
    let mut decoder = png::Decoder::new(stream);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(explain)?;
    let width = reader.info().width as usize;
    let mut row = Vec::new();
    for out in rgba.chunks_mut(4 * width) {
        row.resize(width * usize::from(color.bytes_per_pixel()), 0);
        reader.read_row(&mut row).map_err(explain)?;
        for sample in row.as_chunks_mut().0 {
            *sample = u16::from_be_bytes(*sample).to_ne_bytes();
        }
        row.resize(row.len().max(out.len()), 0);
        to_rgba(&mut row, color)?;
        out.copy_from_slice(&row);
    }
    // Asking for one more row checks the last chunk's checksum.
    reader.next_row().map(drop).map_err(explain)
}

fn image_error(error: png::DecodingError) -> ImageError {
    match error {
        png::DecodingError::IoError(error) => error.into(),
        error => ImageError::Decoding(DecodingError::new(ImageFormat::Png.into(), error)),
    }
}
