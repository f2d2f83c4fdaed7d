//! What a file's header says about its texture.

use super::kind::{Container, FileKind};
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Content, Format};
use crate::texture::{Shape, Texture};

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
            color_space: None,
            alpha_mode: AlphaMode::Straight,
        }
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

    pub(super) fn texture(&self, levels: Vec<Vec<u8>>) -> Result<Texture> {
        let texture = Texture::from_levels(self.format, self.shape, levels)?;
        Ok(Texture { color_space: self.color_space, ..texture.with_alpha_mode(self.alpha_mode) })
    }
}
