//! What each container cannot hold. That is refused, and as early as it is known.

use super::kind::Container;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, Format, FormatChoice};
use crate::process::TextureOptions;
use crate::texture::{Shape, Texture};

impl Container {
    /// The container for a format when none is named. `None` stands for any format that DDS holds.
    pub(crate) fn usual_for(format: Option<Format>) -> Self {
        if Self::Dds.holds(format) { Self::Dds } else { Self::Ktx2 }
    }

    pub(crate) fn holds(self, format: Option<Format>) -> bool {
        match self {
            Self::Dds => format.is_none_or(|it| it.info().dxgi.is_some()),
            Self::Ktx2 => true,
            Self::Astc => format.is_some_and(Format::is_astc),
        }
    }

    /// Checks that it can hold a texture.
    pub(crate) fn check(self, texture: &Texture) -> Result<()> {
        self.check_format(texture.format)?;
        self.check_images(texture.shape, texture.encoding.alpha == AlphaMode::Premultiplied)
    }

    /// Checks what the options alone say of their result.
    pub(crate) fn check_options(self, options: &TextureOptions) -> Result<()> {
        match options.format {
            Some(FormatChoice::Keep) => Ok(()),
            _ => self.check_format(options.named_format()),
        }
    }

    /// Checks what the options would make of a source, before that is encoded.
    pub(crate) fn check_source(self, source: &Texture, options: &TextureOptions) -> Result<()> {
        self.check_format(options.format_for(source.format))?;
        self.check_images(options.final_shape(source), false)
    }

    fn check_format(self, format: Option<Format>) -> Result<()> {
        match (self, format) {
            _ if self.holds(format) => Ok(()),
            (Self::Astc, Some(Format::Uastc)) => Err(Error::unsupported("uastc in an .astc file")
                .advise(
                    "write KTX2, or give the format astc4x4, to which it converts with no loss",
                )),
            (Self::Dds, Some(format)) => {
                Err(Error::unsupported(format!("{format} in DDS")).advise("write KTX2"))
            }
            _ => Err(Error::unsupported("any format but ASTC in an .astc file")
                .advise("give a format such as astc6x6, or write KTX2")),
        }
    }

    fn check_images(self, shape: Shape, is_premultiplied: bool) -> Result<()> {
        let (what, advice) = match shape {
            _ if self != Self::Astc => return Ok(()),
            Shape { faces: 2.., .. } => ("a cube", "write KTX2"),
            Shape { layers: 2.., .. } => ("an array", "write KTX2"),
            Shape { depth: 2.., .. } => ("a volume", "write KTX2"),
            Shape { levels: 2.., .. } => {
                ("a mip chain", "write KTX2, or set `mips` to 1 for the base level alone")
            }
            // Every reader would take its colour as straight.
            _ if is_premultiplied => ("premultiplied alpha", "write KTX2, which can say so"),
            _ => return Ok(()),
        };
        Err(Error::unsupported(format!("{what} in an .astc file")).advise(advice))
    }
}
