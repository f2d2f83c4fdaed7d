//! Tells a file's format by its first bytes.

use std::path::Path;

use image::ImageFormat;

use super::{Container, dds, ktx2};
use crate::{Error, Result};

/// Enough bytes for [`Kind::of`].
pub(super) const HEAD: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Container(Container),
    Image(ImageFormat),
}

/// Each format, its name, and the extensions of its files.
const KINDS: [(Kind, &str, &[&str]); 10] = [
    (Kind::Container(Container::Dds), "DDS", &["dds"]),
    (Kind::Container(Container::Ktx2), "KTX2", &["ktx2"]),
    (Kind::Image(ImageFormat::Png), "PNG", &["png"]),
    (Kind::Image(ImageFormat::Tga), "TGA", &["tga"]),
    (Kind::Image(ImageFormat::Jpeg), "JPEG", &["jpg", "jpeg"]),
    (Kind::Image(ImageFormat::Bmp), "BMP", &["bmp"]),
    (Kind::Image(ImageFormat::Tiff), "TIFF", &["tif", "tiff"]),
    (Kind::Image(ImageFormat::WebP), "WebP", &["webp"]),
    (Kind::Image(ImageFormat::Gif), "GIF", &["gif"]),
    (Kind::Image(ImageFormat::Qoi), "QOI", &["qoi"]),
];

/// Signatures of images that are not read, so that the error can name them.
const OTHERS: [(&[u8], &str); 4] = [
    (b"\xabKTX 11", "KTX 1"),
    (b"8BPS", "PSD"),
    (b"v/1\x01", "OpenEXR"),
    (b"#?RADIANCE", "Radiance HDR"),
];

impl Kind {
    pub const TGA: Self = Self::Image(ImageFormat::Tga);

    pub fn of(head: &[u8]) -> Result<Self> {
        if head.starts_with(dds::MAGIC) {
            return Ok(Self::Container(Container::Dds));
        }
        if head.starts_with(ktx2::MAGIC) {
            return Ok(Self::Container(Container::Ktx2));
        }
        match image::guess_format(head).map(Self::Image) {
            // Text can start with BMP's two letters, but has no zeros in the header's length.
            Ok(Self::Image(ImageFormat::Bmp)) if head.get(16..18) != Some(&[0, 0]) => {}
            Ok(kind) if KINDS.iter().any(|known| known.0 == kind) => return Ok(kind),
            _ => {}
        }
        if head.starts_with(b"II+\0") || head.starts_with(b"MM\0+") {
            return Ok(Self::Image(ImageFormat::Tiff));
        }
        // TGA has no signature: a colour map flag, an image type and a depth must do.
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

    /// The format that a file's name promises.
    pub fn by_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        KINDS.iter().find(|known| known.2.contains(&extension.as_str())).map(|known| known.0)
    }

    pub fn name(self) -> &'static str {
        KINDS.iter().find(|known| known.0 == self).map_or("image", |known| known.1)
    }
}
