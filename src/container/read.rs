//! Opens a texture or an image of any supported format, from a path, bytes or a stream.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, SeekFrom};
use std::path::Path;

use super::input::{Input, Stream};
use super::sniff::{HEAD, Kind};
use super::{Container, Limits, dds, ktx2, source};
use crate::{AlphaMode, ColorSpace, Error, Format, Result, Shape, Texture};

/// What a file's header says, from [`Texture::probe`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextureInfo {
    /// The file format's usual name, such as `"PNG"` or `"KTX2"`.
    pub kind: &'static str,
    /// The container, or `None` for an ordinary image.
    pub container: Option<Container>,
    /// Whether it is DDS with the DX10 header.
    pub dx10: bool,
    /// Whether it is KTX2 compressed with Zstandard.
    pub zstd: bool,
    /// As [`Texture::shape`].
    pub shape: Shape,
    /// As [`Texture::format`].
    pub format: Option<Format>,
    /// As [`Texture::color_space`].
    pub color_space: Option<ColorSpace>,
    /// As [`Texture::alpha_mode`].
    pub alpha_mode: AlphaMode,
}

impl TextureInfo {
    /// An untagged RGBA8 texture.
    pub(super) fn new(kind: Kind, shape: Shape) -> Self {
        Self {
            kind: kind.name(),
            container: if let Kind::Container(container) = kind { Some(container) } else { None },
            dx10: false,
            zstd: false,
            shape,
            format: None,
            color_space: None,
            alpha_mode: AlphaMode::Straight,
        }
    }

    /// Sets the alpha mode. Premultiplied BC2 and BC3 are DXT2 and DXT4.
    pub(super) fn set_alpha_mode(&mut self, mode: AlphaMode) {
        self.alpha_mode = mode;
        self.format = match (self.format, mode) {
            (Some(Format::Dxt3), AlphaMode::Premultiplied) => Some(Format::Dxt2),
            (Some(Format::Dxt5), AlphaMode::Premultiplied) => Some(Format::Dxt4),
            (format, _) => format,
        };
    }

    pub(super) fn texture(&self, levels: Vec<Vec<u8>>) -> Result<Texture> {
        let texture = Texture::from_levels(self.format, self.shape, levels)?;
        Ok(Texture { color_space: self.color_space, ..texture.with_alpha_mode(self.alpha_mode) })
    }
}

impl Texture {
    /// Opens a DDS or KTX2 file, or a PNG, TGA, JPEG, BMP, TIFF, WebP, GIF or QOI image, told
    /// apart by content. Images and uncompressed textures become RGBA8.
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
                // A pipe cannot seek, and reading a folder gives the right error.
                return Self::read_with(file, limits);
            }
            load(&mut BufReader::with_capacity(1 << 16, file), limits)
        };
        open().map_err(|error| error.in_file(path))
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
        // An endless stream is cut where no file within the limits could need more.
        let most = limits.max_texels.saturating_mul(32).saturating_add(1 << 26);
        stream.take(most).read_to_end(&mut bytes)?;
        Self::from_bytes_with(&bytes, limits)
    }

    /// Reads a file's header alone, with no limit on its texels.
    ///
    /// Gives `None` for what is neither an image that [`open`](Self::open) reads nor named like
    /// one, so that a walk over a tree can pass it over. TGA has no signature, so here it needs the
    /// extension of an image.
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
            if Kind::by_extension(path).is_none()
                && !Kind::of(&head(&mut stream)?).is_ok_and(|kind| kind != Kind::TGA)
            {
                return Ok(None);
            }
            describe(&mut stream, &Limits::new().max_texels(u64::MAX)).map(Some)
        };
        probe().map_err(|error| error.in_file(path))
    }
}

fn head(stream: &mut dyn Stream) -> Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD);
    stream.rewind()?;
    stream.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn identify(stream: &mut dyn Stream) -> Result<(Kind, Input<'_>)> {
    let len = stream.seek(SeekFrom::End(0))?;
    let kind = Kind::of(&head(stream)?)?;
    Ok((kind, Input { stream, len, kind: kind.name() }))
}

fn describe(stream: &mut dyn Stream, limits: &Limits) -> Result<TextureInfo> {
    let (kind, input) = &mut identify(stream)?;
    match *kind {
        Kind::Container(Container::Dds) => Ok(dds::Header::read(input, limits)?.info),
        Kind::Container(Container::Ktx2) => Ok(ktx2::Header::read(input, limits)?.info),
        Kind::Image(format) => source::describe(input, format, limits),
    }
}

fn load(stream: &mut dyn Stream, limits: &Limits) -> Result<Texture> {
    let (kind, input) = &mut identify(stream)?;
    match *kind {
        Kind::Container(Container::Dds) => dds::Header::read(input, limits)?.load(input),
        Kind::Container(Container::Ktx2) => ktx2::Header::read(input, limits)?.load(input),
        Kind::Image(format) => source::load(input, format, limits),
    }
}
