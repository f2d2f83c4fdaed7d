//! Walks a band of an image one vector at a time, and decodes it.

use fearless_simd::{Level, dispatch, prelude::*};

use super::decode::{WIDEST, decode_block};
use crate::format::dxt::{Layout, SubBlock};

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(in crate::cpu) fn decode_band(
    level: Level,
    layout: Layout,
    blocks: &[u8],
    width: u32,
    rgba: &mut [u8],
) {
    let band = Band { blocks, rgba, line: 4 * width as usize };
    dispatch!(level, simd => specialize(simd, layout, band));
}

/// Rows of blocks, and the buffer for their lines of texels. A line is `line` bytes long.
struct Band<'a> {
    blocks: &'a [u8],
    rgba: &'a mut [u8],
    line: usize,
}

/// Compiles a separate loop for each layout, in which the sub-blocks are constants.
#[inline(always)]
fn specialize<S: Simd>(simd: S, layout: Layout, band: Band<'_>) {
    macro_rules! for_layouts {
        ($($layout:path),+) => {
            match layout {
                $($layout => {
                    const SUB_BLOCKS: [SubBlock; $layout.sub_blocks().len()] =
                        *$layout.sub_blocks().first_chunk().unwrap();
                    const IS_SIGNED: bool = $layout.is_signed();
                    simd.vectorize(#[inline(always)] || rows(simd, &SUB_BLOCKS, IS_SIGNED, band))
                })+
            }
        };
    }
    for_layouts!(
        Layout::Bc1,
        Layout::Bc2,
        Layout::Bc3,
        Layout::Bc4,
        Layout::Bc5,
        Layout::Bc4Signed,
        Layout::Bc5Signed
    )
}

#[inline(always)]
fn rows<S: Simd, const SUB_BLOCKS: usize>(
    simd: S,
    sub_blocks: &[SubBlock; SUB_BLOCKS],
    is_signed: bool,
    band: Band<'_>,
) {
    let Band { blocks, rgba, line } = band;
    let step = S::u8s::LEN;
    let row_bytes = line.div_ceil(16) * 8 * SUB_BLOCKS;
    for (row, lines) in rgba.chunks_mut(4 * line).enumerate() {
        // A load may run on into the next row of blocks, which is cheaper than a partial load.
        let blocks = &blocks[row * row_bytes..];
        let mut x = 0;
        if lines.len() == 4 * line {
            let (upper, lower) = lines.split_at_mut(2 * line);
            let ((a, b), (c, d)) = (upper.split_at_mut(line), lower.split_at_mut(line));
            let upper = a.chunks_exact_mut(step).zip(b.chunks_exact_mut(step));
            let lower = c.chunks_exact_mut(step).zip(d.chunks_exact_mut(step));
            for ((a, b), (c, d)) in upper.zip(lower) {
                let Some(bytes) = blocks.get(x * SUB_BLOCKS / 2..x * SUB_BLOCKS / 2 + step) else {
                    break;
                };
                let texels =
                    decode_block(simd, sub_blocks, is_signed, S::u8s::from_slice(simd, bytes));
                texels[0].store_slice(a);
                texels[1].store_slice(b);
                texels[2].store_slice(c);
                texels[3].store_slice(d);
                x += step;
            }
        }
        while x < line {
            let (rest, mut padded) = (&blocks[x * SUB_BLOCKS / 2..], [0; WIDEST]);
            let bytes = rest.get(..step).unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                &padded[..step]
            });
            let texels = decode_block(simd, sub_blocks, is_signed, S::u8s::from_slice(simd, bytes));
            let inside = step.min(line - x);
            for (line, texels) in lines.chunks_exact_mut(line).zip(&texels) {
                line[x..x + inside].copy_from_slice(&texels.as_slice()[..inside]);
            }
            x += step;
        }
    }
}
