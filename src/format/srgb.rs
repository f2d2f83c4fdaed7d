//! The sRGB transfer function, as exact tables. The mip filters have a fixed-point form of their
//! own.
//!
//! Nothing here calls `powf`, whose rounding differs between platforms.
//! See <https://registry.color.org/rgb-registry/srgb>.

use std::sync::LazyLock;

use crate::names::named;

named! {
    /// How stored colour values relate to light.
    #[derive(Default)]
    pub enum ColorSpace: "colour space" {
        /// By the sRGB curve, as in pictures.
        #[default]
        Srgb => "srgb",
        /// In proportion, as in masks, normals and other data.
        Linear => "linear",
    }
}

// An encoded value `v` from 0 to 1 stands for the linear light `v / SLOPE` up to `KNEE`, and for
// `((v + OFFSET) / SCALE) ^ GAMMA` above it. The shader that reads sRGB textures is given these
// too.
pub(crate) const KNEE: f64 = 0.04045;
pub(crate) const SLOPE: f64 = 12.92;
pub(crate) const OFFSET: f64 = 0.055;
pub(crate) const SCALE: f64 = 1.055;
pub(crate) const GAMMA: f64 = 2.4;

/// The linear light, from 0 to 1, of each 8-bit value.
const LINEAR: [f64; 256] = table(0.0);
/// The linear light at which rounding passes from each 8-bit value to the next.
const THRESHOLDS: [f64; 256] = table(0.5);

pub(crate) fn to_linear(value: u8) -> f64 {
    LINEAR[usize::from(value)]
}

/// The 8-bit value nearest to this linear light.
pub(crate) fn from_linear(light: f64) -> u8 {
    THRESHOLDS[..255].partition_point(|&threshold| threshold <= light) as u8
}

/// Returns a faster [`from_linear`]. The top 16 bits of a float look up the least value that it can
/// have, and at most one threshold lies among the floats that share them.
pub(crate) fn byte_finder() -> impl Fn(f32) -> u8 {
    const ONE: usize = 0x3f80;
    static LEAST: LazyLock<[u8; ONE + 1]> = LazyLock::new(|| {
        std::array::from_fn(|top| from_linear(f32::from_bits((top as u32) << 16).into()))
    });
    let least = &*LEAST;
    move |light| {
        let light = if light > 0.0 { light.min(1.0) } else { 0.0 };
        let value = least[light.to_bits() as usize >> 16];
        value + u8::from(f64::from(light) >= THRESHOLDS[usize::from(value)])
    }
}

/// The linear light of each 16-bit value.
pub(crate) fn lights_of_words() -> &'static [f32] {
    static LIGHTS: LazyLock<Vec<f32>> = LazyLock::new(|| {
        (0..=u16::MAX).map(|word| curve(f64::from(word) / 65535.0) as f32).collect()
    });
    &LIGHTS
}

/// Returns a faster [`word_from_linear`]. The top 16 bits of a float look up a pair of values, and
/// interpolating between those misses by at most one.
pub(crate) fn word_finder() -> impl Fn(f32) -> u16 {
    static STARTS: LazyLock<Vec<u16>> = LazyLock::new(|| {
        (0..=0x3f81).map(|top| word_from_linear(f32::from_bits(top << 16))).collect()
    });
    let (starts, lights) = (&STARTS[..], lights_of_words());
    move |light| {
        let light = if light > 0.0 { light.min(1.0) } else { 0.0 };
        let (top, rest) = (light.to_bits() as usize >> 16, light.to_bits() as usize & 0xffff);
        let [start, end] = [starts[top], starts[top + 1]].map(usize::from);
        let near = (start + (((end - start) * rest + 0x8000) >> 16)).clamp(1, 65_534);
        let is_past = |below: usize| light >= 0.5 * (lights[below] + lights[below + 1]);
        near as u16 - 1 + u16::from(is_past(near - 1)) + u16::from(is_past(near))
    }
}

/// The 16-bit value nearest to this linear light.
fn word_from_linear(light: f32) -> u16 {
    let lights = lights_of_words();
    let below = lights[1..65535].partition_point(|&other| other <= light);
    below as u16 + u16::from(light >= 0.5 * (lights[below] + lights[below + 1]))
}

const fn table(offset: f64) -> [f64; 256] {
    let mut table = [0.0; 256];
    let mut i = 0;
    while i < 256 {
        table[i] = curve((i as f64 + offset) / 255.0);
        i += 1;
    }
    table
}

/// The linear light of an encoded value from 0 to 1.
const fn curve(value: f64) -> f64 {
    if value <= KNEE {
        return value / SLOPE;
    }
    // x^2.4 is x² times the fifth root of x², which Newton's method finds.
    const { assert!(GAMMA == 2.4) };
    let base = (value + OFFSET) / SCALE;
    let square = base * base;
    let (mut root, mut steps) = (1.0, 0);
    while steps < 16 {
        root = (4.0 * root + square / (root * root * root * root)) / 5.0;
        steps += 1;
    }
    square * root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_follow_the_standard_curve() {
        for value in 0..=255 {
            let v = f64::from(value) / 255.0;
            let light = if value <= 10 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
            assert!((to_linear(value) - light).abs() < 1e-12);
            assert_eq!(from_linear(light), value);
        }
        assert_eq!(from_linear(0.5), 188);
        let find = byte_finder();
        for light in (0..=u16::MAX).flat_map(|top| [0, 0xffff].map(|it| u32::from(top) << 16 | it))
        {
            let light = f32::from_bits(light);
            assert_eq!(find(light), from_linear(light.into()), "{light}");
        }
        let find = word_finder();
        for light in (0..=1_f32.to_bits() + 999).step_by(997).map(f32::from_bits) {
            assert_eq!(find(light), word_from_linear(light), "{light}");
        }
    }
}
