//! Says what a texture's values mean, without changing any.

use std::path::Path;

use super::levels::Texture;
use super::profile::{Description, Profile};
use crate::format::{AlphaMode, ColorSpace, Format};

impl Texture {
    /// Resolves the encoding anew for these tags.
    pub(crate) fn tagged(mut self, tag: Option<ColorSpace>, alpha: AlphaMode) -> Self {
        self.encoding = self.encoding.tagged(self.unit(), tag, alpha);
        self
    }

    /// Whether the rounding of its blocks depends on a colour space that nothing has named.
    pub(crate) fn is_untagged_astc(&self) -> bool {
        self.format.is_some_and(Format::rounds_by_color_space) && self.color_space().is_none()
    }

    /// Tags the colour space, without changing a texel. Floats, signed values and formats that
    /// hold no colour (BC4, BC5, DXT5nm and RXGB) are always linear. ASTC and UASTC round in
    /// another way under each tag, so their blocks then decode up to one level higher or lower.
    #[must_use]
    pub fn with_color_space(self, color_space: ColorSpace) -> Self {
        let tag = if self.unit().can_be_srgb() { color_space } else { ColorSpace::Linear };
        let alpha = self.encoding.alpha;
        self.tagged(Some(tag), alpha)
    }

    /// Says what alpha means, without changing a texel. DXT2 and DXT4 are always premultiplied.
    #[must_use]
    pub fn with_alpha_mode(self, mode: AlphaMode) -> Self {
        let tag = self.encoding.tag();
        self.tagged(tag, mode)
    }

    /// Takes 16-bit texels as those of a PNG file: untagged, and sRGB unless their role is not
    /// colour. Otherwise such texels count as linear on their way to floats.
    #[must_use]
    pub fn assuming_srgb(mut self) -> Self {
        self.encoding.is_picture = true;
        let (tag, alpha) = (self.encoding.tag(), self.encoding.alpha);
        self.tagged(tag, alpha)
    }

    /// Takes floats as those of a TIFF file, which may have a curve already. They then get none in
    /// an 8-bit format.
    #[must_use]
    pub fn with_unknown_curve(mut self) -> Self {
        self.encoding = self.encoding.with_unknown_floats(self.profile.is_none());
        self
    }

    /// Gives it the name of the file that it came from, by which its [`Role`](crate::Role) may
    /// be found. [`open`](Self::open) does this itself.
    #[must_use]
    pub fn named(self, path: impl AsRef<Path>) -> Self {
        Self { name: Some(Self::name_of(path.as_ref()).into()), ..self }
    }

    /// The name of a file's folder, a slash, and the file's own name without its extension.
    pub(crate) fn name_of(path: &Path) -> String {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let parts = [path.parent().and_then(Path::file_name), path.file_stem()];
        parts.map(|part| part.unwrap_or_default().to_string_lossy()).join("/")
    }

    /// Says which ICC profile its colour is in, without changing a texel. Encoding and decoding
    /// then convert colour to sRGB. A profile that is damaged, or is not for RGB or grey, is ignored.
    #[must_use]
    pub fn with_icc_profile(self, profile: &[u8]) -> Self {
        let description = Description::Icc { file: profile.to_vec(), is_linear: false };
        Self { profile: Profile::new(description), ..self }
    }

    /// Forgets its ICC profile or its primaries, so that its colour is taken as it is stored. CMYK is
    /// then converted by the plain formula.
    #[must_use]
    pub fn without_profile(mut self) -> Self {
        if let Some(plain) = self.plain_inks.take() {
            self.levels = vec![plain];
        }
        Self { profile: None, ..self }
    }
}
