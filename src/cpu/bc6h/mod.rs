//! BC6H on the CPU.

use fearless_simd::Level;

use super::runs::{self, Run, RunSizes};
use crate::format::EncodeParams;
use crate::format::bc6h::plain;
use crate::texture::Surface;

pub(super) fn encode(level: Level, surfaces: &mut [Surface<'_>], params: &EncodeParams) {
    let sizes = RunSizes { shortest: 512, longest: 16384, per_thread: 512 };
    runs::work_through(runs::split(surfaces, params, sizes), |run| encode_run(level, run));
}

/// Encodes any number of consecutive blocks, on this thread. Each gets the diagonal of its bounding
/// box, in the mode with whole 10-bit endpoints.
pub(super) fn encode_run(_: Level, run: &mut Run<'_>) {
    let is_signed = run.params.format.info().is_signed;
    for number in 0..run.blocks.len() / 16 {
        let (column, row) = run.place(number);
        let texels = run.image.block_of::<8>(column, row).0.map(|texel| {
            [0, 1, 2].map(|c| {
                let half = i32::from(u16::from_le_bytes([texel[2 * c], texel[2 * c + 1]]));
                let size = if half & 0x7fff > 0x7c00 { 0 } else { (half & 0x7fff).min(0x7bff) };
                if is_signed {
                    size / 62 * (1 - 2 * (half >> 15))
                } else {
                    size / 31 * (1 - (half >> 15))
                }
            })
        });
        let mut ends = [texels[0]; 2];
        for texel in texels {
            ends = [
                [0, 1, 2].map(|c| ends[0][c].min(texel[c])),
                [0, 1, 2].map(|c| ends[1][c].max(texel[c])),
            ];
        }
        let sum = |texel: [i32; 3]| texel[0] + texel[1] + texel[2];
        let span = (sum(ends[1]) - sum(ends[0])).max(1);
        let mut indices = texels.map(|texel| (15 * (sum(texel) - sum(ends[0])) + span / 2) / span);
        if indices[0] > 7 {
            (ends, indices) = ([ends[1], ends[0]], indices.map(|index| 15 - index));
        }
        let mut bits = 3 | (indices[0] as u128) << 65;
        for (i, &value) in ends.as_flattened().iter().enumerate() {
            bits |= ((value & 1023) as u128) << (5 + 10 * i);
        }
        for (i, &index) in indices.iter().enumerate().skip(1) {
            bits |= (index as u128) << (64 + 4 * i);
        }
        run.blocks[16 * number..][..16].copy_from_slice(&bits.to_le_bytes());
    }
}

/// Fills `rgba`, which is whole rows of `width` texels, from exactly its blocks.
pub(super) fn decode_band(_: Level, is_signed: bool, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    let line = 8 * width as usize;
    for (blocks, lines) in blocks.chunks(16 * line.div_ceil(32)).zip(rgba.chunks_mut(4 * line)) {
        for (column, block) in blocks.chunks(16).enumerate() {
            let (texels, x) = (plain::decode_block(block, is_signed), 32 * column);
            let inside = (line - x).min(32);
            for (line, row) in lines.chunks_mut(line).zip(bytemuck::bytes_of(&texels).chunks(32)) {
                line[x..x + inside].copy_from_slice(&row[..inside]);
            }
        }
    }
}
