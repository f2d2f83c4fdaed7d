//! What a block should decode to, and how far a candidate is from that.

use fearless_simd::{i32x16, prelude::*, u8x64, u16x16, u32x16};

use crate::cpu::astc::decode::block::{OpenBlock, Workspace, decode_block};
use crate::cpu::astc::decode::tables::{MAX_BATCHES, Tables};
use crate::cpu::lanes::{each, stage};
use crate::cpu::rdo::plane::{Plane, filled, total, unpack_plane, whole_totals};
use crate::format::rdo::astc::{AstcPlan, FORBIDDEN, WORST_TEXEL};
use crate::format::rdo::tuning::SOFT_SPAN;

/// A value for each texel, and a batch to spare for the vectors that start a row further on.
pub(super) type Values = [[f32; 16]; MAX_BATCHES + 1];

#[derive(Default)]
pub(super) struct Goal {
    pub texels: [Values; 4],
    /// The width and height of the part that is inside the image.
    pub inside: [u32; 2],
    /// The weight of the error in each texel's colour, from 0 to 16.
    pub importance: Values,
    /// The same for alpha, which counts by the mean of that, as it does in the encoder.
    alpha_importance: Values,
    /// It is 1 for each texel whose alpha of 0 or 255 must stay exact.
    pins: Values,
    /// Whether alpha must go on varying.
    is_soft: bool,
}

/// The weight of a texel's colour. A block with no visible texel keeps equal weights, since
/// filtering still reads its colour.
#[inline(always)]
fn find_importance<S: Simd>(plan: &AstcPlan, alpha: Plane<S>, most: f32) -> Plane<S> {
    if plan.by_alpha && most > 0.0 {
        ((alpha * alpha).mul_add(16.0, most * most - 1.0) / (most * most)).floor()
    } else {
        filled(alpha.token(), 16.0)
    }
}

/// `source` is a block's words in the chunk, and `plain` is what it decodes to without RDO.
#[inline(always)]
pub(super) fn load_target<S: Simd>(
    simd: S,
    tables: &Tables,
    plan: &AstcPlan,
    (source, plain): (&[u32], &[[u8; 64]]),
    goal: &mut Goal,
) {
    let (batches, inside) = source.as_chunks::<16>();
    goal.inside = [inside[0], inside[1]];
    let (zero, one, first) = (filled(simd, 0.0), filled(simd, 1.0), f32::from(plain[0][3]));
    let (mut least, mut most, mut varies) = (filled(simd, 255.0), zero, zero);
    for (batch, (texels, plain)) in batches.iter().zip(plain).enumerate() {
        for c in 0..4 {
            goal.texels[c][batch] = unpack_plane(u32x16::load_array_ref(simd, texels), c).into();
        }
        let (alpha, decoded) = (load(simd, &goal.texels[3], batch), planes(simd, plain)[3]);
        let counts = within(simd, tables, batch, goal.inside);
        let is_pinned = (alpha.simd_eq(0.0) | alpha.simd_eq(255.0)) & alpha.simd_eq(decoded);
        goal.pins[batch] = is_pinned.select(counts, zero).into();
        goal.importance[batch] = counts.into();
        least = least.min((one - counts).mul_add(255.0, alpha));
        most = most.max(alpha * counts);
        varies = (decoded - first).abs().mul_add(counts, varies);
    }
    let (most, mut sum) = (most.reduce_max(), zero);
    goal.is_soft = most - least.reduce_min() >= SOFT_SPAN as f32 && total(varies) > 0.0;
    for batch in 0..batches.len() {
        let counts = load(simd, &goal.importance, batch);
        let importance = find_importance(plan, load(simd, &goal.texels[3], batch), most) * counts;
        (goal.importance[batch], goal.alpha_importance[batch]) = (importance.into(), counts.into());
        sum += importance;
    }
    let mean = (total(sum) as u32).div_ceil(inside[0] * inside[1]) as f32;
    for batch in 0..batches.len() {
        goal.alpha_importance[batch] = (load(simd, &goal.alpha_importance, batch) * mean).into();
    }
}

/// The weighted squared error in 64ths. An error in the block's mean shows as a square, and the
/// more so the larger that is, so it counts again for every 16 texels. The result is [`FORBIDDEN`]
/// if a pin has moved, or soft alpha has turned flat.
#[inline(always)]
fn measure<S: Simd>(simd: S, plan: &AstcPlan, goal: &Goal, texels: &[[u8; 64]]) -> i32 {
    let (zero, first) = (filled(simd, 0.0), f32::from(texels[0][3]));
    let (mut errors, mut shifts) = (i32x16::splat(simd, 0), [zero; 4]);
    let (mut moved, mut varies) = (zero, zero);
    let weights = plan.weights.map(|weight| weight as f32);
    for (batch, texels) in texels.iter().enumerate().take(MAX_BATCHES) {
        let (decoded, mut error) = (planes(simd, texels), zero);
        for c in 0..4 {
            let counts = load(simd, [&goal.importance, &goal.alpha_importance][c / 3], batch);
            let miss = decoded[c] - load(simd, &goal.texels[c], batch);
            shifts[c] += miss * counts;
            error = (miss * counts).mul_add(miss * weights[c], error);
            if c == 3 {
                moved = miss.abs().mul_add(load(simd, &goal.pins, batch), moved);
                varies = (decoded[c] - first).abs().mul_add(counts, varies);
            }
        }
        errors += error.min(WORST_TEXEL as f32).to_int::<i32x16<S>>();
    }
    if total(moved) > 0.0 || goal.is_soft && total(varies) == 0.0 {
        return FORBIDDEN;
    }
    let (shifts, count) = (whole_totals(shifts), (goal.inside[0] * goal.inside[1]) as i32);
    let (inverse, mut again) = (4096 / count, 0);
    for c in 0..4 {
        // The mean miss is in 16ths. Past 16 levels, its cost only grows in proportion.
        let mean = ((shifts[c].abs() * inverse) >> 12).min(256);
        again += (((shifts[c].abs() * mean) >> 4) * plan.weights[c]) >> plan.weight_shift;
    }
    let error = (errors.reduce_sum() >> plan.weight_shift) + again * ((count + 12) / 16);
    4 * error.min(FORBIDDEN / 4)
}

// CPU only.

/// The decoder as a function of its own, so that it is compiled once.
#[inline(always)]
pub(super) fn decode<S: Simd>(
    simd: S,
    tables: &Tables,
    plan: &AstcPlan,
    block: [u8; 16],
    work: &mut Workspace,
) -> Option<OpenBlock> {
    stage!(simd, decode_block(simd, tables, plan.is_srgb, u128::from_le_bytes(block), work))
}

/// The same for [`measure`].
#[inline(always)]
pub(super) fn error_of<S: Simd>(simd: S, plan: &AstcPlan, goal: &Goal, texels: &[[u8; 64]]) -> i32 {
    stage!(simd, measure(simd, plan, goal, texels))
}

/// It is 1 for each texel of a batch that lies in the top left corner of this size.
#[inline(always)]
pub(super) fn within<S: Simd>(simd: S, tables: &Tables, batch: usize, size: [u32; 2]) -> Plane<S> {
    let [x, y] = each!(axis in 2 => {
        let (low, high) = u16x16::load_array_ref(simd, &tables.places[batch][axis]).widen();
        low.combine(high)
    });
    let numbers = u32x16::from_fn(simd, |lane| (16 * batch + lane) as u32);
    let is_real = numbers.simd_lt(tables.footprint.texels() as u32);
    let is_within = x.simd_lt(size[0]) & y.simd_lt(size[1]) & is_real;
    is_within.select(filled(simd, 1.0), filled(simd, 0.0))
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, values: &Values, batch: usize) -> Plane<S> {
    Plane::load_array_ref(simd, &values[batch])
}

/// The 16 values from this texel on.
#[inline(always)]
pub(super) fn load_from<S: Simd>(simd: S, values: &Values, texel: usize) -> Plane<S> {
    Plane::from_slice(simd, &values.as_flattened()[texel..][..16])
}

#[inline(always)]
fn planes<S: Simd>(simd: S, texels: &[u8; 64]) -> [Plane<S>; 4] {
    let words: u32x16<S> = u8x64::load_array_ref(simd, texels).bitcast();
    each!(c in 4 => unpack_plane(words, c))
}
