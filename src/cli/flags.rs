//! The flags that several subcommands share.

use std::path::Path;

use dxtc::image::RgbaImage;
use dxtc::pipeline::Warning;
use dxtc::{Backend, Codec, Decoding, Limits, Shape, Texture};

use super::console;
use super::failure::Result;
use super::values::{one_of, positive};

#[derive(clap::Args)]
pub struct Common {
    /// Where to work; the bytes are the same. `auto` shares the work with a hardware GPU where that
    /// pays, and `both` with any GPU
    #[arg(long, default_value = "auto", value_parser = one_of(Backend::ALL, Backend::name))]
    pub backend: Backend,
    /// Make every GPU block again on the CPU, beyond the usual checks; the GPU then saves no time
    #[arg(long)]
    pub full_check: bool,
    /// Refuse a file that claims more texels than this
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT_MAX_TEXELS)]
    #[arg(value_parser = positive::<u64>)]
    pub max_texels: u64,
}

impl Common {
    pub fn codec(&self) -> Result<Codec> {
        let codec = Codec::with_backend(self.backend)?;
        Ok(if self.full_check { codec.with_full_check() } else { codec })
    }

    pub fn limits(&self) -> Limits {
        Limits::new().max_texels(self.max_texels)
    }

    pub fn open(&self, path: &Path) -> Result<Texture> {
        let texture = Texture::open_with(path, &self.limits())?;
        Warning::for_missing_levels(path, texture.missing_levels()).inspect(|it| console::warn(it));
        Ok(texture)
    }
}

/// One image of a texture.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Pick {
    /// The mip level; 0 is the largest
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub level: u32,
    /// The array element, cube face (+X, -X, +Y, -Y, +Z, -Z) or volume slice, from 0
    /// [default: 0]
    #[arg(long, value_name = "N")]
    pub layer: Option<u32>,
}

impl Pick {
    pub fn layer(self) -> u32 {
        self.layer.unwrap_or(0)
    }

    /// Warns if the texture has other images than the first, and the user chose none.
    pub fn warn_of_others(self, path: &Path, texture: &Texture) {
        let (shape, path) = (texture.shape(), path.display());
        let (images @ 2.., None) = (shape.images(self.level), self.layer) else { return };
        let parts = match shape {
            Shape { faces: 6, .. } => "cube faces",
            Shape { depth: 2.., .. } => "volume slices",
            _ => "array layers",
        };
        console::warn(format_args!(
            "{path}: only the first of its {images} images ({parts}) is written; --layer N chooses \
             another"
        ));
    }

    pub fn decode(
        self,
        codec: &Codec,
        (path, texture): (&Path, &Texture),
        decoding: Decoding,
    ) -> Result<RgbaImage> {
        let decoded = codec.decode_image(texture, self.level, self.layer(), decoding);
        Ok(decoded.map_err(|error| error.in_file(path))?)
    }
}

/// What stored values are taken to mean.
#[derive(clap::Args)]
pub struct Meaning {
    /// Take the stored values, in their stored order, with no un-premultiplying or unswizzling
    #[arg(long)]
    raw: bool,
    /// Rebuild Z in blue for BC5, and for DXT5nm in a file that is marked as plain DXT5
    #[arg(long, visible_alias = "rebuild-z", conflicts_with = "raw")]
    normal_map: bool,
    /// Take colour as it is stored, whatever ICC profile or primaries a file has
    #[arg(long)]
    ignore_profile: bool,
}

impl Meaning {
    pub fn open(&self, common: &Common, path: &Path) -> Result<Texture> {
        common.open(path).map(|it| if self.ignore_profile { it.without_profile() } else { it })
    }

    pub fn decoding(&self) -> Decoding {
        match (self.raw, self.normal_map) {
            (true, _) => Decoding::Raw,
            (_, true) => Decoding::NormalMap,
            _ => Decoding::Straight,
        }
    }
}
