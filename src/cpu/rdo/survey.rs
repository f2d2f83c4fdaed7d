//! What the search must know of a part's texels: their sketch, and how much their error counts.

use fearless_simd::{f32x4, i32x4, i32x16, prelude::*};

use super::bits::{Bits, decode_part};
use super::kind::Kind;
use super::plane::{Plane, filled, total, totals, whole_totals};
use super::target::{FORBIDDEN, Goal, Standard, find_error};
use crate::format::rdo::tuning::{CALM, FAINT, NOISE, PATTERN_LENGTH, PLAIN_CARE};
use crate::format::rdo::{Part, PartPlan};

/// A short description of a part's texels, from which the screen estimates how alike two parts are.
#[derive(Clone, Copy, Default)]
pub(super) struct Sketch {
    /// The sum of each texel's channels, less its mean, scaled to a length of `PATTERN_LENGTH`.
    pub pattern: [i8; 16],
    /// For each channel, 32 times its mean, and above that 32 times its standard deviation.
    pub tones: [i32; 4],
    /// The square of the length that the pattern has after rounding.
    pub norm: i32,
    /// The sum of the squared deviations from the channels' means.
    pub energy: i32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    pub sketch: Sketch,
    pub standard: Standard,
    /// The most that a bit is worth here, whatever the strength.
    pub top_price: i32,
}

#[inline(always)]
pub(super) fn survey_part<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    bits: Bits,
) -> Survey {
    let simd = target.pins.token();
    let zero = filled(simd, 0.0);
    let (mut values, mut squares, mut light) = ([zero; 4], [zero; 4], zero);
    for c in 0..K::CHANNELS {
        (values[c], squares[c]) = (target.texels[c], target.texels[c] * target.texels[c]);
        light += target.texels[c];
    }
    let sums = totals(values);
    let spreads = (totals(squares) * 16.0 - sums * sums).sqrt().floor();
    let is_solid = spreads.simd_eq(0.0).all_true();
    let roots = f32x4::load_array_ref(simd, &plan.roots);
    let means: i32x4<S> = (sums * roots).to_int();
    let spreads: i32x4<S> = (spreads * roots).to_int();

    let pattern = find_pattern(light, sums.reduce_sum());
    let [norm, across, down, _] = whole_totals([
        pattern * pattern,
        pattern * Plane::load_array(simd, SLOPES[0]),
        pattern * Plane::load_array(simd, SLOPES[1]),
        zero,
    ]);
    let (low, high) = pattern.to_int::<i32x16<S>>().split();
    let (low, high) = low.relaxed_narrow(high).split();
    let sketch = Sketch {
        pattern: low.relaxed_narrow(high).to_array(),
        tones: (means | spreads << 16).to_array(),
        norm,
        energy: (spreads * spreads).reduce_sum() >> 6,
    };
    let roughness = find_roughness::<K>(&sketch, across * across + down * down);
    let care = PLAIN_CARE * (roughness + CALM) / (roughness + NOISE);
    let care = (care * target.visibility / (255 * 255)).max(1);
    let top_price = (roughness.min(1024) + NOISE) * (roughness.min(1024) + FAINT);
    let mut standard = Standard { care, is_solid, own: 0, loose: 0 };
    let texels = decode_part::<S, K>(simd, plan, bits);
    if K::PART == Part::Uastc {
        standard.loose = texels[3].simd_ne(target.texels[3]).to_bitmask() as u16;
    }
    standard.own = find_error::<S, K>(plan, target, &standard, &texels, FORBIDDEN);
    Survey { sketch, standard, top_price }
}

/// Centres the texels' brightness and scales it to `PATTERN_LENGTH`. `sum` is the total of `light`.
#[inline(always)]
fn find_pattern<S: Simd>(light: Plane<S>, sum: f32) -> Plane<S> {
    let centred = light.mul_add(2.0, -((sum as i32 + 4) >> 3) as f32);
    let length = total(centred * centred).sqrt() as i32 + 1;
    centred.mul_add(((PATTERN_LENGTH << 12) / length) as f32 / 4096.0, 0.5).floor()
}

/// Measures the detail that can hide error: the energy per channel, less 15/16 of that of its
/// linear gradient, which hides none. `slope` is 80 times the squared length of the pattern's
/// gradient.
#[inline(always)]
fn find_roughness<K: Kind>(sketch: &Sketch, slope: i32) -> i32 {
    let gradient_256ths = 3 * slope / sketch.norm.max(1);
    ((sketch.energy * (256 - gradient_256ths)) >> 8) / K::CHANNELS as i32
}

// CPU only.

/// Even gradients across and down, with means of 0.
const SLOPES: [[f32; 16]; 2] = {
    let (mut slopes, mut i) = ([[0.0; 16]; 2], 0);
    while i < 16 {
        (slopes[0][i], slopes[1][i]) = ((2 * (i % 4)) as f32 - 3.0, (2 * (i / 4)) as f32 - 3.0);
        i += 1;
    }
    slopes
};
