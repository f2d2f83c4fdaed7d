//! What a caller may ask for as the format of a result.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::plain::PlainFormat;
use super::srgb::ColorSpace;
use super::table::Format;
use super::texel_type::TexelType;
use crate::error::{Error, Result};

/// The format of a result, or the way to choose it by the source. It is the value of the `format`
/// setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FormatChoice {
    /// Chooses by the source, as
    /// [`TextureOptions::auto_format`](crate::TextureOptions::auto_format) does.
    Auto,
    /// Chooses as `Auto` does, but takes BC7 for colour, as
    /// [`TextureOptions::auto_bc7`](crate::TextureOptions::auto_bc7) does.
    AutoBc7,
    /// Uses this format for every source.
    Fixed(Format),
    /// Keeps each source's format, as
    /// [`TextureOptions::keep_format`](crate::TextureOptions::keep_format) does. A source with a
    /// colour space tag gets the DX10 header in DDS, so that it keeps the tag.
    Keep,
    /// Leaves the texels uncompressed.
    Rgba8,
    /// Leaves the texels uncompressed, as unsigned 16-bit integers.
    Rgba16,
    /// Leaves the texels uncompressed, as signed 16-bit integers.
    Rgba16Signed,
    /// Leaves the texels uncompressed, as half floats.
    Rgba16Float,
    /// Leaves the texels uncompressed, as single-precision floats.
    Rgba32Float,
    /// Leaves the texels uncompressed, in a format that has no variant above.
    Plain(PlainFormat),
    /// A colour format by its DXGI name, such as `BC3_UNORM_SRGB`. The name also sets the colour
    /// space, and an sRGB one gives DDS the DX10 header.
    #[non_exhaustive]
    Dxgi {
        /// The block format, or `None` for uncompressed texels.
        format: Option<Format>,
        /// The format of those.
        texels: PlainFormat,
        /// Linear for a `_UNORM` name, and sRGB for a `_UNORM_SRGB` one.
        color_space: ColorSpace,
    },
}

const SRGB_SUFFIX: &str = "_SRGB";

impl FormatChoice {
    /// The choices that the `format` setting takes by a plain name.
    pub(crate) fn all() -> Vec<Self> {
        let fixed = Format::ALL.iter().copied().map(Self::Fixed);
        let uncompressed = PlainFormat::ALL.iter().copied().map(Self::plain);
        fixed.chain([Self::Auto, Self::AutoBc7, Self::Keep]).chain(uncompressed).collect()
    }

    /// The format of the texels, if the choice leaves them uncompressed.
    pub(crate) const fn plain_format(self) -> Option<PlainFormat> {
        match self {
            Self::Rgba8 => Some(PlainFormat::Rgba8),
            Self::Rgba16 => Some(PlainFormat::Rgba16),
            Self::Rgba16Signed => Some(PlainFormat::Rgba16Signed),
            Self::Rgba16Float => Some(PlainFormat::Rgba16Float),
            Self::Rgba32Float => Some(PlainFormat::Rgba32Float),
            Self::Plain(texels) | Self::Dxgi { format: None, texels, .. } => Some(texels),
            _ => None,
        }
    }

    pub(crate) const fn plain(format: PlainFormat) -> Self {
        let whole = Self::uncompressed(format.texel_type());
        let is_whole = matches!(whole.plain_format(), Some(it) if it as u8 == format as u8);
        if is_whole { whole } else { Self::Plain(format) }
    }

    pub(crate) const fn uncompressed(texel_type: TexelType) -> Self {
        match texel_type {
            TexelType::Rgba8 => Self::Rgba8,
            TexelType::Rgba16 => Self::Rgba16,
            TexelType::Rgba16Signed => Self::Rgba16Signed,
            TexelType::Rgba16Float => Self::Rgba16Float,
            TexelType::Rgba32Float => Self::Rgba32Float,
        }
    }

    /// The block format that the choice names.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] if the format depends on the source, or is uncompressed.
    pub fn block_format(self) -> Result<Format> {
        match self {
            Self::Fixed(format) | Self::Dxgi { format: Some(format), .. } => Ok(format),
            _ => Err(Error::invalid_value("block format", self, "one such as dxt5 or bc7")),
        }
    }

    /// The colour space that the choice implies.
    #[cfg(feature = "pipeline")]
    pub(crate) fn color_space(self) -> Option<ColorSpace> {
        if let Self::Dxgi { color_space, .. } = self { Some(color_space) } else { None }
    }

    fn from_dxgi_name(text: &str) -> Option<Self> {
        let name = text.to_ascii_uppercase();
        let name = name.strip_prefix("DXGI_FORMAT_").unwrap_or(&name);
        let (name, color_space) = match name.strip_suffix(SRGB_SUFFIX) {
            Some(name) => (name, ColorSpace::Srgb),
            None => (name, ColorSpace::Linear),
        };
        let is_linear = color_space == ColorSpace::Linear;
        if let Some(&texels) = PlainFormat::ALL.iter().find(|it| it.dxgi_name() == name) {
            let tagged = Self::Dxgi { format: None, texels, color_space };
            return match texels {
                PlainFormat::Rgba8 | PlainFormat::Bgra8 => Some(tagged),
                PlainFormat::Rgba16 => is_linear.then_some(tagged),
                _ => is_linear.then_some(Self::plain(texels)),
            };
        }
        let format = Format::find(|row| row.dxgi.is_some_and(|it| it.0 == name))?;
        match format.info().dxgi?.1.srgb {
            Some(_) => {
                Some(Self::Dxgi { format: Some(format), texels: PlainFormat::Rgba8, color_space })
            }
            None => is_linear.then_some(Self::Fixed(format)),
        }
    }
}

impl From<Format> for FormatChoice {
    fn from(format: Format) -> Self {
        Self::Fixed(format)
    }
}

impl From<PlainFormat> for FormatChoice {
    fn from(format: PlainFormat) -> Self {
        Self::plain(format)
    }
}

impl Display for FormatChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Auto => f.pad("auto"),
            Self::AutoBc7 => f.pad("auto-bc7"),
            Self::Fixed(format) => format.fmt(f),
            Self::Keep => f.pad("keep"),
            Self::Dxgi { format, texels, color_space } => {
                let name =
                    format.and_then(|it| it.info().dxgi).map_or(texels.dxgi_name(), |it| it.0);
                let suffix = if color_space == ColorSpace::Srgb { SRGB_SUFFIX } else { "" };
                f.pad(&format!("{name}{suffix}"))
            }
            _ => self.plain_format().unwrap_or(PlainFormat::Rgba8).fmt(f),
        }
    }
}

impl FromStr for FormatChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_named = |choice: &Self| choice.to_string().eq_ignore_ascii_case(text.trim());
        match Self::all().into_iter().find(is_named).or_else(|| Self::from_dxgi_name(text.trim())) {
            Some(choice) => Ok(choice),
            None => text.parse().map(Self::Fixed),
        }
    }
}
