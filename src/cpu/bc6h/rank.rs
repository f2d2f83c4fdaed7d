//! The partition search: predicts the error of all 32 partitions from their subsets' covariance.
//!
//! The two halves of each lane hold the two subsets.

use fearless_simd::prelude::*;

use super::load::{Texels, to_pair};
use crate::cpu::bytes::{dot_wide, half, join_halves};
use crate::cpu::exact::scale;
use crate::cpu::lanes::{Float, Int, Short, each, int, lanes_of, rgb, short};
use crate::cpu::pairs::{Plane, both, dot, first, inner, pair, second, total};
use crate::cpu::short_float::{real, shorten, whole};
use crate::format::bc6h::effort::MOST_TRIED;
use crate::format::bc7::tour::TOURS;

/// The sums over some texels of each channel times 128, of its square, and of its product with the
/// next channel.
type Sums<S> = [Short<S>; 9];

/// Centres the texels, and scales them by about the root of their channel's weight, and so that
/// their squares sum to less than 7,000. All that follows is then exact.
#[inline(always)]
fn shrink_texels<S: Simd>(texels: &Texels<S>) -> [Plane<S>; 3] {
    let offsets = rgb!(c => {
        let mean = both::<S>((total::<S>(&texels.planes[c]) + 8) >> 4);
        each!(i in 8 => texels.planes[c][i] - mean)
    });
    let [r, g, b] =
        rgb!(c => (inner::<S>(&offsets[c], &offsets[c]) >> 8) * whole::<S>(texels.weights[c]));
    // This is the fast inverse square root trick. The gain is from 17 to 18.6 over the root of the
    // sum, with 7 significant bits.
    let bits: Int<S> = real::<S>(r + g + b + 512).bitcast();
    let gain: Float<S> = ((-(bits >> 1) + 0x614b_0000) & !0x1_ffff).bitcast();
    rgb!(c => {
        let gain = to_pair::<S>(shorten::<S>((texels.weights[c] + 16.0) * gain) * 1024.0);
        each!(i in 8 => scale::<S>(offsets[c][i], gain))
    })
}

/// A subset's squared distance from its principal axis, plus 1/128 of its variance for the rounding
/// to eight indices, in quarters. The distance is taken as the sum of the scatter matrix's
/// principal 2×2 minors over its trace, which is close when the texels lie near a line.
///
/// `per_texel` is 65,536 over the number of texels.
#[inline(always)]
fn predict_error<S: Simd>(sums: &Sums<S>, per_texel: Short<S>) -> Short<S> {
    let means = rgb!(c => scale::<S>(sums[c], per_texel));
    let [rr, gg, bb] = rgb!(c => sums[3 + c] - scale::<S>(sums[c], means[c]));
    let [rg, gb, br] = rgb!(c => sums[6 + c] - scale::<S>(sums[c], means[(c + 1) % 3]));
    let trace = (rr + gg + bb).max(1);
    let terms = [
        dot_wide::<S>([rr + gg, br], [bb, -br]),
        dot_wide::<S>([rg, gb], [rg, gb]),
        dot_wide::<S>([rr, trace], [gg, short(rr.token(), 0)]),
    ];
    let distance = join_halves::<S>(each!(i in 2 => {
        let minors = terms[0][i] - terms[1][i] + terms[2][i];
        whole::<S>(real::<S>(minors) / real::<S>(half::<S>(trace, i)))
    }));
    (distance.max(0) << 2) + (trace >> 5)
}

/// The `tried` partitions with the least predicted error, the best first.
#[inline(always)]
pub(super) fn rank_partitions<S: Simd>(texels: &Texels<S>, tried: usize) -> [Int<S>; MOST_TRIED] {
    let (simd, planes) = (texels.gain.token(), shrink_texels(texels));
    // What each texel adds to the sums when it moves from the second subset to the first.
    let mut terms = [[short(simd, 0); 9]; 16];
    let mut sums = terms[0];
    for (i, terms) in terms.iter_mut().enumerate() {
        let [r, g, b] = rgb!(c => if i % 2 == 0 { first::<S>(planes[c][i / 2]) } else { second::<S>(planes[c][i / 2]) });
        let [x, y, z] = rgb!(c => [r, g, b][c] * pair(simd, 1, -1));
        *terms = [x << 7, y << 7, z << 7, x * r, y * g, z * b, x * g, y * b, z * r];
        sums = each!(m in 9 => sums[m] - terms[m]);
    }
    sums = each!(m in 9 => sums[m] & pair(simd, 0, -1));

    let (mut keys, mut last) = ([int(simd, 0); 32], 0);
    for (stop, key) in TOURS[0].iter().zip(&mut keys) {
        let members = stop.masks[0];
        for texel in lanes_of((members & !last).into()) {
            sums = each!(m in 9 => sums[m] + terms[texel % 16][m]);
        }
        for texel in lanes_of((last & !members).into()) {
            sums = each!(m in 9 => sums[m] - terms[texel % 16][m]);
        }
        last = members;
        let count = members.count_ones() as usize % 16;
        let errors =
            predict_error::<S>(&sums, pair(simd, PER_TEXEL[count], PER_TEXEL[(16 - count) % 16]));
        *key = dot::<S>(errors, short(simd, 32)) | i32::from(stop.partition);
    }
    let (mut ranked, mut next) = ([int(simd, 0); MOST_TRIED], int(simd, 0).cast_unsigned());
    for place in &mut ranked[..tried] {
        // This is a selection sort. Subtracting `next` wraps the keys already ranked to the top.
        let mut least = keys[0].cast_unsigned() - next;
        for key in &keys[1..] {
            least = least.min(key.cast_unsigned() - next);
        }
        (*place, next) = ((least + next).cast_signed() & 31, least + next + 1);
    }
    ranked
}

// CPU only.

/// 65,536 over each number of texels that a subset can have, which is at least 3.
const PER_TEXEL: [i16; 16] = {
    let (mut table, mut count) = ([0; 16], 3);
    while count < 16 {
        table[count] = (65536 / count) as i16;
        count += 1;
    }
    table
};
