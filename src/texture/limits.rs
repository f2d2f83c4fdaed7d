//! The largest textures that the readers accept.

use super::shape::{self, Shape};
use crate::error::{Error, Result, SizeKind};

/// Bounds on what a file may claim. They are checked before memory is allocated for its texels.
///
/// ```
/// use dxtc::{Container, Error, Limits, Texture};
///
/// let file = Texture::from_rgba(vec![0; 8 * 8 * 4], 8, 8)?.to_bytes(&Container::Dds.into())?;
/// let refused = Texture::from_bytes_with(&file, &Limits::new().max_texels(63));
/// assert!(matches!(refused, Err(Error::TooLarge { actual: 64, .. })));
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Limits {
    pub(crate) max_texels: u64,
}

impl Limits {
    /// The largest width, height, depth or array length of any texture.
    pub const MAX_SIDE: u32 = shape::MAX_SIDE;

    /// The default bound on texels: those of a 32,768 × 32,768 image, or 4 GiB of RGBA8.
    pub const DEFAULT_MAX_TEXELS: u64 = 1 << 30;

    /// The default limits.
    pub const fn new() -> Self {
        Self { max_texels: Self::DEFAULT_MAX_TEXELS }
    }

    /// Sets the most texels that all images of the base level may have together.
    pub const fn max_texels(mut self, texels: u64) -> Self {
        self.max_texels = texels;
        self
    }

    pub(crate) fn check(&self, shape: Shape) -> Result<()> {
        shape.check()?;
        self.check_texels(shape.texels())
    }

    pub(crate) fn check_texels(&self, texels: u64) -> Result<()> {
        if texels > self.max_texels {
            return Err(Error::too_large(SizeKind::TexelCount, texels, self.max_texels));
        }
        Ok(())
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
