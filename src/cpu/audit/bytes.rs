//! Compares blocks of RGBA8 texels with what they decode to.

use fearless_simd::prelude::*;

use super::findings::{Audit, Rows, Suspect};
use super::tolerance::Tolerance;
use crate::cpu::bytes::{unpack_32, unpack_64};
use crate::cpu::lanes::{Short, each};
use crate::format::{EncodeParams, Prepare};

/// Each 128 bits of a vector hold one row of a block. The rows are a whole number of four vectors.
#[inline(always)]
pub(super) fn compare<S: Simd>(
    simd: S,
    [texels, decoded]: [Rows<'_>; 2],
    limit: &Tolerance,
    audit: &mut Audit,
) {
    let (len, params) = (S::u8s::LEN, &limit.params);
    let is_plain = params.prepare == Prepare::Nothing && !params.punch_through();
    let (mut sum, zero) = (S::u32s::splat(simd, 0), S::u8s::splat(simd, 0));
    for group in 0..texels[0].len() / (4 * len) {
        let texels = each!(y in 4 => &texels[y][4 * len * group..][..4 * len]);
        let decoded = each!(y in 4 => &decoded[y][4 * len * group..][..4 * len]);
        // These are all maxima, so `low` is inverted.
        let [mut low, mut high, mut worst] = [[zero; 4]; 3];
        for i in 0..4 {
            let mut wanted =
                each!(y in 4 => S::u8s::from_slice(simd, &texels[y][i * len..][..len]));
            let got = each!(y in 4 => S::u8s::from_slice(simd, &decoded[y][i * len..][..len]));
            for row in wanted {
                sum += row.bitcast::<S::u32s>();
            }
            if !is_plain {
                wanted = each!(y in 4 => prepare::<S>(params, wanted[y].bitcast()).bitcast());
            }
            let [a, b, c, d] = wanted;
            (low[i], high[i]) = (!a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
            let mut errors = each!(y in 4 => wanted[y].max(got[y]) - wanted[y].min(got[y]));
            if params.weight_by_alpha {
                errors = each!(y in 4 => multiply::<S>(errors[y].bitcast(), wanted[y].bitcast()).bitcast());
            }
            let [a, b, c, d] = errors;
            worst[i] = a.max(b).max(c.max(d));
        }
        let range = greatest::<S>(high) - !greatest::<S>(low);
        let excess = greatest::<S>(worst).saturating_sub(allowed::<S>(range, limit));
        if excess.simd_ne(0).any_true() {
            for slot in 0..len / 4 {
                let lane = slot % (len / 16) * 4 + slot / (len / 16);
                let most = excess.as_slice()[4 * lane..][..4].iter().fold(0, |a, &b| b.max(a));
                let number = audit.count + group * len / 4 + slot;
                audit
                    .suspects
                    .extend((most > 0).then_some(Suspect { number, excess: most.into() }));
            }
        }
    }
    audit.texel_sum = sum.as_slice().iter().fold(audit.texel_sum, |a, &b| a.wrapping_add(b));
}

/// Makes the texels what the format should decode to.
#[inline(always)]
fn prepare<S: Simd>(params: &EncodeParams, texel: S::u32s) -> S::u32s {
    match params.prepare {
        Prepare::RedToAlpha { keep, set } => texel & keep | set | texel << 24,
        Prepare::Premultiply => multiply::<S>(texel, texel),
        Prepare::Nothing => {
            let is_kept = (texel >> 24).simd_ge(u32::from(params.alpha_cutoff));
            is_kept.select(texel | 0xff00_0000, S::u32s::splat(texel.token(), 0))
        }
    }
}

/// Multiplies one texel's colour by another's alpha, to within a level.
#[inline(always)]
pub(super) fn multiply<S: Simd>(texel: S::u32s, other: S::u32s) -> S::u32s {
    let factor = (other >> 24) + (other >> 31);
    let red_blue = ((texel & 0x00ff_00ff) * factor + 0x0080_0080) >> 8 & 0x00ff_00ff;
    red_blue | ((texel & 0xff00) * factor + 0x8000) >> 8 & 0xff00 | texel & 0xff00_0000
}

/// The greatest of the four texels in each 128 bits, for four vectors. Those take the result's
/// texels in turn.
#[inline(always)]
fn greatest<S: Simd>(vectors: [S::u8s; 4]) -> S::u8s {
    #[inline(always)]
    fn larger<S: Simd>([a, b]: [Short<S>; 2]) -> Short<S> {
        a.bitcast::<S::u8s>().max(b.bitcast::<S::u8s>()).bitcast()
    }
    let [a, b, c, d] = each!(i in 4 => vectors[i].bitcast::<Short<S>>());
    let (left, right) = (larger::<S>(unpack_32::<S>(a, b)), larger::<S>(unpack_32::<S>(c, d)));
    larger::<S>(unpack_64::<S>(left, right)).bitcast()
}

/// The error that each channel may have, given its range.
#[inline(always)]
fn allowed<S: Simd>(range: S::u8s, limit: &Tolerance) -> S::u8s {
    let simd = range.token();
    let [base, joint] = each!(i in 2 => {
        S::u32s::splat(simd, u32::from_le_bytes([limit.base, limit.joint][i])).bitcast::<S::u8s>()
    });
    let mut widest = range & joint;
    for turn in [1, 2] {
        let order = S::u8s::from_fn(simd, |i| (i & 15 ^ turn) as u8);
        widest = widest.max(widest.swizzle_dyn_within_blocks(order));
    }
    let (own, widest) = (range & !joint, widest & joint);
    let slack = (own | (widest - (widest >> 2))).saturating_add(7).min(limit.slack);
    (own >> 3 | widest >> limit.shift).saturating_add(base).saturating_add(slack)
}
