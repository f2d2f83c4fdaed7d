//! Tells a file's format by its first bytes.

use image::ImageFormat;

use super::kind::{Container, FileKind};
use super::{dds, ktx2};
use crate::error::{Error, Result};

/// The signatures of formats that we do not read, so that the error can name them.
const OTHERS: [(&[u8], &str); 4] = [
    (b"\xabKTX 11", "KTX 1"),
    (b"8BPS", "PSD"),
    (b"v/1\x01", "OpenEXR"),
    (b"#?RADIANCE", "Radiance HDR"),
];

impl FileKind {
    /// Identifies a file by its first [`HEAD`](super::input::HEAD) bytes.
    pub(super) fn of(head: &[u8]) -> Result<Self> {
        if head.starts_with(dds::MAGIC) {
            return Ok(Self::Container(Container::Dds));
        }
        if head.starts_with(ktx2::MAGIC) {
            return Ok(Self::Container(Container::Ktx2));
        }
        match image::guess_format(head).map(Self::Image) {
            // A text file can start with "BM" too, but it has no zeros where BMP has its header
            // size.
            Ok(Self::Image(ImageFormat::Bmp)) if head.get(16..18) != Some(&[0, 0]) => {}
            Ok(kind) if Self::all().any(|known| known.0 == kind) => return Ok(kind),
            _ => {}
        }
        if head.starts_with(b"II+\0") || head.starts_with(b"MM\0+") {
            return Ok(Self::Image(ImageFormat::Tiff));
        }
        // TGA has no signature, so it is recognised by a valid colour map flag, image type and
        // depth.
        if let [_, 0 | 1, 1..=3 | 9..=11, ..] = head
            && let Some(8 | 15 | 16 | 24 | 32) = head.get(16)
        {
            return Ok(Self::TGA);
        }
        match OTHERS.iter().find(|(signature, _)| head.starts_with(signature)) {
            Some((_, name)) => Err(Error::unsupported(format!("the file format {name}"))),
            None => Err(Error::NotAnImage),
        }
    }
}
