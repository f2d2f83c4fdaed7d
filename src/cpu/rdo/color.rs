//! A colour sub-block as a line.

use fearless_simd::prelude::*;

use super::fields::{pack_fields, unpack_fields};
use super::line::{Line, indices_of, levels_of, widen_end};

#[inline(always)]
pub(super) fn unpack_line<S: Simd>(simd: S, bits: u64, punch_through: bool) -> Line<S> {
    let (c0, c1) = (bits as i32 & 0xffff, bits as i32 >> 16 & 0xffff);
    let top = if punch_through && c0 <= c1 { 2 } else { 3 };
    let levels = levels_of(unpack_fields(simd, bits >> 32, 2), top);
    Line::new([unpack_565(c0), unpack_565(c1)], [5, 6, 5, 8], levels, top)
}

#[inline(always)]
pub(super) fn pack_line<S: Simd>(line: &Line<S>) -> u64 {
    let indices = pack_fields(indices_of(line.levels[0], line.tops[0]), 2);
    (pack_565(line.ends[0]) | pack_565(line.ends[1]) << 16) as u32 as u64 | indices << 32
}

/// Whether the order of the endpoints selects the line's palette. Some readers apply DXT1's rule to
/// every format, so four colours need `c0 > c1`, unless only the first is used.
#[inline(always)]
pub(super) fn is_sound<S: Simd>(line: &Line<S>) -> bool {
    let (c0, c1) = (pack_565(line.ends[0]), pack_565(line.ends[1]));
    if line.tops[0] == 2 {
        return c0 <= c1;
    }
    let levels = line.levels[0];
    levels.simd_ge(0.0).all_true() && (c0 > c1 || c0 == c1 && levels.simd_eq(0.0).all_true())
}

#[inline(always)]
fn unpack_565(color: i32) -> [i32; 4] {
    [widen_end(color >> 11, 5), widen_end(color >> 5 & 63, 6), widen_end(color & 31, 5), 0]
}

#[inline(always)]
fn pack_565([red, green, blue, _]: [i32; 4]) -> i32 {
    red >> 3 << 11 | green >> 2 << 5 | blue >> 3
}
