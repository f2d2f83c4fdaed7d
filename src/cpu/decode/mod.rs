//! Decodes images: shares rows of blocks among threads, and walks each a vector at a time.

mod block;

use fearless_simd::{Level, dispatch, prelude::*};
use rayon::prelude::*;

use crate::Format;
use crate::block::Half;

/// Enough output to repay handing it to another thread.
const TASK_BYTES: usize = 1 << 19;
/// The bytes of the widest vector.
const WIDEST: usize = 64;

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(crate) fn decode(format: Format, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    decode_at(Level::new(), format, blocks, width, rgba);
}

fn decode_at(level: Level, format: Format, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    let line = 4 * width as usize;
    let task = |(blocks, rgba): (&[u8], &mut [u8])| {
        dispatch!(level, simd => specialize(simd, format, Band { blocks, rgba, line }));
    };
    if rgba.len() <= TASK_BYTES || rayon::current_num_threads() == 1 {
        return task((blocks, rgba));
    }
    let rows = TASK_BYTES.div_ceil(4 * line);
    let inputs = blocks.par_chunks(rows * format.encoded_len(width, 1));
    inputs.zip(rgba.par_chunks_mut(rows * 4 * line)).for_each(task);
}

/// Rows of blocks, and their lines of texels, which are `line` bytes long.
struct Band<'a> {
    blocks: &'a [u8],
    rgba: &'a mut [u8],
    line: usize,
}

/// Gives each layout of halves a loop of its own, with the layout a constant in it.
#[inline(always)]
fn specialize<S: Simd>(simd: S, format: Format, band: Band<'_>) {
    macro_rules! layouts {
        ($([$($half:expr),+]),+) => {
            $(if format.halves() == [$($half),+] {
                return simd.vectorize(#[inline(always)] || rows(simd, &[$($half),+], band));
            })+
        };
    }
    use Half::{Alpha4, Color, ColorOrClear, Ramp};
    layouts!([Ramp(3), Color], [Alpha4, Color], [ColorOrClear], [Ramp(0)], [Ramp(0), Ramp(1)]);
    unreachable!("{format} has a layout that is not listed");
}

#[inline(always)]
fn rows<S: Simd, const HALVES: usize>(simd: S, halves: &[Half; HALVES], band: Band<'_>) {
    let Band { blocks, rgba, line } = band;
    let step = S::u8s::LEN;
    let row_bytes = line.div_ceil(16) * 8 * HALVES;
    for (row, lines) in rgba.chunks_mut(4 * line).enumerate() {
        // Loads run on into the next row where there is one, which costs less than stopping short.
        let blocks = &blocks[row * row_bytes..];
        let mut x = 0;
        if lines.len() == 4 * line {
            let (upper, lower) = lines.split_at_mut(2 * line);
            let ((a, b), (c, d)) = (upper.split_at_mut(line), lower.split_at_mut(line));
            let upper = a.chunks_exact_mut(step).zip(b.chunks_exact_mut(step));
            let lower = c.chunks_exact_mut(step).zip(d.chunks_exact_mut(step));
            for ((a, b), (c, d)) in upper.zip(lower) {
                let Some(bytes) = blocks.get(x * HALVES / 2..x * HALVES / 2 + step) else { break };
                let texels = block::decode(simd, halves, S::u8s::from_slice(simd, bytes));
                texels[0].store_slice(a);
                texels[1].store_slice(b);
                texels[2].store_slice(c);
                texels[3].store_slice(d);
                x += step;
            }
        }
        while x < line {
            let (rest, mut padded) = (&blocks[x * HALVES / 2..], [0; WIDEST]);
            let bytes = rest.get(..step).unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                &padded[..step]
            });
            let texels = block::decode(simd, halves, S::u8s::from_slice(simd, bytes));
            let real = step.min(line - x);
            for (line, texels) in lines.chunks_exact_mut(line).zip(&texels) {
                line[x..x + real].copy_from_slice(&texels.as_slice()[..real]);
            }
            x += step;
        }
    }
}

#[cfg(test)]
mod tests;
