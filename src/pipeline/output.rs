//! Writes output files: textures for a build, and single pictures.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use image::{ExtendedColorType, ImageFormat, RgbaImage};

use super::stamp::{Stamp, is_same_file};
use crate::codec::Codec;
use crate::container::FileKind;
use crate::container::atomic::{self, MissingFolder};
use crate::container::export::picture;
use crate::container::ownership::{check_replaceable, is_marked};
use crate::error::{Error, Result};
use crate::format::TexelType;
use crate::process::Decoding;
use crate::texture::Texture;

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

/// Writes a picture's file. Unless it may `overwrite` any file, it replaces only one of dxtc's.
pub(super) fn write_picture(path: &Path, overwrite: bool, bytes: Result<Vec<u8>>) -> Result<()> {
    if !overwrite {
        check_replaceable(path, is_marked)?;
    }
    replace_output(path, |mut file| Ok(file.write_all(&bytes?)?)).map(drop)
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
    overwrite: bool,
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
                let others = extensions.join(", .");
                let cause = format!(": expected .{others} or .{last} for an 8-bit picture");
                return refuse(&path, &cause);
            }
        };
        check_output(&path, sources)?;
        Ok(Self { path, format, overwrite: true })
    }

    pub(super) fn png(path: PathBuf) -> Self {
        Self { path, format: ImageFormat::Png, overwrite: false }
    }

    /// Says whether it may replace a file that dxtc did not write, or that is read-only. It may by
    /// default, unless a [`DecodePlan`](super::DecodePlan) chose its name.
    #[must_use]
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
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
        let rgba = &picture.as_raw()[..4 * picture.pixels().len()];
        self.write_as(rgba, picture.dimensions(), ExtendedColorType::Rgba8)
    }

    /// Decodes one image of a texture as [`Codec::decode_image`] does, and writes it. In PNG and
    /// TIFF, unsigned 16-bit texels keep their precision.
    ///
    /// # Errors
    /// If the image cannot be decoded, and as for [`write`](Self::write).
    pub fn write_image(
        &self,
        codec: &Codec,
        texture: &Texture,
        level: u32,
        index: u32,
        decoding: Decoding,
    ) -> Result<()> {
        if texture.texel_type != TexelType::Rgba16
            || !matches!(self.format, ImageFormat::Png | ImageFormat::Tiff)
        {
            return self.write(&codec.decode_image(texture, level, index, decoding)?);
        }
        let rgba = codec.decode_deep_image(texture, (level, index), decoding)?;
        self.write_as(&rgba, texture.shape.level_size(level), ExtendedColorType::Rgba16)
    }

    fn write_as(&self, rgba: &[u8], size: (u32, u32), color: ExtendedColorType) -> Result<()> {
        write_picture(&self.path, self.overwrite, picture::write(rgba, size, color, self.format))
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
