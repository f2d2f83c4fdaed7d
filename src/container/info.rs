//! What a file's header says about its texture.

use super::kind::{Container, FileKind};
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Content, Format, TexelType};
use crate::texture::{FileNotes, Orientation, Shape, Storage, Swizzle, Texture, Unit};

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
    /// As [`Texture::texel_type`].
    pub texel_type: TexelType,
    /// As [`Texture::color_space`].
    pub color_space: Option<ColorSpace>,
    /// As [`Texture::alpha_mode`].
    pub alpha_mode: AlphaMode,
    /// As [`Texture::is_array`].
    pub is_array: bool,
    /// As [`Texture::missing_levels`].
    pub missing_levels: u32,
    /// A KTX2 file's `KTXswizzle`, unless it changes nothing or only names the format. In
    /// UASTC it also stands for a layout of one or two channels.
    pub swizzle: Option<Swizzle>,
    pub(super) orientation: Orientation,
    /// How a container stores its texels.
    pub(super) storage: Option<Storage>,
    /// The name of the file's format, if its blocks are decoded as it is opened.
    pub(super) decoded_format: Option<&'static str>,
}

impl TextureInfo {
    /// Describes an untagged RGBA8 texture.
    pub(super) fn new(kind: FileKind, shape: Shape) -> Self {
        Self {
            kind: kind.name(),
            container: if let FileKind::Container(container) = kind {
                Some(container)
            } else {
                None
            },
            dx10: false,
            zstd: false,
            shape,
            format: None,
            texel_type: TexelType::Rgba8,
            color_space: None,
            alpha_mode: AlphaMode::Straight,
            is_array: false,
            missing_levels: 0,
            swizzle: None,
            orientation: Orientation::default(),
            storage: None,
            decoded_format: None,
        }
    }

    /// As [`Texture::format_name`]. For ETC and EAC, which open as texels, it is the name of the
    /// file's blocks, such as `etc2-rgba8`.
    pub fn format_name(&self) -> &'static str {
        self.decoded_format.unwrap_or(self.storage().name())
    }

    pub(crate) fn storage(&self) -> Storage {
        self.storage.unwrap_or(self.unit().into())
    }

    pub(super) fn set_storage(&mut self, storage: Storage) {
        (self.format, self.texel_type) = (storage.format(), storage.texel_type());
        self.storage = Some(storage).filter(|_| self.format.is_none());
    }

    /// A KTX2 file's `KTXorientation`, such as `ru` for rows from the bottom up. It is `None` if
    /// the texels are in the usual order.
    pub fn orientation(&self) -> Option<String> {
        self.orientation.letters(self.shape)
    }

    /// Sets the alpha mode. If it is premultiplied, DXT3 becomes DXT2 and DXT5 becomes DXT4.
    pub(super) fn set_alpha_mode(&mut self, mode: AlphaMode) {
        self.alpha_mode = mode;
        if mode == AlphaMode::Premultiplied {
            self.format = self.format.map(|format| {
                format.variant(|row| row.content == Content::PremultipliedColor).unwrap_or(format)
            });
        }
    }

    pub(super) fn unit(&self) -> Unit {
        Unit::new(self.format, self.texel_type)
    }

    pub(super) fn texture(&self, levels: Vec<Vec<u8>>) -> Result<Texture> {
        let mut texture = Texture::from_units(self.unit(), self.shape, levels)?;
        texture.encoding.swizzle = self.swizzle.unwrap_or_default();
        texture.orientation = self.orientation;
        texture.notes = FileNotes {
            array: self.is_array,
            flipped: false,
            missing_levels: self.missing_levels,
            storage: self.storage,
        };
        Ok(texture.tagged(self.color_space, self.alpha_mode))
    }
}
