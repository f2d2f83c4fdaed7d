//! Texels to quantities that may be added up, and back, 16 at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

pub(super) const LANES: usize = 16;

/// What colour values stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::texture) enum Curve {
    Linear,
    Srgb,
    /// A unit vector.
    Normal,
    /// The same, but a blue of 0 means that Z was left out.
    NormalXy,
}

/// How much each texel's colour counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::texture) enum Weight {
    Equal,
    Alpha,
    /// The stored values are multiplied by alpha, so they are divided before the curve and
    /// multiplied after it. The factor is the largest channel, which is alpha but for texels that
    /// add light, and those keep their colour so.
    Premultiplied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::texture) struct Light {
    pub curve: Curve,
    pub weight: Weight,
}

/// Red, green and blue times their weight; that weight; and alpha.
pub(super) type Sums<S> = [f32x16<S>; PLANES];
pub(super) const PLANES: usize = 5;

/// The weight of an invisible texel: lost beside a visible one, yet among its like it gives their
/// plain mean. A power of two, so that such a mean rounds as an unweighted one does.
pub(super) const INVISIBLE: f32 = 1.0 / (1u64 << 32) as f32;

impl Light {
    /// Straight sRGB colour.
    pub(super) const USUAL: Self = Self { curve: Curve::Srgb, weight: Weight::Alpha };

    #[inline(always)]
    pub(super) fn load<S: Simd>(self, texels: i32x16<S>) -> Sums<S> {
        let simd = texels.simd;
        let [mut r, mut g, mut b] = [channel(texels, 0), channel(texels, 1), channel(texels, 2)];
        let alpha = channel(texels, 3);
        let weight = match self.weight {
            Weight::Equal => f32x16::splat(simd, 1.0),
            Weight::Alpha => alpha.max(INVISIBLE),
            Weight::Premultiplied => {
                let factor = alpha.max(r).max(g).max(b).max(INVISIBLE);
                let inverse = f32x16::splat(simd, 255.0) / factor;
                [r, g, b] = [r * inverse, g * inverse, b * inverse];
                factor
            }
        };
        let [r, g, b] = match self.curve {
            Curve::Linear => [r, g, b],
            Curve::Srgb => [from_srgb(r), from_srgb(g), from_srgb(b)],
            Curve::Normal => [r - 127.5, g - 127.5, b - 127.5],
            Curve::NormalXy => {
                let (x, y) = (r - 127.5, g - 127.5);
                let z = (-(x * x + y * y) + 127.5 * 127.5).max(0.0).sqrt();
                [x, y, b.simd_eq(0.0).select(z, b - 127.5)]
            }
        };
        [r * weight, g * weight, b * weight, weight, alpha]
    }

    /// Texels from sums over `count` texels' worth of filter, whose weight is above 0.
    #[inline(always)]
    pub(super) fn store<S: Simd>(self, sums: Sums<S>, count: f32) -> i32x16<S> {
        let [r, g, b, weight, alpha] = sums;
        let simd = weight.simd;
        let one = f32x16::splat(simd, 1.0);
        let [mut r, mut g, mut b] = match self.curve {
            // A true division, so that a mean halfway between two values is exactly that.
            Curve::Linear => [r / weight, g / weight, b / weight],
            Curve::Srgb => {
                let inverse = one / weight;
                [to_srgb(r * inverse), to_srgb(g * inverse), to_srgb(b * inverse)]
            }
            Curve::Normal | Curve::NormalXy => {
                let inverse = one / weight;
                let [x, y, z] = [r * inverse, g * inverse, b * inverse];
                // Vectors that cancel leave only their rounding, and become the surface's normal.
                let cancel = (x * x + y * y + z * z).simd_lt(2.0);
                let zero = f32x16::splat(simd, 0.0);
                let [x, y, z] =
                    [cancel.select(zero, x), cancel.select(zero, y), cancel.select(one, z)];
                let scale = f32x16::splat(simd, 127.5) / (x * x + y * y + z * z).sqrt();
                [x * scale + 127.5, y * scale + 127.5, z * scale + 127.5]
            }
        };
        if self.weight == Weight::Premultiplied {
            let factor = (weight / (255.0 * count)).min(1.0);
            [r, g, b] = [r.min(255.0) * factor, g.min(255.0) * factor, b.min(255.0) * factor];
        }
        byte(r, 0) | byte(g, 1) | byte(b, 2) | byte(alpha * (1.0 / count), 3)
    }
}

#[inline(always)]
pub(super) fn add<S: Simd>(a: Sums<S>, b: Sums<S>) -> Sums<S> {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]]
}

/// Up to 16 texels. Any that are missing are 0.
#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, rgba: &[u8]) -> i32x16<S> {
    if let Some(whole) = rgba.first_chunk::<{ 4 * LANES }>() {
        return i32x16::load_array(simd, bytemuck::cast(*whole));
    }
    let mut padded = [0; 4 * LANES];
    padded[..rgba.len()].copy_from_slice(rgba);
    i32x16::load_array(simd, bytemuck::cast(padded))
}

/// As many of the texels as fit.
#[inline(always)]
pub(super) fn write<S: Simd>(texels: i32x16<S>, rgba: &mut [u8]) {
    let bytes: [u8; 4 * LANES] = bytemuck::cast(texels.to_array());
    match rgba.first_chunk_mut() {
        Some(whole) => *whole = bytes,
        None => rgba.copy_from_slice(&bytes[..rgba.len()]),
    }
}

const fn shift(channel: u32) -> u32 {
    8 * if cfg!(target_endian = "little") { channel } else { 3 - channel }
}

#[inline(always)]
fn channel<S: Simd>(texels: i32x16<S>, channel: u32) -> f32x16<S> {
    ((texels >> shift(channel)) & 255).to_float()
}

/// Adding 2²³ leaves the nearest whole number in the low bits. Halves go to the even one, so a
/// chain of levels does not drift upward.
#[inline(always)]
fn byte<S: Simd>(value: f32x16<S>, channel: u32) -> i32x16<S> {
    let rounded: i32x16<S> = (value.max(0.0).min(255.0) + 8_388_608.0).bitcast();
    (rounded & 255) << shift(channel)
}

/// Where the curve's straight foot ends. Light is scaled so that the foot's slope is 1.
const FOOT: f32 = 10.315;

/// A minimax polynomial, within 0.06 of an 8-bit step. Tables would need gathers, which are slower.
#[inline(always)]
fn from_srgb<S: Simd>(v: f32x16<S>) -> f32x16<S> {
    let curve = (((v * -8.570_924e-8 + 1.025_178_3e-4) * v + 0.028_642_679) * v + 0.357_005_7) * v;
    v.simd_lt(FOOT).select(v, curve + 3.554_979_3)
}

/// A minimax polynomial in the fourth root, within 0.01 of an 8-bit step.
#[inline(always)]
fn to_srgb<S: Simd>(light: f32x16<S>) -> f32x16<S> {
    let t = light.max(FOOT).sqrt().sqrt();
    let curve = (((t * 0.006_218_928_4 - 0.195_372_83) * t + 4.979_182_7) * t + 6.622_983) * t;
    light.simd_lt(FOOT).select(light, curve - 16.494_558)
}
