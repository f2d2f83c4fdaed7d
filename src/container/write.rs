//! Writes a texture to a stream, to bytes or to a path.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::atomic::{self, MissingFolder};
use super::dds::PixelFormat;
use super::kind::{Container, FileKind};
use super::{astc, dds, ktx2, zstd};
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::format::{Format, TexelType};
use crate::process::{TextureOptions, implied_color_space};
use crate::setters::setters;
use crate::texture::{Swizzle, Texture};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct WriteOptions {
    container: Container,
    dx10: bool,
    zstd: bool,
    /// Whether Zstandard was turned off in KTX2, so that UASTC does not get it either.
    refuses_zstd: bool,
    zstd_level: u8,
    /// The spelling of the format that DDS is to have, if it fits the texture.
    pub(crate) pixel_format: Option<PixelFormat>,
}

impl WriteOptions {
    /// The defaults: DDS under its legacy header where that will do, and KTX2 without Zstandard
    /// unless it holds UASTC.
    pub const fn new(container: Container) -> Self {
        Self {
            container,
            dx10: false,
            zstd: false,
            refuses_zstd: false,
            zstd_level: zstd::DEFAULT_LEVEL,
            pixel_format: None,
        }
    }

    setters! {
        /// Gives DDS the DX10 header, which holds the colour space and the alpha mode. BC7, arrays,
        /// and colour premultiplied in linear light always get it. It has no effect on KTX2.
        fn dx10(on: bool) => dx10 = on;
    }

    /// Compresses each level of a KTX2 file with Zstandard. In any other container it is an error.
    /// Unless this is called, only UASTC is compressed so.
    pub const fn zstd(mut self, on: bool) -> Self {
        (self.zstd, self.refuses_zstd) = (on, !on && matches!(self.container, Container::Ktx2));
        self
    }

    /// Turns [`zstd`](Self::zstd) on, and sets its level: from 1, the fastest, to 22, the smallest.
    /// The default is 3. Writing with any other number is an error.
    pub const fn zstd_level(mut self, level: u8) -> Self {
        self.zstd_level = level;
        self.zstd(true)
    }

    /// An estimate of the memory for Zstandard's tables, when a source with this many texels has
    /// been encoded and is packed. The mip levels may all be packed at once.
    pub(crate) fn packing_memory(self, texels: u64, options: &TextureOptions) -> u64 {
        let unit = options.likely_unit(TexelType::Rgba8);
        if !self.packs(unit.format()) {
            return 0;
        }
        let base = texels.saturating_mul(unit.bytes().div_ceil(unit.footprint().texels()) as u64);
        let levels = std::iter::successors(Some(base), |&len| (len > 16).then_some(len / 4));
        levels.map(|len| zstd::table_bytes(len, self.zstd_level)).sum()
    }

    pub(crate) const fn container(self) -> Container {
        self.container
    }

    /// Tells the options of a texture what its file will not be able to say.
    pub(crate) const fn prepare(self, options: &mut TextureOptions) {
        options.for_dds = !matches!(self.container, Container::Ktx2);
        options.adds_no_mips = matches!(self.container, Container::Astc);
    }

    /// Whether the file of a texture in this format gets Zstandard.
    pub(crate) fn packs(self, format: Option<Format>) -> bool {
        let is_usual = self.container == Container::Ktx2 && format == Some(Format::Uastc);
        self.zstd || is_usual && !self.refuses_zstd
    }

    /// Whether the file will say which colour space it is in.
    #[cfg(feature = "pipeline")]
    pub(crate) const fn has_tags(self) -> bool {
        self.dx10 || matches!(self.container, Container::Ktx2)
    }
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self::new(Container::default())
    }
}

impl From<Container> for WriteOptions {
    fn from(container: Container) -> Self {
        Self::new(container)
    }
}

impl Texture {
    /// Writes the texture as a file, and flushes the stream. The bytes depend on the texture and
    /// the options alone. The header of DDS and KTX2 holds a hash of the file, by which a build
    /// knows it for dxtc's own.
    ///
    /// Only KTX2 can record the orientation, the swizzle or the primaries that a texture took from
    /// a KTX2 file, and no container an ICC profile. Such a texture is first encoded again with
    /// them applied. See [`TextureOptions::for_dds`].
    ///
    /// # Errors
    /// If the stream fails, the Zstandard level is out of range, or the container cannot hold the
    /// texture as asked. DDS cannot hold ASTC or UASTC, and an `.astc` file holds only one 2D image
    /// of ASTC, with no mips.
    pub fn write(&self, stream: impl Write, options: &WriteOptions) -> Result<()> {
        if options.container != Container::Ktx2 && options.zstd {
            let kind = FileKind::Container(options.container).name();
            return Err(Error::unsupported(format!("Zstandard in {kind}")));
        }
        options.container.check(self)?;
        let mut keep = TextureOptions::default().keep_format(true);
        options.prepare(&mut keep);
        let applied = match options.container {
            container if !self.fits(container) => Some(Codec::cpu().encode_texture(self, &keep)?),
            // The tag that KTX2 must have is the one under which the blocks decode as they do now.
            Container::Ktx2 => {
                implied_color_space(self)?.map(|it| self.clone().with_color_space(it))
            }
            _ => None,
        };
        let texture = applied.as_ref().unwrap_or(self);
        let mut stream = BufWriter::with_capacity(1 << 16, stream);
        match options.container {
            Container::Dds => {
                dds::write(texture, (options.dx10, options.pixel_format), &mut stream)?
            }
            Container::Ktx2 => {
                let level = options.packs(self.format).then_some(options.zstd_level);
                ktx2::write(texture, level, &mut stream)?;
            }
            Container::Astc => astc::write(texture, &mut stream)?,
        }
        Ok(stream.flush()?)
    }

    /// Whether a container can say how its stored values are to be read.
    fn fits(&self, container: Container) -> bool {
        match container {
            Container::Dds | Container::Astc => {
                self.orientation.is_upright()
                    && self.encoding.swizzle == Swizzle::IDENTITY
                    && self.profile.is_none()
            }
            Container::Ktx2 => self.profile.as_ref().is_none_or(|it| it.ktx2_primaries().is_some()),
        }
    }

    /// How a file with these options stores the images. It is the texture's own way if the header
    /// can describe that.
    #[cfg(feature = "pipeline")]
    pub(crate) fn written_storage(
        &self,
        options: &WriteOptions,
    ) -> Result<crate::texture::Storage> {
        Ok(match options.container {
            Container::Dds => {
                dds::PixelFormat::choose(self, (options.dx10, options.pixel_format))?.1
            }
            Container::Ktx2 => ktx2::storage_for(self),
            Container::Astc => self.storage(),
        })
    }

    /// Like [`write`](Self::write), into memory.
    pub fn to_bytes(&self, options: &WriteOptions) -> Result<Vec<u8>> {
        let is_packed = options.packs(self.format);
        let mut bytes = Vec::with_capacity(if is_packed { 0 } else { self.byte_len() + 1024 });
        self.write(&mut bytes, options)?;
        Ok(bytes)
    }

    /// The size of a download of the file, which is what [`Options::rdo`](crate::Options::rdo)
    /// reduces. If the file has [Zstandard](WriteOptions::zstd), that is its own length. Otherwise
    /// it is the length of the whole file as one Zstandard frame, at the level in `options`.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn packed_len(&self, options: &WriteOptions) -> Result<usize> {
        let file = self.to_bytes(options)?;
        let is_packed = options.packs(self.format);
        Ok(if is_packed { file.len() } else { zstd::pack(&file, options.zstd_level)?.len() })
    }

    /// Writes a file whole or not at all: to `.dxtc-*.tmp` beside it, which is then renamed.
    /// It replaces any file of that name. The container is that of `options`, whatever the
    /// extension.
    ///
    /// # Errors
    /// [`Error::File`], around the cause. An existing file is then as it was.
    pub fn save(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        let path = path.as_ref();
        let written = atomic::replace(path, MissingFolder::Fail, |file| self.write(file, options));
        written.map(drop).map_err(|error| error.in_file(path))
    }
}
