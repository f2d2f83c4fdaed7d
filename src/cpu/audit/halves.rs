//! Compares blocks of half floats with what they decode to, by their bits, as BC6H is fitted.

use fearless_simd::{i16x16, prelude::*, u8x32, u16x16, u32x8};

use super::findings::{Audit, Rows, Suspect};
use super::tolerance::Tolerance;
use crate::cpu::lanes::each;

/// A vector holds one row of a block.
#[inline(always)]
pub(super) fn compare<S: Simd>(
    simd: S,
    [texels, decoded]: [Rows<'_>; 2],
    limit: &Tolerance,
    audit: &mut Audit,
) {
    let (is_signed, mut sum) = (limit.params.format.info().is_signed, u32x8::splat(simd, 0));
    let colors = u16x16::from_fn(simd, |i| if limit.joint[i % 4] == 0 { 0 } else { u16::MAX });
    for block in 0..texels[0].len() / 32 {
        let wanted = each!(y in 4 => u8x32::from_slice(simd, &texels[y][32 * block..][..32]));
        let got = each!(y in 4 => u8x32::from_slice(simd, &decoded[y][32 * block..][..32]));
        for row in wanted {
            sum += row.bitcast::<u32x8<S>>();
        }
        let wanted = each!(y in 4 => in_order(wanted[y].bitcast(), is_signed));
        let [a, b, c, d] = each!(y in 4 => {
            let got = in_order(got[y].bitcast(), is_signed);
            (wanted[y].max(got) - wanted[y].min(got)).cast_unsigned()
        });
        let worst = (a.max(b).max(c.max(d)) & colors).split();
        let worst = worst.0.max(worst.1).reduce_max();
        let [a, b, c, d] = wanted;
        let (low, high) = (a.min(b).min(c.min(d)).split(), a.max(b).max(c.max(d)).split());
        let (low, high) = (low.0.min(low.1), high.0.max(high.1));
        let low = low.min(low.rotate_elements_left::<4>());
        let range = (high.max(high.rotate_elements_left::<4>()) - low).cast_unsigned();
        let allowed =
            ((range & colors.split().0).reduce_max() >> limit.shift) + u16::from(limit.base[0]);
        if worst > allowed {
            audit.suspects.push(Suspect { number: audit.count + block, excess: worst - allowed });
        }
    }
    audit.texel_sum = sum.as_slice().iter().fold(audit.texel_sum, |a, &b| a.wrapping_add(b));
}

/// Halves as integers in the order of their values. As in the encoder, NaN is 0, infinity is the
/// largest value, and a negative one is 0 unless the format is signed.
#[inline(always)]
fn in_order<S: Simd>(halves: i16x16<S>, is_signed: bool) -> i16x16<S> {
    let size = if is_signed { halves & 0x7fff } else { halves.max(0) };
    let size = size.min(0x7bff) & !size.simd_gt(0x7c00).to_vector();
    if is_signed { (size ^ halves >> 15) - (halves >> 15) } else { size }
}
