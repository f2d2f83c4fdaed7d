//! What a line's endpoints are held to, so that alpha 0 and 255 stay exact.

use fearless_simd::prelude::*;

use crate::cpu::lanes::{Short, each, short};
use crate::cpu::pairs::{Plane, greatest, least, pair};

/// What keeps alpha 0 and 255 exact. Alpha is always a line's last channel, and rises from the
/// first endpoint to the second.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct Pins<S: Simd> {
    /// All ones for each endpoint whose alpha must be 0, and for each whose alpha must be 255.
    pub ends: [Short<S>; 2],
    /// The alpha that must take the first index, and the one that must take the last. It is -1
    /// where there is none.
    pub values: [Short<S>; 2],
}

/// If a member has alpha 0, this pins the first endpoint's alpha to 0 and such texels to that
/// endpoint. Alpha 255 does the same with the second endpoint. If all members have that one alpha,
/// both endpoints are pinned and the indices stay free.
#[inline(always)]
pub(in crate::cpu) fn find_pins<S: Simd>(
    alpha: &Plane<S>,
    members: Option<&Plane<S>>,
    is_alpha: Short<S>,
) -> Option<Pins<S>> {
    let simd = is_alpha.token();
    let (low, high) = match members {
        Some(members) => (
            least::<S>(&each!(i in 8 => alpha[i] | !members[i] & 255)),
            greatest::<S>(&each!(i in 8 => alpha[i] & members[i])),
        ),
        None => (least::<S>(alpha), greatest::<S>(alpha)),
    };
    let clear = low.simd_eq(0).to_vector() & is_alpha;
    let opaque = high.simd_eq(255).to_vector() & is_alpha;
    if (clear | opaque).simd_eq(0).all_true() {
        return None;
    }
    let is_flat: Short<S> = low.simd_eq(high).to_vector();
    Some(Pins {
        ends: [clear & (is_flat | pair(simd, -1, 0)), opaque & (is_flat | pair(simd, 0, -1))],
        values: [!clear | is_flat, !opaque | is_flat | short(simd, 255)],
    })
}
