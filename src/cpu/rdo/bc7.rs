//! A BC7 block of mode 4, 5 or 6 as a line. The modes with partitions are only ever copied whole,
//! since refitting those too was measured to save nothing.

use fearless_simd::prelude::*;

use super::fields::{pack_fields, unpack_fields};
use super::line::{Line, NO_CHANNEL, widen_end};
use super::plane::Plane;

/// Whether a block has one of the three modes.
#[inline(always)]
pub(super) fn is_line(bits: u128) -> bool {
    (4..=6).contains(&(bits as u32).trailing_zeros())
}

#[inline(always)]
pub(super) fn unpack_line<S: Simd>(simd: S, bits: u128) -> Line<S> {
    let (low, mode) = (bits as u64, (bits as u32).trailing_zeros());
    let (lone, [start, color, alpha]) = match mode {
        4 => (((low >> 5) + 3) as usize & 3, [8, 5, 6]),
        5 => (((low >> 6) + 3) as usize & 3, [8, 7, 8]),
        _ => (NO_CHANNEL, [7, 7, 7]),
    };
    let fields = (bits >> start) as u64;
    let mut line = Line::new([[0; 4]; 2], [8; 4], Plane::splat(simd, 0.0), 15);
    (line.lone, line.has_parity) = (lone, mode == 6);
    for c in 0..4 {
        let stored = stored_channel(c, lone);
        let width = if stored == 3 { alpha } else { color };
        for end in 0..2 {
            let at = 2 * stored as i32 * color + end as i32 * width;
            let value = (fields >> at) as i32 & ((1 << width) - 1);
            let parity = (fields >> (56 + end)) as i32 & 1;
            line.ends[end][c] =
                if mode == 6 { value << 1 | parity } else { widen_end(value, width) };
        }
        line.precision[c] = width + i32::from(mode == 6);
    }
    let swaps = mode == 4 && low & 128 != 0;
    let [first, second] = match mode {
        4 => [(50, 2), (81, 3)],
        5 => [(66, 2), (97, 2)],
        _ => [(65, 4); 2],
    };
    for (plane, (start, width)) in [(usize::from(swaps), first), (usize::from(!swaps), second)] {
        line.levels[plane] = unpack_levels(simd, (bits >> start) as u64, width);
        line.tops[plane] = (1 << width) - 1;
    }
    line
}

#[inline(always)]
pub(super) fn pack_line<S: Simd>(line: &Line<S>) -> u128 {
    let rotation = (line.lone as u64 + 1) & 3;
    let swaps = line.tops[0] == 7;
    let (head, [start, color, alpha], starts) = match line.tops[0] + line.tops[1] {
        10 => (16 | rotation << 5 | u64::from(swaps) << 7, [8, 5, 6], [50, 81]),
        6 => (32 | rotation << 6, [8, 7, 8], [66, 97]),
        _ => (64, [7, 7, 7], [65, 65]),
    };
    let mut fields = 0;
    for end in 0..2 {
        for c in 0..4 {
            let stored = stored_channel(c, line.lone);
            let width = if stored == 3 { alpha } else { color };
            let at = 2 * stored as i32 * color + end as i32 * width;
            fields |= ((line.ends[end][c] >> (8 - width)) as u64) << at;
        }
        fields |= ((line.ends[end][0] & i32::from(line.has_parity)) as u64) << (56 + end);
    }
    let mut bits = u128::from(head) | u128::from(fields) << start;
    for (plane, start) in [(usize::from(swaps), starts[0]), (usize::from(!swaps), starts[1])] {
        if plane == 0 || line.lone != NO_CHANNEL {
            bits |= u128::from(pack_levels(line.levels[plane], line.tops[plane])) << start;
        }
    }
    bits
}

// CPU only.

/// The place of a channel among the endpoints' fields. A rotation swaps the lone one with alpha.
#[inline(always)]
fn stored_channel(channel: usize, lone: usize) -> usize {
    if channel == lone {
        3
    } else if channel == 3 {
        lone.min(3)
    } else {
        channel
    }
}

#[inline(always)]
fn unpack_levels<S: Simd>(simd: S, indices: u64, width: u32) -> Plane<S> {
    let anchor = indices & ((1 << (width - 1)) - 1);
    unpack_fields(simd, anchor | (indices ^ anchor) << 1, width)
}

#[inline(always)]
fn pack_levels<S: Simd>(levels: Plane<S>, top: i32) -> u64 {
    let fields = pack_fields(levels, top.count_ones());
    let anchor = fields & top as u64;
    anchor | (fields ^ anchor) >> 1
}
