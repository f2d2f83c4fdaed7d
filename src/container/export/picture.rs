//! Writes pictures of 8 or 16 bits a channel.

use std::io::{self, Cursor};

use image::codecs::tga::TgaEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageFormat};

use crate::container::mark;
use crate::error::Result;

/// TGA 2.0 ends in two unused offsets and a signature. Pillow looks for that footer in every file,
/// and fails on one that is shorter than it.
const TGA_FOOTER: &[u8; 26] = b"\0\0\0\0\0\0\0\0TRUEVISION-XFILE.\0";
/// A PNG file starts with its signature and the chunk IHDR, which have this length together.
const PNG_HEADER_END: usize = 33;

/// The file is made in memory. Some encoders seek, which a pipe cannot, and some swallow an error
/// in their last write. Only PNG and TIFF take 16 bits, which are in this machine's byte order.
pub(crate) fn write(
    rgba: &[u8],
    (width, height): (u32, u32),
    color: ExtendedColorType,
    format: ImageFormat,
) -> Result<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    let encoded = match format {
        // This encoder lets runs cross rows, which TGA 2.0 forbids and some readers refuse.
        ImageFormat::Tga => {
            TgaEncoder::new(&mut file).disable_rle().write_image(rgba, width, height, color)
        }
        format => image::write_buffer_with_format(&mut file, rgba, width, height, color, format),
    };
    encoded.map_err(io::Error::other)?;
    let mut file = file.into_inner();
    match format {
        ImageFormat::Tga => file.extend(TGA_FOOTER),
        ImageFormat::Png => mark_png(&mut file),
        _ => {}
    }
    Ok(file)
}

/// Inserts a text chunk with the mark. A chunk is its length, its type, its data and a CRC.
fn mark_png(file: &mut Vec<u8>) {
    let text = format!("Software\0{}", mark::BLANK);
    let chunk = [&(text.len() as u32).to_be_bytes(), b"tEXt", text.as_bytes(), &[0; 4]].concat();
    file.splice(PNG_HEADER_END..PNG_HEADER_END, chunk);
    let end = mark::seal(file, []).end;
    let mut crc = flate2::Crc::new();
    crc.update(&file[PNG_HEADER_END + 4..end]);
    file[end..][..4].copy_from_slice(&crc.sum().to_be_bytes());
}
