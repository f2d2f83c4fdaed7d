//! The encoder's parameters: [`Options`] resolved against the format's row in the table.
//!
//! The shaders and their CPU twins both read these, so an option means the same to each. An option
//! that has no effect on a format is reset to its default, so that it needs no GPU pipeline of its
//! own.

use super::dxt::ramp_moves::Effort;
use super::info::{AlphaStorage, Content};
use super::options::{AlphaMode, AlphaRounding, Options};
use super::quality::Quality;
use super::srgb::ColorSpace;
use super::table::Format;

/// Goes up whenever the same input and options may give other bytes. Put it in a build cache's key.
pub const ENCODER_REVISION: u32 = 9;

/// How each texel is changed before its block is fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prepare {
    Nothing,
    Premultiply,
    /// Red moves to alpha. The packed RGB value then becomes `rgb & keep | set`.
    RedToAlpha {
        keep: u32,
        set: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct EncodeParams {
    pub format: Format,
    pub quality: Quality,
    pub prepare: Prepare,
    pub weight_by_alpha: bool,
    /// The weights of red, green and blue, each from 0 to 16, with no common factor of 2.
    pub channel_weights: [u8; 3],
    pub alpha_rounding: AlphaRounding,
    /// Texels with less alpha than this are transparent. It is 0 without punch-through alpha.
    pub alpha_cutoff: u8,
    /// Whether blue and alpha hold the fractions of a level that red and green lack.
    pub has_fractions: bool,
    /// Whether the blocks will be decoded by ASTC's rules for sRGB, which UASTC shares.
    pub is_srgb: bool,
    /// Whether the texels were decoded from blocks. Only rate-distortion optimisation sets it.
    pub was_compressed: bool,
}

impl EncodeParams {
    #[inline]
    pub const fn ramp_effort(&self) -> Effort {
        Effort { quality: self.quality, has_fractions: self.has_fractions }
    }

    pub fn new(options: &Options) -> Self {
        let info = options.format.info();
        let straight = options.fit.alpha() == AlphaMode::Straight;
        let punch_through = info.alpha == AlphaStorage::PunchThrough;
        let cuts_out = punch_through && options.fit.alpha() != AlphaMode::Data;
        Self {
            format: options.format,
            quality: options.fit.quality,
            prepare: match info.content {
                Content::PremultipliedColor if straight => Prepare::Premultiply,
                Content::Color | Content::PremultipliedColor | Content::Light | Content::Data => {
                    Prepare::Nothing
                }
                Content::SwizzledXy => Prepare::RedToAlpha { keep: 0x00_ff00, set: 0xff },
                Content::SwizzledXyz => Prepare::RedToAlpha { keep: 0xff_ff00, set: 0 },
            },
            weight_by_alpha: options.fit.weight_by_alpha
                && straight
                && info.content == Content::Color
                && !punch_through,
            channel_weights: match info.content {
                Content::Light | Content::Data | Content::SwizzledXy => [1; 3],
                _ => reduce_weights(options.fit.channel_weights),
            },
            alpha_rounding: match info.alpha {
                AlphaStorage::Explicit => options.fit.alpha_rounding,
                _ => AlphaRounding::Nearest,
            },
            alpha_cutoff: if cuts_out { options.cutoff() } else { 0 },
            has_fractions: options.fit.has_fractions,
            was_compressed: false,
            is_srgb: options.format.rounds_by_color_space()
                && options.fit.color_space == Some(ColorSpace::Srgb),
        }
    }

    /// How the blocks are meant to be decoded.
    pub fn decoding(&self) -> DecodeParams {
        DecodeParams::new(self.format, self.is_srgb)
    }

    /// Whether the format has punch-through alpha, and so the three-colour mode. Only DXT1 does.
    #[inline]
    pub fn punch_through(&self) -> bool {
        self.format.info().alpha == AlphaStorage::PunchThrough
    }

    /// Whether all texels and all channels have the same weight, as the first fit assumes.
    #[inline]
    pub fn weighs_evenly(&self) -> bool {
        !self.weight_by_alpha && self.alpha_cutoff == 0 && self.channel_weights == [1; 3]
    }
}

/// All that decides what blocks decode to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DecodeParams {
    pub format: Format,
    /// Whether ASTC's rules for sRGB apply. It is false in the families that have no such rules.
    pub is_srgb: bool,
}

impl DecodeParams {
    pub const fn new(format: Format, is_srgb: bool) -> Self {
        Self { format, is_srgb: is_srgb && format.rounds_by_color_space() }
    }
}

impl From<Format> for DecodeParams {
    fn from(format: Format) -> Self {
        Self::new(format, false)
    }
}

/// Rounds the weights to sixteenths of the largest, and divides out their common powers of two.
/// A weight above 0 never rounds to 0.
fn reduce_weights(weights: [u8; 3]) -> [u8; 3] {
    let weights = weights.map(u32::from);
    let largest = weights[0].max(weights[1]).max(weights[2]);
    if largest == 0 {
        return [1; 3];
    }
    let sixteenths = weights.map(|w| ((16 * w + largest / 2) / largest).max(w.min(1)));
    let common = (sixteenths[0] | sixteenths[1] | sixteenths[2]).trailing_zeros();
    sixteenths.map(|w| (w >> common) as u8)
}
