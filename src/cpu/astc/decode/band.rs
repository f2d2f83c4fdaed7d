//! Walks a band of an image one block at a time, and decodes it.

use fearless_simd::{Level, dispatch};

use super::block::{Workspace, decode_block};
use super::tables::Tables;
use crate::format::DecodeParams;

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(in crate::cpu) fn decode_band(
    level: Level,
    params: DecodeParams,
    blocks: &[u8],
    width: u32,
    rgba: &mut [u8],
) {
    let footprint = params.format.footprint();
    let (tables, mut work) = (Tables::of(footprint), Workspace::new());
    let (line, row) = (4 * width as usize, 4 * footprint.width as usize);
    let bands = rgba.chunks_mut(line * footprint.height as usize);
    dispatch!(level, simd => {
        for (blocks, lines) in blocks.as_chunks().0.chunks(line.div_ceil(row)).zip(bands) {
            let down = lines.len() / line;
            for (column, &block) in blocks.iter().enumerate() {
                decode_block(simd, tables, params.is_srgb, u128::from_le_bytes(block), &mut work);
                let (texels, x) = (work.texels.as_flattened(), row * column);
                copy_rows((texels, row), (&mut lines[x..], line), row.min(line - x), down);
            }
        }
    });
}

// CPU only.

/// Copies the first `len` bytes of some rows. Each side gives the distance between its rows.
#[inline(always)]
fn copy_rows(from: (&[u8], usize), to: (&mut [u8], usize), len: usize, rows: usize) {
    for y in 0..rows {
        let (from, to) = (&from.0[y * from.1..][..len], &mut to.0[y * to.1..][..len]);
        // A whole row has 16 to 48 bytes. Copies of a fixed size, which may overlap, need no call.
        if len >= 16 {
            for start in [0, (len - 16).min(16), len - 16] {
                to[start..][..16].copy_from_slice(&from[start..][..16]);
            }
        } else {
            to.copy_from_slice(from);
        }
    }
}
