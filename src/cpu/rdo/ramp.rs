//! A ramp as a line.

use fearless_simd::prelude::*;

use super::fields::{pack_fields, unpack_fields};
use super::line::{Line, indices_of, levels_of};

#[inline(always)]
pub(super) fn unpack_line<S: Simd>(simd: S, bits: u64) -> Line<S> {
    let (a0, a1) = (bits as i32 & 255, bits as i32 >> 8 & 255);
    let top = if a0 > a1 { 7 } else { 5 };
    Line::new([[a0; 4], [a1; 4]], [8; 4], levels_of(unpack_fields(simd, bits >> 16, 3), top), top)
}

#[inline(always)]
pub(super) fn pack_line<S: Simd>(line: &Line<S>) -> u64 {
    let indices = pack_fields(indices_of(line.levels[0], line.tops[0]), 3);
    (line.ends[0][0] | line.ends[1][0] << 8) as u64 | indices << 16
}

/// Whether the order of the endpoints selects the line's palette.
#[inline(always)]
pub(super) fn is_sound<S: Simd>(line: &Line<S>) -> bool {
    (line.ends[0][0] > line.ends[1][0]) == (line.tops[0] == 7)
}
