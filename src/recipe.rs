//! Options resolved into what the stages do. The shaders and their SIMD twins both read this, so
//! a setting means the same to each, and settings without effect share one pipeline.

use crate::block::Half;
use crate::{AlphaMode, AlphaRounding, Format, Options, Quality};

/// What happens to a texel before any fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prepare {
    Nothing,
    Premultiply,
    /// Red moves to alpha, and colour becomes `colour & keep | set`.
    RedToAlpha {
        keep: u32,
        set: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub format: Format,
    pub quality: Quality,
    pub prepare: Prepare,
    pub weight_by_alpha: bool,
    /// In lowest terms, each from 0 to 16.
    pub channel_weights: [u8; 3],
    pub alpha_rounding: AlphaRounding,
    /// Texels with less alpha are transparent. 0 for all but DXT1.
    pub alpha_cutoff: u8,
}

impl Recipe {
    pub fn new(options: &Options) -> Self {
        let format = options.format;
        let has = |half| format.halves().contains(&half);
        let straight = options.alpha_mode == AlphaMode::Straight;
        let cuts = has(Half::ColorOrClear) && options.alpha_mode != AlphaMode::Data;
        Self {
            format,
            quality: options.quality,
            prepare: match format {
                Format::Dxt2 | Format::Dxt4 if straight => Prepare::Premultiply,
                Format::Dxt5nm => Prepare::RedToAlpha { keep: 0x00_ff00, set: 0xff },
                Format::Rxgb => Prepare::RedToAlpha { keep: 0xff_ff00, set: 0 },
                _ => Prepare::Nothing,
            },
            weight_by_alpha: options.weight_by_alpha
                && straight
                && matches!(format, Format::Dxt3 | Format::Dxt5),
            channel_weights: match format {
                Format::Dxt5nm | Format::Bc4 | Format::Bc5 => [1; 3],
                _ => lowest_terms(options.channel_weights),
            },
            alpha_rounding: if has(Half::Alpha4) {
                options.alpha_rounding
            } else {
                AlphaRounding::Nearest
            },
            alpha_cutoff: if cuts { options.alpha_cutoff } else { 0 },
        }
    }

    /// Whether the colour half has DXT1's three-colour mode.
    #[inline]
    pub fn may_clear(&self) -> bool {
        self.format == Format::Dxt1
    }

    /// Whether every texel and channel counts alike, as the first fit of colour takes them to.
    #[inline]
    pub fn weighs_evenly(&self) -> bool {
        !self.weight_by_alpha && self.alpha_cutoff == 0 && self.channel_weights == [1; 3]
    }

    /// How many of red, green, blue and alpha matter.
    #[inline]
    pub fn channels(&self) -> usize {
        match self.format {
            Format::Bc4 => 1,
            Format::Bc5 => 2,
            _ => 4,
        }
    }
}

/// Rounds weights to sixteenths of the largest, keeping each above 0 that was, and cancels.
fn lowest_terms(weights: [u8; 3]) -> [u8; 3] {
    let weights = weights.map(u32::from);
    let largest = weights[0].max(weights[1]).max(weights[2]);
    if largest == 0 {
        return [1; 3];
    }
    let sixteenths = weights.map(|w| ((16 * w + largest / 2) / largest).max(w.min(1)));
    let common = (sixteenths[0] | sixteenths[1] | sixteenths[2]).trailing_zeros();
    sixteenths.map(|w| (w >> common) as u8)
}
