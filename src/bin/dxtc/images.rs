//! The flags that several subcommands share, and the reading and writing of single images.

use std::io::Cursor;
use std::path::Path;

use dxtc::image::{ImageFormat, RgbaImage};
use dxtc::{Backend, Codec, Decoding, Limits, Texture};

use crate::atomic;
use crate::failure::{Failure, Result, refuse};
use crate::stamp::is_same_file;
use crate::values::{one_of, positive};

#[derive(clap::Args)]
pub struct Common {
    /// Where to work; the bytes are the same. `auto` takes a hardware GPU where it pays
    #[arg(long, default_value = "auto", value_parser = one_of(Backend::ALL, Backend::name))]
    pub backend: Backend,
    /// Refuse a file that claims more texels than this
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT_MAX_TEXELS)]
    #[arg(value_parser = positive::<u64>)]
    pub max_texels: u64,
}

impl Common {
    pub fn codec(&self) -> Result<Codec> {
        Ok(Codec::with_backend(self.backend)?)
    }

    pub fn open(&self, path: &Path) -> Result<Texture> {
        Texture::open_with(path, &Limits::new().max_texels(self.max_texels)).map_err(|error| {
            match error.without_file() {
                dxtc::Error::TooLarge { what: "texel count", .. } => {
                    Failure::File(format!("{error} (--max-texels raises it)"))
                }
                _ => error.into(),
            }
        })
    }
}

/// One image of a texture.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Pick {
    /// The mip level; 0 is the largest
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub level: u32,
    /// The array element, cube face (+X, -X, +Y, -Y, +Z, -Z) or volume slice, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub layer: u32,
}

impl Pick {
    pub fn decode(
        self,
        codec: &Codec,
        (path, texture): (&Path, &Texture),
        decoding: Decoding,
    ) -> Result<RgbaImage> {
        let decoded = codec.decode_image(texture, self.level, self.layer, decoding);
        decoded.map_err(|error| Failure::at(path, error))
    }
}

/// What stored values are taken to mean.
#[derive(clap::Args)]
pub struct Meaning {
    /// Take the stored values, with no un-premultiplying or unswizzling
    #[arg(long)]
    raw: bool,
    /// Rebuild Z in blue for BC5, and for DXT5nm in a file that is marked as plain DXT5
    #[arg(long, visible_alias = "rebuild-z", conflicts_with = "raw")]
    normal_map: bool,
}

impl Meaning {
    pub fn decoding(&self) -> Decoding {
        match (self.raw, self.normal_map) {
            (true, _) => Decoding::Raw,
            (_, true) => Decoding::NormalMap,
            _ => Decoding::Straight,
        }
    }
}

/// A file to write an image to, in a format that keeps every RGBA value.
pub struct ImageOutput<'a> {
    path: &'a Path,
    format: ImageFormat,
}

impl<'a> ImageOutput<'a> {
    pub fn new(path: &'a Path, sources: &[&Path]) -> Result<Self> {
        use ImageFormat::{Bmp, Png, Qoi, Tga, Tiff, WebP};
        if path.is_dir() {
            refuse!("{} is a folder: name the file to write", path.display());
        }
        let format = match path.extension().map(ImageFormat::from_extension) {
            None => Png,
            Some(Some(format @ (Png | Tga | Bmp | Tiff | WebP | Qoi))) => format,
            Some(_) => {
                refuse!("{}: expected .png, .tga, .bmp, .tiff, .webp or .qoi", path.display())
            }
        };
        if sources.iter().any(|source| is_same_file(source, path)) {
            refuse!(
                "{} is a source, and would be overwritten: name another output",
                path.display()
            );
        }
        Ok(Self { path, format })
    }

    pub fn write(&self, image: &RgbaImage) -> Result<()> {
        atomic::replace(self.path, |file| {
            // Some encoders seek, and some swallow an error in their last write.
            let mut bytes = Cursor::new(Vec::new());
            image.write_to(&mut bytes, self.format)?;
            Ok(file.write_all(bytes.get_ref())?)
        })?;
        Ok(())
    }
}
