//! One change to the values of a texel, as data.

use crate::format::{HALF_MAX, TexelType};
use crate::texture::{Channels, Swizzle};

/// A step leaves alpha as it is, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::process) enum Step {
    /// Picks all four channels.
    Swizzle(Swizzle),
    /// Mirrors any of the four channels within their range, which for signed colour is −1 to 1.
    Invert { channels: Channels, is_signed: bool },
    /// Multiplies colour by a number.
    Scale(f32),
    /// Multiplies colour by alpha. If `in_light`, it is sRGB before and after, and is multiplied
    /// in linear light.
    Multiply { in_light: bool },
    /// Divides colour by alpha, in the same way. Colour under alpha 0 stays as it is.
    Divide { in_light: bool },
    /// Undoes `Divide`. Unlike `Multiply`, it keeps additive colour, which has alpha 0.
    Undivide,
    /// Multiplies colour by its weight in a filter, and puts that weight in place of alpha.
    Weigh,
    /// Undoes `Weigh`.
    Unweigh,
    /// Takes NaN to 0 and infinity to the largest half float, and clamps to the range from `least`
    /// to `most`. It does so to alpha too.
    Settle { least: f32, most: f32 },
    /// Converts colour by the profile of its texture, to linear light in sRGB's primaries.
    Convert,
    /// From the sRGB curve to linear light.
    ToLight,
    /// Clips light, and gives it the sRGB curve at the precision of 8 bits.
    ToSrgb8,
    /// The same at the precision of 16 bits.
    ToSrgb16,
    /// Maps −1 to 1 onto 0 to 1.
    Bias,
    /// Maps 0 to 1 onto −1 to 1.
    Unbias,
    /// Sets the positive Z of a unit vector from its X and Y. Unless it is signed, it is biased.
    RebuildZ { is_signed: bool },
    /// Gives a vector the length 1. One that has next to no length becomes +Z.
    Normalize { is_signed: bool },
}

impl Step {
    /// The step that takes values from one range to the other, if they differ.
    pub fn change_sign(is_signed: bool, to_signed: bool) -> Option<Self> {
        (is_signed != to_signed).then_some(if to_signed { Self::Unbias } else { Self::Bias })
    }

    /// Settles values within the range of half floats, or its positive half.
    pub const fn fit_halves(keeps_sign: bool) -> Self {
        Self::Settle { least: if keeps_sign { -HALF_MAX } else { 0.0 }, most: HALF_MAX }
    }

    /// The step to the sRGB curve, at the precision of a type.
    pub fn to_srgb(texel_type: TexelType) -> Self {
        if texel_type == TexelType::Rgba8 { Self::ToSrgb8 } else { Self::ToSrgb16 }
    }

    pub fn swizzle(swizzle: Swizzle) -> Option<Self> {
        (swizzle != Swizzle::IDENTITY).then_some(Self::Swizzle(swizzle))
    }

    pub const fn when(self, condition: bool) -> Option<Self> {
        if condition { Some(self) } else { None }
    }
}

/// Makes a list of the steps that are there.
pub(in crate::process) fn steps<const N: usize>(steps: [Option<Step>; N]) -> Vec<Step> {
    steps.into_iter().flatten().collect()
}
