//! Interpolated halves: the alpha of DXT4 and DXT5, and the channels of BC4 and BC5.
//! docs/alpha.md explains the stages.

mod codes;
mod distances;
mod fit;
mod optimal;
mod search;
mod widest;

use fearless_simd::prelude::*;

use super::exact::{Bits, Short};
use super::texels::Plane;
use crate::Quality;
use crate::moves::ramp::Move;

pub(super) use fit::fit;

/// Endpoints with `low <= high`, and their squared error.
#[derive(Clone, Copy)]
struct Pair<S: Simd> {
    low: Short<S>,
    high: Short<S>,
    /// The steps between them: 7, or 5 in the mode that also has 0 and 255.
    steps: Short<S>,
    error: Short<S>,
}

/// Searches for better endpoints than the first fit's. Only the first `count` lanes matter, and
/// only the texels with a bit in `real`.
#[inline(always)]
pub(super) fn refine<S: Simd>(
    values: &Plane<S>,
    real: Short<S>,
    moves: &[Move],
    quality: Quality,
    count: usize,
) -> Bits<S> {
    let mut pair = search::search::<S>(values, real, moves);
    if quality == Quality::Best {
        optimal::optimize(values, real, &mut pair, count);
    }
    codes::nearest_codes(values, &pair)
}
