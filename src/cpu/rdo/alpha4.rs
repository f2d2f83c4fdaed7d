//! 4-bit alpha as a line, whose endpoints are always 0 and 255.

use fearless_simd::prelude::*;

use super::fields::{pack_fields, unpack_fields};
use super::line::Line;

#[inline(always)]
pub(super) fn unpack_line<S: Simd>(simd: S, bits: u64) -> Line<S> {
    Line::new([[0; 4], [255; 4]], [8; 4], unpack_fields(simd, bits, 4), 15)
}

#[inline(always)]
pub(super) fn pack_line<S: Simd>(line: &Line<S>) -> u64 {
    pack_fields(line.levels[0], 4)
}
