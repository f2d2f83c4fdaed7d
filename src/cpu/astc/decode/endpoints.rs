//! The colour endpoint modes, each of which makes two RGBA colours from 2, 4, 6 or 8 values.

use std::array::from_fn;

use super::header::Header;
use super::sequence::Levels;
use crate::format::astc::decoding::ERROR_COLOR;

type Color = [i16; 4];

/// Makes a base of 8 bits and the sum of that with an offset of 6, which is signed. The second
/// value lends its top bit to the base.
#[inline(always)]
fn add_offset(first: Color, second: Color) -> [Color; 2] {
    let base: Color = from_fn(|c| first[c] >> 1 | second[c] & 128);
    [base, from_fn(|c| base[c] + (second[c] << 9 >> 10))]
}

/// Endpoints that are stored brightest first are swapped, and have red and green pulled halfway to
/// blue. That doubles their precision near grey.
#[inline(always)]
fn contract_if_swapped([first, second]: [Color; 2]) -> [Color; 2] {
    let contract = |[r, g, b, a]: Color| [(r + b) >> 1, (g + b) >> 1, b, a];
    let is_swapped = second[0] + second[1] + second[2] < first[0] + first[1] + first[2];
    if is_swapped { [contract(second), contract(first)] } else { [first, second] }
}

/// A mode of high dynamic range gives the error colour, to its own partition alone.
#[inline(always)]
fn unpack_pair(mode: u32, values: [u8; 8]) -> [[u8; 4]; 2] {
    let v = values.map(i16::from);
    let grey = [[v[0], v[0], v[0], v[2]], [v[1], v[1], v[1], v[3]]];
    let color = [[v[0], v[2], v[4], v[6]], [v[1], v[3], v[5], v[7]]];
    let mut pair = match mode {
        0 | 4 => grey,
        1 => {
            let base = v[0] >> 2 | v[1] & 0xc0;
            [[base; 4], [base + (v[1] & 63); 4]]
        }
        5 => add_offset(grey[0], grey[1]),
        6 | 10 => {
            let scaled = |c: usize| ((u16::from(values[c]) * u16::from(values[3])) >> 8) as i16;
            [[scaled(0), scaled(1), scaled(2), v[4]], [v[0], v[1], v[2], v[5]]]
        }
        8 | 12 => contract_if_swapped(color),
        9 | 13 => contract_if_swapped(add_offset(color[0], color[1])),
        _ => return [ERROR_COLOR; 2],
    };
    if matches!(mode, 0 | 1 | 6 | 8 | 9) {
        (pair[0][3], pair[1][3]) = (255, 255);
    }
    from_fn(|end| from_fn(|c| pair[end][c].clamp(0, 255) as u8))
}

/// The two endpoints of each partition.
#[inline(always)]
pub(super) fn unpack_endpoints(header: &Header, values: &Levels) -> [[[u8; 4]; 2]; 4] {
    let (mut pairs, mut next) = ([[[0; 4]; 2]; 4], 0);
    for (number, pair) in (0..header.partitions).zip(&mut pairs) {
        let mode = header.endpoint_modes >> (4 * number) & 15;
        *pair = unpack_pair(mode, from_fn(|i| values[next + i]));
        next += 2 * (mode as usize / 4 + 1);
    }
    pairs
}
