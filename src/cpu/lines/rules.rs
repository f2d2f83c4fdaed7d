//! What differs between the formats whose lines are fitted here. A shader imports it as `{RULES}`
//! and `{NUDGE}`.

use fearless_simd::prelude::*;

use super::ends::Pins;
use super::line::Line;
use crate::cpu::lanes::{Int, Short};
use crate::cpu::pairs::Plane;

/// How one mode of a format stores its endpoints, and interpolates between them.
pub(in crate::cpu) trait Rules: Copy {
    /// Whether alpha 0 and 255 always stay exact. Otherwise the pins are only advice to `quantize`.
    const HOLDS_PINS: bool;

    /// Rounds endpoints in 32nds to those that the mode can store, and returns what they decode to.
    fn quantize<S: Simd, const N: usize>(
        &self,
        pins: Option<&Pins<S>>,
        weights: &[Short<S>; N],
        ends: [Short<S>; N],
    ) -> [Short<S>; N];

    /// The weight of the second endpoint for each index, in 64ths.
    fn index_weights<S: Simd>(&self, indices: &Plane<S>, top: Int<S>) -> Plane<S>;

    /// How far each texel of one channel is from what it decodes to.
    fn misses<S: Simd>(&self, values: &Plane<S>, ends: Short<S>, weights: &Plane<S>) -> Plane<S>;

    /// The endpoints of least exact error among the neighbours of `ends`, for fixed weights.
    fn nudge_endpoints<S: Simd, const N: usize>(
        line: &Line<'_, S, N, Self>,
        ends: &[Short<S>; N],
        weights: &Plane<S>,
    ) -> [Short<S>; N];
}
