//! Writes output files: textures for a build, and single pictures.

use std::fs::File;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use image::codecs::tga::TgaEncoder;
use image::{ImageFormat, RgbaImage};

use super::stamp::{Stamp, is_same_file};
use crate::container::FileKind;
use crate::container::atomic::{self, MissingFolder};
use crate::error::{Error, Result};

/// Replaces an output atomically, creating its folder if need be, and returns its new stamp.
pub(super) fn replace_output(path: &Path, fill: impl FnOnce(&File) -> Result<()>) -> Result<Stamp> {
    match atomic::replace(path, MissingFolder::Create, fill) {
        Ok(metadata) => Ok(Stamp::new(path, &metadata)),
        Err(cause) => Err(Error::CannotWrite { path: path.to_owned(), cause: Box::new(cause) }),
    }
}

/// Checks that a picture's path is no folder, and leads to none of its sources.
pub(super) fn check_output(
    path: &Path,
    sources: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    if path.is_dir() {
        return refuse(path, " is a folder: name the file to write");
    }
    if sources.into_iter().any(|source| is_same_file(source.as_ref(), path)) {
        return refuse(path, " is a source, and would be overwritten: name another output");
    }
    Ok(())
}

/// Checks that no file is in a picture's place, unless it may be replaced.
pub(super) fn check_vacant(path: &Path, may_replace: bool) -> Result<()> {
    if !may_replace && path.exists() {
        let cause =
            Error::invalid_request("it exists, and may be the original: name an output folder");
        return Err(Error::CannotWrite { path: path.to_owned(), cause: cause.into() });
    }
    Ok(())
}

fn refuse<T>(path: &Path, cause: &str) -> Result<T> {
    Err(Error::invalid_request(format!("{}{cause}", path.display())))
}

/// A file to which a decoded picture can be written without loss, and without harm to its sources.
///
/// ```
/// use dxtc::pipeline::PictureFile;
/// use dxtc::{Codec, Decoding, Texture};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("preview.tga");
/// let source = "samples/butterfly.png";
/// let file = PictureFile::new(path, [source])?;
/// file.write(&Codec::cpu().decode_image(&Texture::open(source)?, 0, 0, Decoding::Straight)?)?;
/// assert!(PictureFile::new(source, [source]).is_err());
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PictureFile {
    path: PathBuf,
    format: ImageFormat,
    may_replace: bool,
}

impl PictureFile {
    /// Checks the path. Its extension chooses PNG, TGA, BMP, TIFF, WebP or QOI, and with no
    /// extension it is PNG.
    ///
    /// # Errors
    /// [`Error::InvalidRequest`] if the path is a folder, has another extension, or leads to one of
    /// the `sources`.
    pub fn new(
        path: impl Into<PathBuf>,
        sources: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let path = path.into();
        let format = match FileKind::by_extension(&path).and_then(lossless) {
            Some(format) => format,
            None if path.extension().is_none() || path.is_dir() => ImageFormat::Png,
            None => {
                let kinds = FileKind::all().filter(|&(kind, _)| lossless(kind).is_some());
                let mut extensions: Vec<_> = kinds.map(|(_, extension)| extension).collect();
                let last = extensions.pop().unwrap_or_default();
                return refuse(
                    &path,
                    &format!(
                        ": expected .{} or .{last} for an 8-bit picture",
                        extensions.join(", .")
                    ),
                );
            }
        };
        check_output(&path, sources)?;
        Ok(Self { path, format, may_replace: true })
    }

    pub(super) fn png(path: PathBuf, may_replace: bool) -> Self {
        Self { path, format: ImageFormat::Png, may_replace }
    }

    /// Where the picture goes.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes the picture whole or not at all, and creates its folder if need be.
    ///
    /// # Errors
    /// [`Error::CannotWrite`]. An existing file is then as it was.
    pub fn write(&self, picture: &RgbaImage) -> Result<()> {
        check_vacant(&self.path, self.may_replace)?;
        let written = replace_output(&self.path, |mut file| {
            // It is encoded in memory first. Some encoders seek, which a pipe cannot, and some
            // swallow an error in their last write.
            let mut bytes = Cursor::new(Vec::new());
            let encoded = match self.format {
                // This encoder lets runs cross rows, which TGA 2.0 forbids and some readers refuse.
                ImageFormat::Tga => {
                    picture.write_with_encoder(TgaEncoder::new(&mut bytes).disable_rle())
                }
                format => picture.write_to(&mut bytes, format),
            };
            encoded.map_err(std::io::Error::other)?;
            Ok(file.write_all(bytes.get_ref())?)
        });
        written.map(drop)
    }
}

/// The image format of a kind of file, if it can hold every RGBA8 value.
fn lossless(kind: FileKind) -> Option<ImageFormat> {
    match kind {
        FileKind::Container(_) | FileKind::Psd | FileKind::EXR | FileKind::RADIANCE => None,
        FileKind::Image(ImageFormat::Jpeg | ImageFormat::Gif) => None,
        FileKind::Image(format) => Some(format),
    }
}
