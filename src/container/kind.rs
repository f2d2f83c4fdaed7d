//! The table of file formats, with their names and extensions.

use std::path::Path;

use image::ImageFormat;

use crate::names::named;

named! {
    /// A file format for textures. Its name is its extension.
    #[derive(Default)]
    pub enum Container: "container" {
        /// DirectDraw Surface.
        #[default]
        Dds => "dds",
        /// Khronos Texture, version 2.
        Ktx2 => "ktx2",
        /// Arm's file for one 2D image in ASTC. It has no mips, and no colour space.
        Astc => "astc",
    }
}

impl Container {
    /// The container that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::ALL.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.name()))
    }
}

/// A file format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Container(Container),
    Image(ImageFormat),
    Psd,
}

/// Each format with its name and its extensions. The first extension is the one that messages give.
const KINDS: [(FileKind, &str, &[&str]); 14] = [
    (FileKind::Container(Container::Dds), "DDS", &[Container::Dds.name()]),
    (FileKind::Container(Container::Ktx2), "KTX2", &[Container::Ktx2.name()]),
    (FileKind::Container(Container::Astc), "ASTC", &[Container::Astc.name()]),
    (FileKind::Image(ImageFormat::Png), "PNG", &["png", "apng"]),
    (FileKind::Image(ImageFormat::Tga), "TGA", &["tga"]),
    (FileKind::Image(ImageFormat::Jpeg), "JPEG", &["jpg", "jpeg", "jfif"]),
    (FileKind::Image(ImageFormat::Bmp), "BMP", &["bmp"]),
    (FileKind::Image(ImageFormat::Tiff), "TIFF", &["tiff", "tif"]),
    (FileKind::Image(ImageFormat::WebP), "WebP", &["webp"]),
    (FileKind::Image(ImageFormat::Gif), "GIF", &["gif"]),
    (FileKind::Image(ImageFormat::Qoi), "QOI", &["qoi"]),
    (FileKind::EXR, "OpenEXR", &["exr"]),
    (FileKind::RADIANCE, "Radiance HDR", &["hdr"]),
    (FileKind::Psd, "PSD", &["psd", "psb"]),
];

impl FileKind {
    pub const EXR: Self = Self::Image(ImageFormat::OpenExr);
    pub const RADIANCE: Self = Self::Image(ImageFormat::Hdr);
    pub const TGA: Self = Self::Image(ImageFormat::Tga);
    pub const TIFF: Self = Self::Image(ImageFormat::Tiff);

    /// Every format, with its usual extension.
    pub fn all() -> impl Iterator<Item = (Self, &'static str)> {
        KINDS.iter().map(|&(kind, _, extensions)| (kind, extensions[0]))
    }

    /// The format that a file's extension names, in any letter case.
    pub fn by_extension(path: &Path) -> Option<Self> {
        KINDS.iter().find(|known| has_extension(path, known.2)).map(|known| known.0)
    }

    pub fn name(self) -> &'static str {
        KINDS.iter().find(|known| known.0 == self).map_or("image", |known| known.1)
    }
}

/// Whether a path has one of these extensions, in any letter case.
pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn the_error_for_an_unknown_file_names_every_format() {
        let message = Error::NotAnImage.to_string();
        for (_, name, _) in KINDS {
            assert!(message.contains(name), "{message} lacks {name}");
        }
    }
}
