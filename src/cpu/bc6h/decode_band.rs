//! Walks a band of an image one block at a time, and decodes it.

use fearless_simd::{Level, dispatch, prelude::*};

use super::decode::decode_block;
use super::decode_tables::{TABLES, Tables};

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(in crate::cpu) fn decode_band(
    level: Level,
    is_signed: bool,
    blocks: &[u8],
    width: u32,
    rgba: &mut [u8],
) {
    let (tables, line) = (&*TABLES, 8 * width as usize);
    let rows = blocks.as_chunks().0.chunks(line.div_ceil(32)).zip(rgba.chunks_mut(4 * line));
    dispatch!(level, simd => {
        for (blocks, lines) in rows {
            match is_signed {
                true => decode_row::<_, true>(simd, tables, blocks, lines, line),
                false => decode_row::<_, false>(simd, tables, blocks, lines, line),
            }
        }
    });
}

// CPU only.

/// Decodes a row of blocks into up to four lines of texels, each `line` bytes long.
#[inline(always)]
fn decode_row<S: Simd, const IS_SIGNED: bool>(
    simd: S,
    tables: &Tables,
    blocks: &[[u8; 16]],
    lines: &mut [u8],
    line: usize,
) {
    let whole_bytes = if lines.len() == 4 * line { line / 32 * 32 } else { 0 };
    for (x, block) in (0..).step_by(32).zip(blocks) {
        let rows = decode_block(simd, tables, block, IS_SIGNED);
        if x < whole_bytes {
            for (y, row) in rows.into_iter().enumerate() {
                row.store_slice(&mut lines[y * line + x..][..32]);
            }
        } else {
            let rows =
                [rows[0].to_array(), rows[1].to_array(), rows[2].to_array(), rows[3].to_array()];
            store_partial(rows, lines, line, x);
        }
    }
}

#[cold]
fn store_partial(rows: [[u8; 32]; 4], lines: &mut [u8], line: usize, x: usize) {
    for (to, row) in lines.chunks_mut(line).zip(rows) {
        let len = (line - x).min(32);
        to[x..][..len].copy_from_slice(&row[..len]);
    }
}
