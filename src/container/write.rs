//! Writes a texture to a stream, to bytes or to a path.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use super::{dds, ktx2};
use crate::names::named;
use crate::{Error, Result, Texture};

/// A file format for textures. Its name is its extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// DirectDraw Surface.
    #[default]
    Dds,
    /// Khronos Texture, version 2.
    Ktx2,
}

named!(Container, "container", {
    Dds => "dds",
    Ktx2 => "ktx2",
});

impl Container {
    /// The container that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }
}

/// A container, and how to write it.
///
/// ```
/// use dxtc::{Container, Texture, WriteOptions};
///
/// let texture = Texture::from_rgba(vec![0; 64 * 64 * 4], 64, 64)?;
/// let file = texture.to_bytes(&WriteOptions::new(Container::Ktx2).zstd(true))?;
/// assert!(file.len() < texture.byte_len());
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct WriteOptions {
    container: Container,
    dx10: bool,
    zstd: bool,
}

impl WriteOptions {
    /// The defaults: DDS under its legacy header where that will do, and KTX2 without Zstandard.
    pub const fn new(container: Container) -> Self {
        Self { container, dx10: false, zstd: false }
    }

    /// Gives DDS the DX10 header, which holds the colour space and the alpha mode. Arrays, and
    /// colour premultiplied in linear light, always get it. It has no effect on KTX2.
    pub const fn dx10(mut self, on: bool) -> Self {
        self.dx10 = on;
        self
    }

    /// Compresses each level of a KTX2 file with Zstandard. Writing DDS with it is an error.
    pub const fn zstd(mut self, on: bool) -> Self {
        self.zstd = on;
        self
    }
}

impl From<Container> for WriteOptions {
    fn from(container: Container) -> Self {
        Self::new(container)
    }
}

impl Texture {
    /// Writes the texture as a file, and flushes the stream. The bytes depend on the texture and
    /// the options alone.
    ///
    /// # Errors
    /// If the stream fails, or the container cannot hold the texture as asked.
    pub fn write(&self, stream: impl Write, options: &WriteOptions) -> Result<()> {
        let mut stream = BufWriter::with_capacity(1 << 16, stream);
        match options.container {
            Container::Dds if options.zstd => return Err(Error::unsupported("Zstandard in DDS")),
            Container::Dds => dds::write(self, options.dx10, &mut stream)?,
            Container::Ktx2 => ktx2::write(self, options.zstd, &mut stream)?,
        }
        Ok(stream.flush()?)
    }

    /// Like [`write`](Self::write), into memory.
    pub fn to_bytes(&self, options: &WriteOptions) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(if options.zstd { 0 } else { self.byte_len() + 1024 });
        self.write(&mut bytes, options)?;
        Ok(bytes)
    }

    /// Writes a file whole or not at all: to `.dxtc-*.tmp` beside it, which is then renamed.
    /// The container is that of `options`, whatever the extension.
    ///
    /// # Errors
    /// [`Error::File`], around the cause. An existing file is then as it was.
    pub fn save(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        let path = path.as_ref();
        replace(path, |file| self.write(file, options)).map_err(|error| error.in_file(path))
    }
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let create = |path: &Path, new| File::options().write(true).create_new(new).open(path);
    let old = fs::metadata(path).ok();
    // A rename would put a plain file in place of a device, a pipe or a link.
    let path = match &old {
        Some(old) if !old.is_file() => return fill(&create(path, false)?),
        Some(_) => &fs::canonicalize(path)?,
        None => path,
    };
    let temporary = tempfile::Builder::new()
        .prefix(".dxtc-")
        .suffix(".tmp")
        .make_in(path.parent().unwrap_or(path), |path| create(path, true))?;
    fill(temporary.as_file())?;
    if let Some(old) = old {
        // Some file systems have no permissions, and the new contents matter more.
        let _ = temporary.as_file().set_permissions(old.permissions());
    }
    temporary.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}
