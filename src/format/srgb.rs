//! The sRGB transfer function, in two precisions: exact tables for single values, and polynomial
//! approximations for the SIMD mip filters. The tests hold both to the standard's formula.
//!
//! Neither calls `powf`, whose rounding differs between platforms.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::names::named;

/// How stored colour values relate to light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorSpace {
    /// By the sRGB curve, as in pictures.
    #[default]
    Srgb,
    /// In proportion, as in masks, normals and other data.
    Linear,
}

named!(ColorSpace, "colour space", {
    Srgb => "srgb",
    Linear => "linear",
});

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

const fn table(offset: f64) -> [f64; 256] {
    let mut table = [0.0; 256];
    let mut i = 0;
    while i < 256 {
        table[i] = curve((i as f64 + offset) / 255.0);
        i += 1;
    }
    table
}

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

/// [`KNEE`] in 8-bit steps. The approximations scale linear light by `255 * SLOPE`, so that values
/// below the knee are the same on both sides of the conversion.
const SCALED_KNEE: f32 = 10.315;

/// Converts values from 0 to 255 to scaled linear light, by a minimax polynomial that is within
/// 0.06 of an 8-bit step. A table lookup would need a gather, which is slower.
#[inline(always)]
pub(crate) fn to_linear_approx<S: Simd>(v: f32x16<S>) -> f32x16<S> {
    let curve = (((v * -8.570_924e-8 + 1.025_178_3e-4) * v + 0.028_642_679) * v + 0.357_005_7) * v;
    v.simd_lt(SCALED_KNEE).select(v, curve + 3.554_979_3)
}

/// Converts scaled linear light to values from 0 to 255, by a minimax polynomial in its fourth
/// root that is within 0.01 of an 8-bit step.
#[inline(always)]
pub(crate) fn from_linear_approx<S: Simd>(light: f32x16<S>) -> f32x16<S> {
    let t = light.max(SCALED_KNEE).sqrt().sqrt();
    let curve = (((t * 0.006_218_928_4 - 0.195_372_83) * t + 4.979_182_7) * t + 6.622_983) * t;
    light.simd_lt(SCALED_KNEE).select(light, curve - 16.494_558)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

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
    }

    #[test]
    fn the_approximations_follow_the_tables() {
        let scaled = |light: f64| (light * 255.0 * SLOPE) as f32;
        for value in 0..=255 {
            let exact = scaled(to_linear(value));
            let (light, back) = dispatch!(Level::new(), simd => (
                to_linear_approx(f32x16::splat(simd, value.into()))[0],
                from_linear_approx(f32x16::splat(simd, exact))[0],
            ));
            let bound = |steps: f64| scaled(curve((f64::from(value) + steps) / 255.0));
            assert!((bound(-0.06)..bound(0.06)).contains(&light), "{value} gives {light}");
            assert!((back - f32::from(value)).abs() < 0.01, "{value} comes back as {back}");
        }
    }
}
