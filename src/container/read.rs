//! Opens a texture or an image of any supported format, from a path, bytes or a stream.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::foreign::{Foreign, USE_SOURCE};
use super::info::TextureInfo;
use super::input::{HEAD, Input, Stream};
use super::kind::{Container, FileKind, has_extension};
use super::{astc, dds, ktx2, source};
use crate::error::{Error, Result};
use crate::texture::{Limits, Texture};

impl Texture {
    /// Opens a DDS, KTX2 or `.astc` file, or a PNG, TGA, JPEG, BMP, TIFF, WebP, GIF, QOI, PSD,
    /// OpenEXR or Radiance HDR image, told apart by content.
    ///
    /// Floats, signed values and integers of more than 8 bits keep their precision: see
    /// [`texel_type`](Self::texel_type). All other texels become RGBA8. Blocks of ETC and EAC are
    /// decoded to texels, and all other blocks stay as they are.
    ///
    /// # Errors
    /// [`Error::File`], around the cause: the file cannot be read, is corrupt or truncated, is in
    /// another format, or is above the default [`Limits`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Limits::new())
    }

    /// Like [`open`](Self::open), with other limits.
    pub fn open_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        let path = path.as_ref();
        let open = || {
            let file = File::open(path)?;
            if !file.metadata()?.is_file() {
                // A pipe cannot seek, so it is read as a stream. For a folder that gives the right
                // error.
                return Self::read_with(file, limits);
            }
            load(&mut BufReader::with_capacity(1 << 16, file), limits)
        };
        // Some formats have no signature, so only the extension can name them.
        let name_format = |error| match (error, Foreign::by_extension(path)) {
            (Error::NotAnImage, Some(foreign)) => foreign.error(),
            (Error::NotAnImage, _) if has_extension(path, &["glb", "gltf"]) => {
                Error::unsupported("a glTF model in place of an image")
                    .advise("`dxtc encode` and a build take it, and write it as .glb or .gltf")
            }
            (error, _) => error,
        };
        open().map(|texture| texture.named(path)).map_err(|error| name_format(error).in_file(path))
    }

    /// Like [`open`](Self::open), for a file in memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes_with(bytes, &Limits::new())
    }

    /// Like [`from_bytes`](Self::from_bytes), with other limits.
    pub fn from_bytes_with(bytes: &[u8], limits: &Limits) -> Result<Self> {
        load(&mut Cursor::new(bytes), limits)
    }

    /// Like [`open`](Self::open), for a stream, which is read to its end and held in memory
    /// meanwhile.
    pub fn read(stream: impl Read) -> Result<Self> {
        Self::read_with(stream, &Limits::new())
    }

    /// Like [`read`](Self::read), with other limits.
    pub fn read_with(mut stream: impl Read, limits: &Limits) -> Result<Self> {
        let mut bytes = Vec::new();
        stream.by_ref().take(1 << 12).read_to_end(&mut bytes)?;
        if let Err(error @ (Error::NotAnImage | Error::TooLarge { .. })) =
            describe(&mut Cursor::new(&bytes), limits)
        {
            return Err(error);
        }
        // Stop an endless stream at a length that no file within the limits could exceed.
        let most = limits.max_texels.saturating_mul(32).saturating_add(1 << 26);
        stream.take(most).read_to_end(&mut bytes)?;
        Self::from_bytes_with(&bytes, limits)
    }

    /// Reads a file's header alone, with no limit on its texels.
    ///
    /// Returns `None` for a file that has neither the signature nor the extension of a format that
    /// [`open`](Self::open) reads, so that a walk over a tree can skip it. TGA has no signature, so
    /// here a TGA file must have the extension of an image.
    ///
    /// # Errors
    /// As for [`open`](Self::open), as far as the header and the file's length show.
    pub fn probe(path: impl AsRef<Path>) -> Result<Option<TextureInfo>> {
        let path = path.as_ref();
        let probe = || {
            // Opening a pipe would wait for a writer.
            if !path.metadata()?.is_file() {
                return Ok(None);
            }
            let mut stream = BufReader::new(File::open(path)?);
            if FileKind::by_extension(path).is_none()
                && !FileKind::of(&head(&mut stream)?).is_ok_and(|kind| kind != FileKind::TGA)
            {
                return Ok(None);
            }
            describe(&mut stream, &Limits::new().max_texels(u64::MAX)).map(Some)
        };
        probe().map_err(|error| error.in_file(path))
    }
}

/// Tells a file by its signature, for a walk over a tree. Returns `None` if it is no image.
///
/// # Errors
/// [`Error::Unsupported`], if its signature or its extension is that of a format we do not read.
#[cfg(feature = "pipeline")]
pub(crate) fn identify_file(path: &Path) -> Result<Option<FileKind>> {
    let head = File::open(path).ok().and_then(|file| head(&mut BufReader::new(file)).ok());
    match (FileKind::of(&head.unwrap_or_default()), Foreign::by_extension(path)) {
        (Err(error @ Error::Unsupported { .. }), _) => Err(error),
        // Cameras' raw files have the signature of TIFF, and TGA has none.
        (Err(_) | Ok(FileKind::TIFF | FileKind::TGA), Some(foreign)) => Err(foreign.error()),
        (kind, _) => Ok(kind.ok().filter(|&kind| kind != FileKind::TGA)),
    }
}

/// Like [`Texture::probe`], for a file in memory that must be an image.
#[cfg(feature = "pipeline")]
pub(crate) fn probe_bytes(bytes: &[u8], limits: &Limits) -> Result<TextureInfo> {
    describe(&mut Cursor::new(bytes), limits)
}

fn head(stream: &mut dyn Stream) -> Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD);
    stream.rewind()?;
    stream.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

pub(super) fn identify(stream: &mut dyn Stream) -> Result<(FileKind, Input<'_>)> {
    let len = stream.seek(SeekFrom::End(0))?;
    let kind = FileKind::of(&head(stream)?)?;
    Ok((kind, Input { stream, len, kind: kind.name() }))
}

/// Says what to do about a file that is valid, but of a kind that we do not read.
fn advise(error: Error, kind: FileKind) -> Error {
    error.advise(match kind {
        FileKind::Container(_) => USE_SOURCE,
        FileKind::EXR | FileKind::RADIANCE => "save it again as plain RGB",
        FileKind::Image(_) | FileKind::Psd => "convert it to 8-bit RGB, or save it as PNG",
    })
}

/// Runs the reader of a kind of file. A decoder from another crate may panic on a corrupt file,
/// which must fail like any other.
fn run_reader<T>(kind: FileKind, read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(Error::corrupt(kind.name(), "its decoder crashed")))
        .map_err(|error| advise(error, kind))
}

fn describe(stream: &mut dyn Stream, limits: &Limits) -> Result<TextureInfo> {
    let (kind, ref mut input) = identify(stream)?;
    run_reader(kind, || match kind {
        FileKind::Container(Container::Dds) => dds::Header::read(input, limits).map(|it| it.info),
        FileKind::Container(Container::Ktx2) => ktx2::Header::read(input, limits).map(|it| it.info),
        FileKind::Container(Container::Astc) => astc::Header::read(input, limits).map(|it| it.info),
        FileKind::Image(_) | FileKind::Psd => source::describe(input, kind, limits),
    })
}

fn load(stream: &mut dyn Stream, limits: &Limits) -> Result<Texture> {
    let (kind, ref mut input) = identify(stream)?;
    run_reader(kind, || match kind {
        FileKind::Container(Container::Dds) => dds::Header::read(input, limits)?.load(input),
        FileKind::Container(Container::Ktx2) => {
            ktx2::Header::read(input, limits)?.load(input).and_then(astc::refuse_hdr)
        }
        FileKind::Container(Container::Astc) => {
            astc::Header::read(input, limits)?.load(input).and_then(astc::refuse_hdr)
        }
        FileKind::Image(_) | FileKind::Psd => source::load(input, kind, limits),
    })
}
