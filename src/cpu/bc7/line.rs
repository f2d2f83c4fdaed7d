//! A line: the texels that share two endpoints, and the rules for those endpoints.

use fearless_simd::prelude::*;

use crate::cpu::lanes::{Int, Short, each, short};
use crate::cpu::pairs::{Plane, greatest, least, pair};
use crate::format::bc7::modes::Parity;

/// The `N` channels of a subset, or of one plane of mode 4 or 5.
pub(super) struct Line<'a, S: Simd, const N: usize> {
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
    /// The bits of each channel of an endpoint, with the parity bit.
    pub bits: u32,
    pub parity: Parity,
    /// The highest index: 3, 7 or 15.
    pub top: Int<S>,
    /// `None` if nothing is pinned in any lane.
    pub pins: Option<Pins<S>>,
}

/// What keeps alpha 0 and 255 exact. Alpha is always a line's last channel, and rises from the
/// first endpoint to the second.
#[derive(Clone, Copy)]
pub(super) struct Pins<S: Simd> {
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
pub(super) fn find_pins<S: Simd>(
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

// CPU only.

/// A plane with 0 for the texels outside a mask.
#[inline(always)]
pub(super) fn masked<S: Simd>(plane: &Plane<S>, mask: Option<&Plane<S>>) -> Plane<S> {
    match mask {
        Some(mask) => each!(i in 8 => plane[i] & mask[i]),
        None => *plane,
    }
}
