//! The colour search: an iterated cluster fit that starts from the first fit.
//!
//! Each move sorts the texels into four clusters in a new way, and refits the endpoints to them.
//! The endpoints with the least error are kept. src/format/dxt/color_moves.rs lists the moves.
//! See <https://www.sjbrown.co.uk/posts/dxt-compression-techniques/>.

use fearless_simd::prelude::*;

use super::fit::{project, widen};
use super::indices::{Colors, keep_more_exact, load_colors, nearest_color_indices};
use super::refit::{Clusters, ColorEndpoints, per_step, refit, solid_error};
use super::solid::solid_endpoints;
use super::weights::{ColorBlock, weigh_texels};
use crate::cpu::bytes::{byte_pair, clamped_pair, dot_pair, high_byte, join_halves, low_byte};
use crate::cpu::exact::{dot, fraction, peak, scale, shift_down};
use crate::cpu::lanes::{Bits, Short, int, rgb, short, stage};
use crate::cpu::texels::{Texels, bounds};
use crate::format::dxt::color_moves::{Move, Span, THREE_COLOR_INSET, round};
use crate::format::dxt::solid::SOLID;
use crate::format::{EncodeParams, Quality};

/// Improves on `fitted`, the first fit's endpoints, with the round of moves of each quality.
#[inline(always)]
fn search_color<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    colors: &Colors<S>,
    fitted: [Short<S>; 2],
    qualities: &[Quality],
) -> Bits<S> {
    let simd = fitted[0].token();
    stage!(simd, {
        let in_order = fitted[0].cast_unsigned().simd_le(fitted[1].cast_unsigned());
        let three = has_transparent(block) | in_order & S::mask16s::splat(simd, PUNCH_THROUGH);
        let mut best = unpack_endpoints::<S>(fitted, three);
        let mut result = nearest_color_indices::<S, PUNCH_THROUGH>(block, colors, &best);
        best.error = result.error;
        keep_better(&mut best, &solid_candidate::<S, PUNCH_THROUGH>(block));
        for &quality in qualities {
            let mut places = block.pair_weights;
            let mut stays_three = best.three;
            for step in round(quality).iter().filter(|step| PUNCH_THROUGH || !step.three) {
                if step.projects {
                    stays_three = place_texels(block, &best, step, &mut places) & best.three;
                }
                let ends = try_move::<S, PUNCH_THROUGH>(block, &places, stays_three, step);
                keep_better(&mut best, &ends);
            }
            // The search uses rounded weights, so the winner of a round is accepted only if it also
            // wins by the exact weights. A higher quality thus never makes a block worse.
            let encoded = nearest_color_indices::<S, PUNCH_THROUGH>(block, colors, &best);
            best.error = encoded.error;
            keep_more_exact(&mut result, &encoded);
        }
        result.bits
    })
}

/// Keeps the endpoints with the lower error. In a tie the earlier ones stay.
#[inline(always)]
fn keep_better<S: Simd>(best: &mut ColorEndpoints<S>, other: &ColorEndpoints<S>) {
    let mut masks = best.error;
    for ((mask, best), &other) in masks.iter_mut().zip(&mut best.error).zip(&other.error) {
        (*mask, *best) = (other.simd_lt(*best).to_vector(), other.min(*best));
    }
    let better = S::mask16s::from_vector(join_halves::<S>(masks));
    best.a = rgb!(c => better.select(other.a[c], best.a[c]));
    best.b = rgb!(c => better.select(other.b[c], best.b[c]));
    best.three = better.select(other.three, best.three);
}

/// Widens two packed endpoints. Their error is left at 0.
#[inline(always)]
fn unpack_endpoints<S: Simd>([a, b]: [Short<S>; 2], three: S::mask16s) -> ColorEndpoints<S> {
    const FIELDS: [(u32, i16); 3] = [(11, 31), (5, 63), (0, 31)];
    ColorEndpoints {
        a: rgb!(c => widen::<S>(shift_down::<S>(a, FIELDS[c].0) & FIELDS[c].1, c)),
        b: rgb!(c => widen::<S>(shift_down::<S>(b, FIELDS[c].0) & FIELDS[c].1, c)),
        three,
        error: [int(a.token(), 0); 2],
    }
}

/// The endpoints that encode the whole block as its mean colour.
#[inline(always)]
fn solid_candidate<S: Simd, const PUNCH_THROUGH: bool>(block: &ColorBlock<S>) -> ColorEndpoints<S> {
    let (mean, three) = (rgb!(c => (block.sums[c] + 64) >> 7), has_transparent(block));
    let (table, mut packed, lanes_of_three) = (&*SOLID, block.transparent, three.to_bitmask());
    for lane in 0..Short::<S>::LEN {
        let three = PUNCH_THROUGH && lanes_of_three >> lane & 1 != 0;
        let ends = solid_endpoints(table, rgb!(c => mean[c][lane] as u8), three);
        (packed[0][lane], packed[1][lane]) = (ends as i16, (ends >> 16) as i16);
    }
    let mut ends = unpack_endpoints::<S>(packed, three);
    let per_step = per_step::<S, PUNCH_THROUGH>(three);
    ends.error =
        solid_error(block, rgb!(c => ends.a[c] + scale::<S>(ends.b[c] - ends.a[c], per_step)));
    ends
}

/// Projects the texels as a move says, and gives each its place in 64ths of the move's span,
/// counted from the middle. `places` gets two in each lane. Returns the lanes that span the
/// endpoints.
#[inline(always)]
fn place_texels<S: Simd>(
    block: &ColorBlock<S>,
    best: &ColorEndpoints<S>,
    step: &Move,
    places: &mut [Short<S>; 8],
) -> S::mask16s {
    let (mut a, mut b) = (best.a, best.b);
    if step.jitter != [[0; 3]; 2] {
        let reach = ((peak(rgb!(c => b[c] - a[c])) * 11) >> 6) + 8;
        a = rgb!(c => (a[c] + ((reach * i16::from(step.jitter[0][c])) >> 4)).max(0).min(255));
        b = rgb!(c => (b[c] + ((reach * i16::from(step.jitter[1][c])) >> 4)).max(0).min(255));
    }
    let (rough_span, smooth_span) = (step.cuts.0, step.smooth_cuts.0);
    let on_ends = by_class(block, rough_span == Span::Endpoints, smooth_span == Span::Endpoints);
    let on_widest = by_class(block, rough_span == Span::Widest, smooth_span == Span::Widest);

    // The axis is scaled to at most 42 in each channel, so that a projection fits in 16 bits.
    let span = rgb!(c => b[c] - a[c]);
    let axis = rgb!(c => span[c] * (8 * i16::from(block.params.channel_weights[c])));
    let (factor, on_widest) =
        (fraction::<S>(42, peak(axis).max(42)), on_widest | peak(axis).simd_eq(0));
    let axis = rgb!(c => on_widest.select(block.widest[c] * 42, scale::<S>(axis[c], factor)));
    let pairs = [byte_pair::<S>(axis[0], axis[1]), low_byte::<S>(axis[2])];
    let mut along = [axis[0]; 16];
    for (i, along) in along.iter_mut().enumerate() {
        *along = project::<S>(&block.counted, i, pairs);
    }
    let (mut start, mut length) = (dot(a, axis), dot(span, axis));
    if rough_span != Span::Endpoints || smooth_span != Span::Endpoints {
        let (least, greatest) = bounds::<S>(&along);
        (start, length) = (on_ends.select(start, least), on_ends.select(length, greatest - least));
    }
    let (middle, per_value) = (start + (length >> 1), fraction::<S>(64, length.max(64)));
    for (pair, along) in places.iter_mut().zip(along.as_chunks::<2>().0) {
        let (even, odd) = (along[0] - middle, along[1] - middle);
        *pair = clamped_pair::<S>(scale::<S>(even, per_value), scale::<S>(odd, per_value));
    }
    on_ends
}

/// Clusters the placed texels at a move's cuts, and returns the refitted endpoints. The lanes in
/// `stays_three` keep the three-colour mode of the endpoints that placed them.
#[inline(always)]
fn try_move<S: Simd, const PUNCH_THROUGH: bool>(
    block: &ColorBlock<S>,
    places: &[Short<S>; 8],
    stays_three: S::mask16s,
    step: &Move,
) -> ColorEndpoints<S> {
    let simd = stays_three.token();
    let mut cuts = rgb!(i => {
        let (smooth, rough) = (step.smooth_cuts.1[i] - 32, step.cuts.1[i] - 32);
        block.smooth.select(short(simd, smooth.into()), short(simd, rough.into()))
    });
    let three = has_transparent(block) | stays_three | S::mask16s::splat(simd, step.three);
    if PUNCH_THROUGH {
        let inset = three.to_vector() & i16::from(THREE_COLOR_INSET);
        cuts = [cuts[0] + inset, three.select(cuts[2] - inset, cuts[1]), cuts[2] - inset];
    }
    let clusters = match block.is_even {
        true => sum_clusters::<S, true>(block, places, cuts),
        false => sum_clusters::<S, false>(block, places, cuts),
    };
    refit::<S, PUNCH_THROUGH>(block, &clusters, three)
}

/// Sorts the texels into clusters by their places. If they all weigh alike, the masks of -1 stand in
/// for their weights.
#[inline(always)]
fn sum_clusters<S: Simd, const IS_EVEN: bool>(
    block: &ColorBlock<S>,
    places: &[Short<S>; 8],
    cuts: [Short<S>; 3],
) -> Clusters<S> {
    let simd = cuts[0].token();
    let cuts = rgb!(i => byte_pair::<S>(cuts[i], cuts[i]).bitcast::<S::i8s>());
    let (mut upper, mut inner) = ([short(simd, 0); 3], [short(simd, 0); 3]);
    let mut totals = [S::i8s::splat(simd, 0); 3];
    for (i, places) in places.iter().enumerate() {
        let (places, weights): (S::i8s, S::i8s) =
            (places.bitcast(), block.pair_weights[i].bitcast());
        let beyond = rgb!(cut => places.simd_gt(cuts[cut]).to_vector());
        let beyond = if IS_EVEN { beyond } else { rgb!(cut => beyond[cut] & weights) };
        let difference = beyond[0] + beyond[2] - beyond[1] - beyond[1];
        totals = rgb!(cut => totals[cut] + beyond[cut]);
        upper = rgb!(c => upper[c] + dot_pair::<S>(block.pairs[i][c], beyond[1].bitcast()));
        inner = rgb!(c => inner[c] + dot_pair::<S>(block.pairs[i][c], difference.bitcast()));
    }
    let mut beyond = rgb!(cut => {
        let pair = totals[cut].bitcast();
        if IS_EVEN { dot_pair::<S>(short(simd, 0x0808), pair) } else { low_byte::<S>(pair) + high_byte::<S>(pair) }
    });
    if IS_EVEN {
        (upper, inner, beyond) =
            (rgb!(c => upper[c] * -8), rgb!(c => inner[c] * -8), rgb!(cut => -beyond[cut]));
    }
    Clusters { upper, inner, weights: [beyond[0] - beyond[1], beyond[1] - beyond[2], beyond[1]] }
}

// CPU only.

/// The memory that the search works in, which is kept from one group of blocks to the next.
pub(in crate::cpu) struct ColorSearch<S: Simd> {
    block: ColorBlock<S>,
    colors: Colors<S>,
}

impl<S: Simd> ColorSearch<S> {
    #[inline(always)]
    pub fn new(simd: S, params: &EncodeParams) -> Self {
        Self { block: ColorBlock::new(simd, params), colors: [[[short(simd, 0); 2]; 16]; 2] }
    }

    /// Searches a group of blocks. Only the texels with a bit in `inside` matter.
    #[inline(always)]
    pub fn refine(
        &mut self,
        texels: &Texels<S>,
        inside: Short<S>,
        fitted: [Short<S>; 2],
        qualities: &[Quality],
    ) -> Bits<S> {
        let Self { block, colors } = self;
        stage!(inside.token(), {
            weigh_texels(block, texels, inside);
            load_colors::<S>(texels, colors);
        });
        if block.params.punch_through() {
            search_color::<S, true>(block, colors, fitted, qualities)
        } else {
            search_color::<S, false>(block, colors, fitted, qualities)
        }
    }
}

#[inline(always)]
fn has_transparent<S: Simd>(block: &ColorBlock<S>) -> S::mask16s {
    (block.transparent[0] | block.transparent[1]).simd_ne(0)
}

/// A mask that is `smooth` in the lanes of smooth blocks, and `rough` in the others.
#[inline(always)]
fn by_class<S: Simd>(block: &ColorBlock<S>, rough: bool, smooth: bool) -> S::mask16s {
    let simd = block.smooth.token();
    block.smooth.select(S::mask16s::splat(simd, smooth), S::mask16s::splat(simd, rough))
}
