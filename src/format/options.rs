//! How blocks are to be encoded.

use super::quality::Quality;
use super::srgb::ColorSpace;
use super::table::Format;
use crate::names::named;
use crate::setters::setters;

named! {
    /// How DXT2 and DXT3 reduce alpha to 4 bits. Each keeps 0 and 255 exact.
    #[derive(Default)]
    pub enum AlphaRounding: "alpha rounding" {
        /// The nearest of the 16 values.
        #[default]
        Nearest => "nearest",
        /// The top four bits, as Direct3D does it.
        Truncate => "truncate",
        /// A 4×4 ordered dither, which keeps the mean and hides banding.
        Dither => "dither",
    }
}

named! {
    /// What an image's alpha means.
    #[derive(Default)]
    pub enum AlphaMode: "alpha mode" {
        /// Opacity, with colour independent of it.
        #[default]
        Straight => "straight",
        /// Opacity, with colour already multiplied by it.
        Premultiplied => "premultiplied",
        /// A fourth channel, such as height or roughness.
        Data => "data",
    }
}

/// A format, and how to fit its blocks. With the image, these alone decide the bytes.
///
/// ```
/// use dxtc::{Format, Options, Quality};
///
/// let foliage = Options::new(Format::Dxt5).quality(Quality::Best).weight_by_alpha(true);
/// assert_ne!(foliage, Options::default());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Options {
    pub(crate) format: Format,
    pub(crate) fit: Fit,
}

/// The options that hold whatever the format is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fit {
    pub quality: Quality,
    pub weight_by_alpha: bool,
    pub channel_weights: [u8; 3],
    pub alpha_rounding: AlphaRounding,
    pub alpha_cutoff: Option<u8>,
    pub alpha_mode: Option<AlphaMode>,
    pub color_space: Option<ColorSpace>,
    pub rdo: u8,
    /// Whether the texels are those of [`fractions::pack`](super::dxt::fractions::pack).
    pub has_fractions: bool,
    /// Whether the texels were decoded from blocks.
    pub was_compressed: bool,
}

impl Fit {
    pub const DEFAULT: Self = Self {
        quality: Quality::Balanced,
        weight_by_alpha: false,
        channel_weights: [1; 3],
        alpha_rounding: AlphaRounding::Nearest,
        alpha_cutoff: None,
        alpha_mode: None,
        color_space: None,
        rdo: 0,
        has_fractions: false,
        was_compressed: false,
    };

    pub fn alpha(self) -> AlphaMode {
        self.alpha_mode.unwrap_or_default()
    }
}

impl Default for Fit {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Options {
    /// The defaults for a format: balanced quality, equal weights and straight alpha.
    pub const fn new(format: Format) -> Self {
        Self { format, fit: Fit::DEFAULT }
    }

    setters! {
        /// Sets how hard the encoder searches.
        fn quality(quality: Quality) => fit.quality = quality;
        /// Spends colour precision where it is seen: a texel's squared colour error counts by the
        /// square of its alpha. Off by default, since alpha often holds data. It has no effect on
        /// premultiplied colour, where the multiplication has the same effect already.
        fn weight_by_alpha(on: bool) => fit.weight_by_alpha = on;
        /// Sets how much the squared errors of red, green and blue count. Only the ratios matter,
        /// and they are rounded to sixteenths of the largest. Three zeros count as equal weights.
        /// In BC7, where alpha shares its bits with colour, alpha counts by the mean of the three.
        /// They have no effect on BC6H.
        fn channel_weights(weights: [u8; 3]) => fit.channel_weights = weights;
        /// Sets how DXT2 and DXT3 reduce alpha to 4 bits.
        fn alpha_rounding(rounding: AlphaRounding) => fit.alpha_rounding = rounding;
        /// Sets the alpha below which a DXT1 texel is transparent: 128 by default, 0 for none.
        ///
        /// Unless this is called, [`Codec::encode_texture`](crate::Codec::encode_texture) makes
        /// texels transparent only if the source's alpha is a cut-out. Otherwise it keeps all the
        /// colour.
        fn alpha_cutoff(cutoff: u8) => fit.alpha_cutoff = Some(cutoff);
        /// Says what the input's alpha means. DXT2 and DXT4 multiply only straight colour by it.
        /// Data never weights colour, and never makes a DXT1 texel transparent. Unless this is
        /// called, a texture's [`Role`](crate::Role) decides, and a bare image's alpha is straight.
        fn alpha_mode(mode: AlphaMode) => fit.alpha_mode = Some(mode);
        /// Says whether the blocks will be sampled as sRGB or as linear. ASTC rounds in another way
        /// under each, and is fitted for the one given. It has no effect on the other formats.
        /// Unless this is called, a texture's colour space decides, and a bare image is linear.
        fn color_space(space: ColorSpace) => fit.color_space = Some(space);
        /// Sets the strength of rate-distortion optimisation, from 0 (off, the default) to 100.
        /// More than 100 counts as 100.
        ///
        /// The encoder then prefers blocks that repeat bytes of earlier ones, so that Zstandard or
        /// Deflate packs them smaller, at the price of more error. They are ordinary blocks, and
        /// take the same memory on the GPU. Exact alpha of 0 and 255 stays so, as do DXT1's cut-outs.
        /// It has no effect on BC6H and the signed formats.
        fn rdo(strength: u8) => fit.rdo = if strength < 100 { strength } else { 100 };
    }

    /// Sets the channel weights to 5, 16 and 2, close to each channel's share of luminance;
    /// or back to equal.
    pub const fn perceptual(self, on: bool) -> Self {
        self.channel_weights(if on { [5, 16, 2] } else { [1; 3] })
    }

    pub(crate) const fn with_fractions(mut self) -> Self {
        self.fit.has_fractions = true;
        self
    }

    pub(crate) fn cutoff(&self) -> u8 {
        self.fit.alpha_cutoff.unwrap_or(128)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Format::Dxt5)
    }
}
