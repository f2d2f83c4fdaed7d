//! Tells a file's format by its first bytes.

use image::ImageFormat;

use super::foreign::Foreign;
use super::kind::{Container, FileKind};
use super::{astc, dds, ktx2, source};
use crate::error::{Error, Result};

/// Whether a file that starts so is KTX2, of any format.
#[cfg(feature = "pipeline")]
pub(crate) fn is_ktx2(head: &[u8]) -> bool {
    head.starts_with(ktx2::MAGIC)
}

impl FileKind {
    /// Identifies a file by its first [`HEAD`](super::input::HEAD) bytes.
    pub(super) fn of(head: &[u8]) -> Result<Self> {
        if head.starts_with(dds::MAGIC) {
            return Ok(Self::Container(Container::Dds));
        }
        if head.starts_with(ktx2::MAGIC) {
            return Ok(Self::Container(Container::Ktx2));
        }
        if head.starts_with(astc::MAGIC) {
            return Ok(Self::Container(Container::Astc));
        }
        if head.starts_with(source::PSD_MAGIC) {
            return Ok(Self::Psd);
        }
        if source::radiance::MAGICS.iter().any(|magic| head.starts_with(magic)) {
            return Ok(Self::RADIANCE);
        }
        match image::guess_format(head).map(Self::Image) {
            // A text file can start with "BM" too, but it has no zeros where BMP has its header
            // size.
            Ok(Self::Image(ImageFormat::Bmp)) if head.get(16..18) != Some(&[0, 0]) => {}
            Ok(kind) if Self::all().any(|known| known.0 == kind) => return Ok(kind),
            _ => {}
        }
        if head.starts_with(b"II+\0") || head.starts_with(b"MM\0+") {
            return Ok(Self::TIFF);
        }
        // TGA has no signature, so it is recognised by a valid colour map flag, image type and
        // depth.
        if let [_, 1, 1 | 9, ..] | [_, 0 | 1, 2 | 3 | 10 | 11, ..] = head
            && let (_, Some(8 | 15 | 16 | 24 | 32)) | (3, Some(1)) = (head[2], head.get(16))
        {
            return Ok(Self::TGA);
        }
        Err(Foreign::by_signature(head).map_or(Error::NotAnImage, Foreign::error))
    }
}
