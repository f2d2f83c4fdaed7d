//! Runs any step on floats.
//!
//! The steps use tables, or IEEE arithmetic in a fixed order, so every machine gives the same
//! values.

use super::step::Step;
use crate::format::{HALF_MAX, srgb};
use crate::texture::Profile;

/// What red, green, blue and alpha stand for.
pub(in crate::process) type Value = [f32; 4];

/// The weight of a transparent texel in a filter. It is not 0, so that colour survives where
/// nothing is visible.
const LEAST_WEIGHT: f32 = 1.0 / (1 << 22) as f32;

/// An infinity counts as the largest half float.
#[inline(always)]
pub(in crate::process) fn finite(value: f32) -> f32 {
    if value.is_infinite() { HALF_MAX.copysign(value) } else { value }
}

/// What [`Step::Settle`] makes of one channel.
#[inline(always)]
pub(in crate::process) fn settle(value: f32, least: f32, most: f32) -> f32 {
    // Adding 0 takes the sign off a zero.
    if value.is_nan() { 0.0 } else { finite(value).clamp(least, most) + 0.0 }
}

pub(super) fn apply(step: Step, profile: Option<&Profile>, values: &mut [Value]) {
    let mut in_turn =
        |steps: [Step; 3]| steps.into_iter().for_each(|step| apply(step, None, values));
    match step {
        Step::Convert => profile.into_iter().for_each(|profile| profile.convert(values)),
        Step::Multiply { in_light: true } => {
            in_turn([Step::ToLight, Step::Multiply { in_light: false }, Step::ToSrgb16])
        }
        Step::Divide { in_light: true } => {
            in_turn([Step::ToLight, Step::Divide { in_light: false }, Step::ToSrgb16])
        }
        Step::RebuildZ { is_signed: false } => {
            in_turn([Step::Unbias, Step::RebuildZ { is_signed: true }, Step::Bias])
        }
        Step::Normalize { is_signed: false } => {
            in_turn([Step::Unbias, Step::Normalize { is_signed: true }, Step::Bias])
        }
        Step::Swizzle(swizzle) => each(values, |value| swizzle.pick(value)),
        Step::Invert { channels, is_signed } => each(values, |value| {
            std::array::from_fn(|channel| match channels.contains(channel) {
                true if is_signed && channel < 3 => 0.0 - value[channel],
                true => 1.0 - value[channel],
                false => value[channel],
            })
        }),
        Step::Scale(factor) => each_color(values, |color, _| color * factor),
        Step::Multiply { .. } => each_color(values, |color, alpha| color * alpha.clamp(0.0, 1.0)),
        Step::Divide { .. } => each_color(values, |color, alpha| color / divisor(alpha)),
        Step::Undivide => each_color(values, |color, alpha| color * divisor(alpha)),
        Step::Weigh => each(values, |[r, g, b, alpha]| {
            let alpha = if alpha > 0.0 { alpha.min(HALF_MAX) } else { 0.0 };
            let weight = LEAST_WEIGHT + (1.0 - LEAST_WEIGHT) * alpha;
            [r * weight, g * weight, b * weight, weight]
        }),
        Step::Unweigh => each(values, |[r, g, b, weight]| {
            let weight = weight.max(LEAST_WEIGHT);
            [r / weight, g / weight, b / weight, (weight - LEAST_WEIGHT) / (1.0 - LEAST_WEIGHT)]
        }),
        Step::Settle { least, most } => {
            each(values, |value| value.map(|it| settle(it, least, most)))
        }
        Step::ToLight => {
            let lights = srgb::lights_of_words();
            // A cast to an integer saturates, and takes NaN to 0.
            each_color(values, |color, _| lights[usize::from((color * 65535.0 + 0.5) as u16)]);
        }
        Step::ToSrgb8 => {
            let find = srgb::byte_finder();
            each_color(values, |light, _| f32::from(find(light)) / 255.0);
        }
        Step::ToSrgb16 => {
            let find = srgb::word_finder();
            each_color(values, |light, _| f32::from(find(light)) / 65535.0);
        }
        // NaN stands for 0 here too, which is the middle of the result.
        Step::Bias => each_color(values, |it, _| if it.is_nan() { 0.5 } else { 0.5 * it + 0.5 }),
        Step::Unbias => each_color(values, |color, _| 2.0 * color - 1.0),
        Step::RebuildZ { .. } => {
            each(values, |[x, y, _, alpha]| [x, y, (1.0 - x * x - y * y).max(0.0).sqrt(), alpha])
        }
        Step::Normalize { .. } => each(values, |[x, y, z, alpha]| match x * x + y * y + z * z {
            square if square < 1e-4 => [0.0, 0.0, 1.0, alpha],
            square => [x / square.sqrt(), y / square.sqrt(), z / square.sqrt(), alpha],
        }),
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
