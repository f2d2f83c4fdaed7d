//! The ramp sub-block, which holds the alpha of DXT4 and DXT5 and each channel of BC4 and BC5.
//! docs/internals/alpha.md explains the algorithms.

mod distances;
mod fit;
mod indices;
mod optimal;
mod search;
mod signed;
mod unrounded;
mod widest;

use fearless_simd::prelude::*;

use self::indices::Metric;
use self::optimal::optimize_ramp;
use crate::cpu::lanes::{Bits, Short};
use crate::cpu::texels::Plane;
use crate::format::dxt::ramp_moves::{Move, Scale};

pub(super) use fit::fit_ramp;
pub(super) use signed::{prepare_signed, sign_endpoints};

/// Searches for better endpoints than the first fit's, for the alpha of DXT4 and DXT5. Only the
/// texels with a bit in `inside` matter. The first `optimal` blocks get the optimal pair.
#[inline(always)]
pub(super) fn refine_ramp<S: Simd>(
    values: &Plane<S>,
    inside: Short<S>,
    moves: &[Move],
    optimal: usize,
) -> Bits<S> {
    let mut pair = search::search_ramp::<S>(values, inside, moves);
    if optimal > 0 {
        pair.error += pair.error;
        optimize_ramp(values, inside, &mut pair, optimal, Metric::Rounded);
    }
    indices::nearest_ramp_indices(values, &pair)
}

/// The same for a channel of BC4 or BC5, from its levels and the bytes of their fractions.
#[inline(always)]
pub(super) fn refine_unrounded_ramp<S: Simd>(
    [levels, fractions]: &[Plane<S>; 2],
    inside: Short<S>,
    moves: &[Move],
    optimal: usize,
    scale: Scale,
) -> Bits<S> {
    let parts = unrounded::to_parts::<S>(levels, fractions, scale);
    let mut pair = unrounded::search_unrounded::<S>((levels, &parts), inside, moves, scale);
    if optimal > 0 {
        let metric = Metric::Unrounded { bottom: scale.bottom as u8 };
        optimize_ramp(&parts, inside, &mut pair, optimal, metric);
    }
    unrounded::unrounded_indices(&parts, &pair, scale)
}
