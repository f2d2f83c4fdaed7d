//! The BC6H encoder. Each block gets the diagonal of its bounding box, in the mode with whole
//! 10-bit endpoints.

use fearless_simd::Level;

use crate::cpu::runs::Run;

fn encode_block(texels: [[u8; 8]; 16], is_signed: bool) -> u128 {
    let texels = texels.map(|texel| {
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
    bits
}

// CPU only.

/// Encodes any number of consecutive blocks, on this thread.
pub(in crate::cpu) fn encode_run(_: Level, run: &mut Run<'_>) {
    let is_signed = run.params.format.info().is_signed;
    for number in 0..run.blocks.len() / 16 {
        let (column, row) = run.place(number);
        let bits = encode_block(run.image.block_of(column, row).0, is_signed);
        run.blocks[16 * number..][..16].copy_from_slice(&bits.to_le_bytes());
    }
}
