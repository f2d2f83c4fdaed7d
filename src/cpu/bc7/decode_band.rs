//! Walks a band of an image one block at a time, and decodes it.

use fearless_simd::{Level, dispatch, prelude::*};

use super::decode::decode_block;
use super::decode_tables::{TABLES, Tables};

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(in crate::cpu) fn decode_band(level: Level, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    let (tables, line) = (&*TABLES, 4 * width as usize);
    let rows = blocks.as_chunks().0.chunks(line.div_ceil(16)).zip(rgba.chunks_mut(4 * line));
    dispatch!(level, simd => {
        for (blocks, lines) in rows {
            decode_row(simd, tables, blocks, lines, line);
        }
    });
}

// CPU only.

/// Decodes a row of blocks into up to four lines of texels, each `line` bytes long.
#[inline(always)]
fn decode_row<S: Simd>(
    simd: S,
    tables: &Tables,
    blocks: &[[u8; 16]],
    lines: &mut [u8],
    line: usize,
) {
    let mut whole_blocks = 0;
    if lines.len() == 4 * line {
        let (upper, lower) = lines.split_at_mut(2 * line);
        let ((a, b), (c, d)) = (upper.split_at_mut(line), lower.split_at_mut(line));
        let upper = a.as_chunks_mut().0.iter_mut().zip(b.as_chunks_mut().0);
        let lower = c.as_chunks_mut().0.iter_mut().zip(d.as_chunks_mut().0);
        for (block, ((a, b), (c, d))) in blocks.iter().zip(upper.zip(lower)) {
            let rows = decode_block(simd, tables, block);
            rows[0].store_array(a);
            rows[1].store_array(b);
            rows[2].store_array(c);
            rows[3].store_array(d);
        }
        whole_blocks = line / 16;
    }
    for (column, block) in blocks.iter().enumerate().skip(whole_blocks) {
        let (rows, x) = (decode_block(simd, tables, block), 16 * column);
        let inside = (line - x).min(16);
        for (line, row) in lines.chunks_exact_mut(line).zip(&rows) {
            line[x..x + inside].copy_from_slice(&row.as_slice()[..inside]);
        }
    }
}
