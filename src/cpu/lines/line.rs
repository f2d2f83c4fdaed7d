//! A line: the texels that share two endpoints, and the rules for those endpoints.

use fearless_simd::prelude::*;

use super::ends::Pins;
use crate::cpu::lanes::{Int, Short, each};
use crate::cpu::pairs::Plane;

/// The `N` channels of a subset, or of one of two planes of indices.
pub(in crate::cpu) struct Line<'a, S: Simd, const N: usize, R> {
    pub values: &'a [Plane<S>; N],
    /// All ones for the texels whose error counts: those that belong to the line, and are inside
    /// the image. It is `None` if all do.
    pub counted: Option<&'a Plane<S>>,
    /// The same for the texels that the endpoints are fitted to. Faint texels may be left out.
    pub fitted: Option<&'a Plane<S>>,
    /// How much each texel's error counts, in 128ths: in the last channel, and in the others. It is
    /// `None` if all count in full.
    pub importance: Option<[&'a Plane<S>; 2]>,
    /// How much each channel's error counts, from 0 to 16.
    pub weights: [Short<S>; N],
    pub rules: R,
    /// The highest index: one less than a power of two, up to 15.
    pub top: Int<S>,
    /// `None` if nothing is pinned in any lane.
    pub pins: Option<Pins<S>>,
}

// CPU only.

/// A plane with 0 for the texels outside a mask.
#[inline(always)]
pub(in crate::cpu) fn masked<S: Simd>(plane: &Plane<S>, mask: Option<&Plane<S>>) -> Plane<S> {
    match mask {
        Some(mask) => each!(i in 8 => plane[i] & mask[i]),
        None => *plane,
    }
}
