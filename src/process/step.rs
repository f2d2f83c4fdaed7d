//! Changes to the values of single texels, for all but the plain 8-bit path.
//!
//! They use tables, or IEEE arithmetic in a fixed order, so every machine gives the same values.

use crate::format::{HALF_MAX, srgb};
use crate::texture::{Channels, Swizzle};

/// What red, green, blue and alpha stand for.
pub(super) type Value = [f32; 4];

/// The weight of a transparent texel in a filter. It is not 0, so that colour survives where
/// nothing is visible.
const LEAST_WEIGHT: f32 = 1.0 / 1024.0;

/// One change. It leaves alpha as it is, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    /// Picks all four channels.
    Swizzle(Swizzle),
    /// Mirrors any of the four channels within their range, which for signed colour is −1 to 1.
    Invert { channels: Channels, is_signed: bool },
    /// Multiplies colour by a number.
    Scale(f32),
    /// Multiplies colour by alpha.
    Multiply,
    /// Divides colour by alpha. Colour under alpha 0 stays as it is.
    Divide,
    /// Undoes `Divide`. Unlike `Multiply`, it keeps additive colour, which has alpha 0.
    Undivide,
    /// Multiplies colour by its weight in a filter, and puts that weight in place of alpha.
    Weigh,
    /// Undoes `Weigh`.
    Unweigh,
    /// Takes NaN to 0, and clamps to the range of half floats or to its positive half. It does so
    /// to alpha too.
    Settle { keeps_sign: bool },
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
    /// Sets the positive Z of a unit vector from its signed X and Y.
    RebuildZ,
    /// Gives a signed vector the length 1. One that has next to no length becomes +Z.
    Normalize,
}

impl Step {
    pub fn apply(self, values: &mut [Value]) {
        match self {
            Self::Swizzle(swizzle) => each(values, |value| swizzle.pick(value)),
            Self::Invert { channels, is_signed } => each(values, |value| {
                std::array::from_fn(|channel| match channels.contains(channel) {
                    true if is_signed && channel < 3 => 0.0 - value[channel],
                    true => 1.0 - value[channel],
                    false => value[channel],
                })
            }),
            Self::Scale(factor) => each_color(values, |color, _| color * factor),
            Self::Multiply => each_color(values, |color, alpha| color * alpha.clamp(0.0, 1.0)),
            Self::Divide => each_color(values, |color, alpha| color / divisor(alpha)),
            Self::Undivide => each_color(values, |color, alpha| color * divisor(alpha)),
            Self::Weigh => each(values, |[r, g, b, alpha]| {
                let alpha = if alpha > 0.0 { alpha.min(HALF_MAX) } else { 0.0 };
                let weight = LEAST_WEIGHT + (1.0 - LEAST_WEIGHT) * alpha;
                [r * weight, g * weight, b * weight, weight]
            }),
            Self::Unweigh => each(values, |[r, g, b, weight]| {
                let weight = weight.max(LEAST_WEIGHT);
                [r / weight, g / weight, b / weight, (weight - LEAST_WEIGHT) / (1.0 - LEAST_WEIGHT)]
            }),
            Self::Settle { keeps_sign } => {
                let least = if keeps_sign { -HALF_MAX } else { 0.0 };
                // Adding 0 takes the sign off a zero.
                let settle =
                    |it: f32| if it.is_nan() { 0.0 } else { it.clamp(least, HALF_MAX) + 0.0 };
                each(values, |value| value.map(settle));
            }
            Self::ToLight => {
                let lights = srgb::lights_of_words();
                // A cast to an integer saturates, and takes NaN to 0.
                each_color(values, |color, _| lights[usize::from((color * 65535.0 + 0.5) as u16)]);
            }
            Self::ToSrgb8 => {
                each_color(values, |light, _| f32::from(srgb::from_linear(light.into())) / 255.0);
            }
            Self::ToSrgb16 => {
                each_color(values, |light, _| f32::from(srgb::word_from_linear(light)) / 65535.0);
            }
            // NaN stands for 0 here too, which is the middle of the result.
            Self::Bias => {
                each_color(values, |it, _| if it.is_nan() { 0.5 } else { 0.5 * it + 0.5 })
            }
            Self::Unbias => each_color(values, |color, _| 2.0 * color - 1.0),
            Self::RebuildZ => each(values, |[x, y, _, alpha]| {
                [x, y, (1.0 - x * x - y * y).max(0.0).sqrt(), alpha]
            }),
            Self::Normalize => each(values, |[x, y, z, alpha]| match x * x + y * y + z * z {
                square if square < 1e-4 => [0.0, 0.0, 1.0, alpha],
                square => [x / square.sqrt(), y / square.sqrt(), z / square.sqrt(), alpha],
            }),
        }
    }
}

fn divisor(alpha: f32) -> f32 {
    if alpha > 0.0 { alpha.min(1.0) } else { 1.0 }
}

fn each(values: &mut [Value], change: impl Fn(Value) -> Value) {
    values.iter_mut().for_each(|value| *value = change(*value));
}

/// `change` takes one channel of colour, and the texel's alpha.
fn each_color(values: &mut [Value], change: impl Fn(f32, f32) -> f32) {
    each(values, |[r, g, b, a]| [change(r, a), change(g, a), change(b, a), a]);
}
