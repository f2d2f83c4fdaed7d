//! The choices that the encoder makes for a block, and how a word holds them.
//!
//! A *layout* divides a block into lines: one, two by channel (dual plane), or up to four by texel
//! (partitions). A *candidate* adds a weight grid, a range of weights, and a *coding*, which gives
//! each partition its colour endpoint mode.

use super::decoding::MAX_ENDPOINT_VALUES;
use super::ise::Range;

/// The kinds of layout, each of which leaves other bits for the endpoints.
///
/// Kind 0 has one line, kind 1 is dual plane, and the rest are numbered by their partitions.
pub(crate) const LAYOUT_KINDS: usize = 5;
pub(crate) const DUAL: usize = 1;

/// A candidate is, from its lowest bit: the range (4 bits), the number of the grid (7), and the
/// coding (6).
pub(crate) const GRID_SHIFT: u32 = 4;
pub(crate) const CODING_SHIFT: u32 = 11;
pub(crate) const CANDIDATE_BITS: u32 = 17;

/// A mode's *class* is its number over 4, and it stores one pair of values more than that. The
/// partitions either share a mode, or have modes from two adjacent classes.
///
/// A coding from this one up is a shared mode. One below has the lower class in bits 4 and 5, and
/// under those a bit for each partition that has the higher. The layout says which mode of a class
/// each partition takes.
pub(crate) const SHARED: u32 = 48;

/// The codings that cost the same bits make up a *size*. Sizes 0 to 3 are the shared modes of each
/// class. The sizes from 4 up are mixed, and store `size - 2` pairs.
pub(crate) const SIZES: usize = 12;

pub(crate) const fn coding_size(coding: u32, parts: u32) -> usize {
    if coding >= SHARED {
        return (coding - SHARED) as usize / 4;
    }
    (parts * (coding / 16 + 1) + (coding % 16).count_ones() + 2) as usize
}

/// The range of the endpoints, if the block is legal.
pub(crate) fn endpoint_range(kind: usize, size: usize, weight_bits: u32) -> Option<Range> {
    let (parts, size) = (kind.max(1) as u32, size as u32);
    let header_bits = [17, 19, 29, 29, 29][kind];
    let (pairs, mode_bits) = match size {
        0..4 => (parts * (size + 1), 0),
        _ if parts > 1 && (parts..=4 * parts).contains(&(size - 2)) => (size - 2, 3 * parts - 4),
        _ => return None,
    };
    let bits = 128_u32.checked_sub(header_bits + mode_bits + weight_bits)?;
    Range::for_endpoints(2 * pairs, bits).filter(|_| 2 * pairs as usize <= MAX_ENDPOINT_VALUES)
}
