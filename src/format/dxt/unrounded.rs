//! Decodes BC4 and BC5 to floats, which hold their interpolated values as a sampler reads them.

use rayon::prelude::*;

use super::layout::Layout;

/// Fills `rgba`, which is whole rows of `width` texels of four floats, from exactly its blocks.
pub(crate) fn decode_floats(layout: Layout, blocks: &[u8], width: u32, rgba: &mut [u8]) {
    let (width, block_bytes) = (width as usize, 8 * layout.sub_blocks().len());
    let block_rows = blocks.par_chunks(width.div_ceil(4) * block_bytes);
    let rows = block_rows.zip(rgba.as_chunks_mut::<16>().0.par_chunks_mut(4 * width));
    rows.with_min_len(16).for_each(|(blocks, lines)| {
        for (left, block) in (0..).step_by(4).zip(blocks.chunks(block_bytes)) {
            let texels = decode_block(block, layout.is_signed());
            for (line, row) in lines.chunks_mut(width).zip(texels.chunks(4)) {
                for (to, &texel) in line[left..].iter_mut().zip(row) {
                    *to = bytemuck::cast(texel);
                }
            }
        }
    });
}

fn decode_block(block: &[u8], is_signed: bool) -> [[f32; 4]; 16] {
    let mut texels = [[0.0, 0.0, 0.0, 1.0]; 16];
    for (channel, &ramp) in block.as_chunks::<8>().0.iter().enumerate() {
        let (ends, indices) = ([ramp[0], ramp[1]], u64::from_le_bytes(ramp) >> 16);
        let palette = if is_signed { signed_palette(ends) } else { unsigned_palette(ends) };
        for (i, texel) in texels.iter_mut().enumerate() {
            texel[channel] = palette[(indices >> (3 * i) & 7) as usize];
        }
    }
    texels
}

/// It divides last, so that a value which is a whole level is the float of that byte.
fn unsigned_palette(endpoints: [u8; 2]) -> [f32; 8] {
    palette(endpoints.map(f32::from), 255.0, 0.0)
}

fn signed_palette(endpoints: [u8; 2]) -> [f32; 8] {
    palette(endpoints.map(|byte| f32::from(byte.cast_signed().max(-127)) / 127.0), 1.0, -1.0)
}

/// `one` is the endpoint that stands for 1, and `least` is the value at the other end of the range.
fn palette([a, b]: [f32; 2], one: f32, least: f32) -> [f32; 8] {
    let steps = if a > b { 7.0 } else { 5.0 };
    std::array::from_fn(|index| match (index, index as f32 - 1.0) {
        (0, _) => a / one,
        (1, _) => b / one,
        (_, step) if step < steps => ((steps - step) * a + step * b) / (steps * one),
        (6, _) => least,
        _ => 1.0,
    })
}
