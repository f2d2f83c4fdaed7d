//! Converts between 8-bit values and the fixed-point light in which they are filtered.
//!
//! One polynomial defines both directions. The value of a light is the number of thresholds that it
//! reaches, and the thresholds are the lights of the values 0.5, 1.5 and so on. So the way back may
//! start from any estimate that is within a half, and every value comes back as itself.

use fearless_simd::prelude::*;

use crate::cpu::bytes::dot_words;
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Float, Int, Short, int};

/// The light of sRGB white. An 8-bit step at the dark end is 9.
pub(super) const SRGB_WHITE: i32 = 29_643;
/// The light of linear white. Every 8-bit step is 128.
pub(super) const LINEAR_WHITE: i32 = 32_640;

/// The light of a value in 128ths. For sRGB this is a minimax polynomial, which is within 0.1 of an
/// 8-bit step. A table lookup would need a gather, which is slower.
#[inline(always)]
pub(super) fn to_light<S: Simd>(value: Short<S>, is_srgb: bool) -> Short<S> {
    if !is_srgb {
        return value;
    }
    let x = value.cast_unsigned().saturating_sub(1280).cast_signed();
    let slope = scale::<S>(x, scale::<S>(x, scale::<S>(x, -3377) + 15117) + 18555) - 67;
    scale::<S>(value, 2304) + scale::<S>(x, slope)
}

/// The least light that rounds to a value above `value`. Linear halves round to even, so that a
/// chain of levels does not drift upward.
#[inline(always)]
fn threshold<S: Simd>(value: Short<S>, is_srgb: bool) -> Short<S> {
    let light = to_light::<S>(value << 7 | 64, is_srgb);
    if is_srgb { light } else { light + (!value & 1) }
}

/// The 8-bit values of two lights from black to white, each given as `sum / weight`. A weight has at
/// most 15 bits, and `below` is the lights' [`estimate`].
#[inline(always)]
pub(super) fn from_light<S: Simd>(
    sums: [Int<S>; 2],
    weights: [Int<S>; 2],
    below: Short<S>,
    is_srgb: bool,
) -> [Int<S>; 2] {
    let next = threshold::<S>(below, is_srgb);
    let even: Int<S> = dot_words::<S>(next, weights[0].bitcast()).bitcast();
    let odd: Int<S> = dot_words::<S>(next, (weights[1] << 16).bitcast()).bitcast();
    let above: Int<S> = (below + 1).bitcast();
    [
        (above & 0xffff) + even.simd_gt(sums[0]).to_vector(),
        (above >> 16) + odd.simd_gt(sums[1]).to_vector(),
    ]
}

// CPU only.

/// [`from_light`] for lights that are integers.
#[inline(always)]
pub(super) fn from_whole_light<S: Simd>(lights: [Int<S>; 2], is_srgb: bool) -> [Int<S>; 2] {
    let (even, odd): (Float<S>, Float<S>) = (lights[0].to_float(), lights[1].to_float());
    let below =
        estimate::<S>([even * estimate_scale(is_srgb), odd * estimate_scale(is_srgb)], is_srgb);
    from_light::<S>(lights, [int(below.token(), 1); 2], below, is_srgb)
}

/// The factor by which [`estimate`] wants its lights multiplied.
#[inline(always)]
pub(super) fn estimate_scale(is_srgb: bool) -> f32 {
    if is_srgb { 16384.0 } else { 1.0 }
}

/// The values of two approximate lights, or the values below those, in alternate lanes. For sRGB it
/// is a minimax polynomial in the light's square root, which is within 0.45 of the value.
#[inline(always)]
pub(super) fn estimate<S: Simd>(mut lights: [Float<S>; 2], is_srgb: bool) -> Short<S> {
    if is_srgb {
        lights = [lights[0].sqrt(), lights[1].sqrt()];
    }
    let key: Short<S> =
        (lights[0].to_int::<Int<S>>() | lights[1].to_int::<Int<S>>() << 16).bitcast();
    if !is_srgb {
        return key >> 7;
    }
    let low = key.min(1400);
    let high = key - low;
    let slope = scale::<S>(high, scale::<S>(high, 11058) - 17448) + 31189;
    (scale::<S>(low, low * 14) + scale::<S>(high, slope) + 23) >> 6
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::cpu::lanes::short;
    use crate::cpu::levels;

    #[inline(always)]
    fn check<S: Simd>(simd: S, is_srgb: bool) {
        let light = |value: i16| i32::from(to_light::<S>(short(simd, value), is_srgb)[0]);
        let white = if is_srgb { SRGB_WHITE } else { LINEAR_WHITE };
        assert_eq!(light(255 << 7), white);
        let thresholds: Vec<i32> =
            (0..255).map(|value| threshold::<S>(short(simd, value), is_srgb)[0].into()).collect();
        for mean in 0..=white {
            let expected = thresholds.partition_point(|&threshold| threshold <= mean) as i32;
            // The second light is as far above the integer as a mean of four alphas can be.
            let sums = [int(simd, mean), int(simd, (1020 * mean + 1019).min(1020 * white))];
            let weights = [int(simd, 1), int(simd, 1020)];
            let (even, odd): (Float<S>, Float<S>) = (sums[0].to_float(), sums[1].to_float());
            let lights = [even * estimate_scale(is_srgb), odd * (estimate_scale(is_srgb) / 1020.0)];
            let below = estimate::<S>(lights, is_srgb);
            let [first, second] = from_light::<S>(sums, weights, below, is_srgb);
            assert_eq!([first[0], second[0]], [expected; 2], "{mean}");
        }
        for halves in (0..=510).filter(|_| is_srgb) {
            let x = f64::from(light(halves << 6)) / (9.0 * 255.0 * 12.92);
            let value =
                if x <= 0.003_130_8 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 };
            assert!((255.0 * value - f64::from(halves) / 2.0).abs() < 0.1, "{halves}");
        }
    }

    #[test]
    fn the_curve_is_the_standard_one_and_every_light_gets_the_value_of_its_threshold() {
        for level in levels() {
            for is_srgb in [false, true] {
                dispatch!(level, simd => check(simd, is_srgb));
            }
        }
    }
}
