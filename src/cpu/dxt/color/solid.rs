//! Encodes one solid colour with the single-colour lookup tables.

use fearless_simd::prelude::*;

use crate::cpu::lanes::{Bits, Short, lanes_of, rgb, short};
use crate::format::dxt::solid::{SOLID, SolidTables};

/// The bits of red, green and blue in a pair of RGB565 endpoints.
const FIELDS: [u32; 3] = [0xf800_f800, 0x07e0_07e0, 0x001f_001f];

/// Looks up the endpoints `c0 | c1 << 16` for the four-colour mode, or for the `three`-colour mode.
/// They may be in either order.
#[inline]
pub(super) fn solid_endpoints(tables: &SolidTables, rgb: [u8; 3], three: bool) -> u32 {
    let table = if three { &tables.midpoints } else { &tables.thirds };
    let field = |c: usize| table[usize::from(rgb[c])] & FIELDS[c];
    field(0) | field(1) | field(2)
}

/// Encodes a whole sub-block. `punch_through` allows the three-colour mode, which only DXT1 has.
#[inline]
fn solid_sub_block(tables: &SolidTables, rgb: [u8; 3], punch_through: bool) -> u64 {
    let gain = |c: usize| tables.gain[usize::from(rgb[c])][c];
    let three = punch_through && gain(0) + gain(1) + gain(2) > 0;
    let ends = solid_endpoints(tables, rgb, three);
    let (c0, c1) = (ends as u16, (ends >> 16) as u16);
    let swap = (c0 < c1) != three;
    let index = if c0 == c1 { 0 } else { 2 + u32::from(swap && !three) };
    u64::from(if swap { ends.rotate_left(16) } else { ends }) | u64::from(index * 0x5555_5555) << 32
}

// CPU only.

/// Encodes each of the `solid` lanes as its mean colour.
#[inline(always)]
pub(super) fn fill_solid<S: Simd>(
    bits: &mut Bits<S>,
    solid: S::mask16s,
    mean: [Short<S>; 3],
    punch_through: bool,
) {
    let (simd, tables) = (mean[0].token(), &*SOLID);
    // Most solid blocks share one background colour, so all that match the first are filled at
    // once.
    let first = solid.to_bitmask().trailing_zeros() as usize;
    let color = rgb!(c => mean[c][first]);
    let same =
        solid & ((mean[0] ^ color[0]) | (mean[1] ^ color[1]) | (mean[2] ^ color[2])).simd_eq(0);
    let sub_block = solid_sub_block(tables, rgb!(c => color[c] as u8), punch_through);
    for (i, word) in bits.iter_mut().enumerate() {
        *word = same.select(short(simd, (sub_block >> (16 * i)) as i16), *word);
    }
    for lane in lanes_of((solid & !same).to_bitmask()) {
        let sub_block = solid_sub_block(tables, rgb!(c => mean[c][lane] as u8), punch_through);
        for (i, word) in bits.iter_mut().enumerate() {
            word[lane] = (sub_block >> (16 * i)) as i16;
        }
    }
}
