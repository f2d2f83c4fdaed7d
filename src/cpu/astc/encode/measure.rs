//! Decodes a fit exactly, and measures its error.

use fearless_simd::prelude::*;

use super::arithmetic::{Four, inner, only, over};
use super::block::{Block, Ends, Values, plane_channels};
use crate::cpu::lanes::{Float, Int, each, float, int};
use crate::cpu::short_float::whole;
use crate::format::astc::plan::MOVED_PENALTY;

/// Endpoints widen to 16 bits before they are interpolated, and the top byte is the result.
#[inline(always)]
pub(super) fn decode_fit<S: Simd>(
    block: &Block<S>,
    is_srgb: bool,
    ends: &[Ends<S>; 4],
    weights: &[Values<S>; 2],
    decoded: &mut [Four<S>],
) {
    let (widen, lift) = if is_srgb { (256.0, 8224.0) } else { (257.0, 32.0) };
    let is_dual = plane_channels::<S>(block.dual, 1);
    for (part, [low, high]) in ends[..block.parts].iter().enumerate() {
        let base = each!(c in 4 => low[c].mul_add(widen / 256.0, lift / 16384.0));
        let slope = each!(c in 4 => (high[c] - low[c]) * (widen / 16384.0));
        for (texel, (color, label)) in
            decoded.iter_mut().zip(&block.labels[..block.count]).enumerate()
        {
            let mut own = [weights[0][texel]; 4];
            if block.planes > 1 {
                own = each!(c in 4 => is_dual[c].select(weights[1][texel], own[c]));
            }
            let own = each!(c in 4 => slope[c].mul_add(own[c], base[c]).floor());
            let is_own = label.simd_eq(part as i32);
            *color = if part == 0 {
                own
            } else {
                each!(c in 4 => color[c] + only::<S>(is_own, own[c] - color[c]))
            };
        }
    }
}

/// What it costs beyond its square that an alpha of 0 or 255 is missed.
#[inline(always)]
fn moved_penalty<S: Simd>(alpha: Float<S>, miss: Float<S>) -> Float<S> {
    let is_moved = (alpha - 127.5).abs().simd_gt(127.0) & miss.simd_ne(0.0);
    only::<S>(is_moved, float(alpha.token(), MOVED_PENALTY))
}

#[inline(always)]
pub(super) fn measure<S: Simd>(
    texels: &[Four<S>],
    decoded: &[Four<S>],
    metric: &Four<S>,
) -> Int<S> {
    let mut errors = [float(metric[0].token(), 0.0); 4];
    for (texel, color) in texels.iter().zip(decoded) {
        let miss = each!(c in 4 => color[c] - texel[c]);
        errors = each!(c in 4 => miss[c].mul_add(miss[c], errors[c]));
        errors[3] += moved_penalty::<S>(texel[3], miss[3]);
    }
    let [r, g, b, a] = each!(c in 4 => whole::<S>(errors[c]) * whole::<S>(metric[c]));
    r + g + b + a
}

/// How much a texel's colour counts, in 256ths: the square of its alpha, as a share of the block's
/// greatest. A block whose alpha is all 0 counts in full.
#[inline(always)]
fn visibility<S: Simd>(alpha: Float<S>, most: Float<S>) -> Float<S> {
    let share =
        most.simd_eq(0.0).select(float(most.token(), 16.0), over::<S>(alpha * 16.0, most).ceil());
    share * share
}

/// The same where each colour counts by its visibility. Alpha counts by the mean of that, so that
/// it does not outweigh colour.
///
/// The fits treat all texels alike. So this moves each of their `targets` towards what was decoded,
/// as far as the texel is invisible. That is majorisation–minimisation: a fit that is nearer to the
/// new targets has less weighted error.
#[inline(always)]
pub(super) fn measure_visible<S: Simd>(
    texels: &[Four<S>],
    decoded: &[Four<S>],
    metric: &Four<S>,
    targets: &mut [Four<S>],
) -> Int<S> {
    let simd = metric[0].token();
    let mut most = float(simd, 0.0);
    for texel in texels {
        most = most.max(texel[3]);
    }
    let mut total = float(simd, 0.0);
    for texel in texels {
        total += visibility::<S>(texel[3], most);
    }
    let mean = over::<S>(total, float(simd, texels.len() as f32)).ceil();
    let mut error = int(simd, 0);
    for ((texel, color), target) in texels.iter().zip(decoded).zip(targets) {
        let (own, miss) = (visibility::<S>(texel[3], most), each!(c in 4 => color[c] - texel[c]));
        let weighted = each!(c in 4 => if c < 3 { miss[c] * metric[c] } else { float(simd, 0.0) });
        let alpha = miss[3].mul_add(miss[3], moved_penalty::<S>(texel[3], miss[3])) * metric[3];
        let colors = whole::<S>(inner::<S>(&weighted, &miss)) * whole::<S>(own);
        error += (colors + whole::<S>(alpha) * whole::<S>(mean) + 128) >> 8;
        *target = each!(c in 4 => {
            let importance = if c < 3 { own } else { mean };
            color[c] - (miss[c] * importance * (1.0 / 256.0)).round_ties_even()
        });
    }
    error
}
