//! Transposes encoded sub-blocks from lanes back into consecutive blocks.

use fearless_simd::prelude::*;

use crate::cpu::lanes::Bits;

/// Writes each lane's one or two sub-blocks, block after block.
#[inline(always)]
pub(super) fn store<S: Simd>(sub_blocks: &[Bits<S>], out: &mut [u8]) {
    let len = S::u8s::LEN;
    let first = join::<S>(&sub_blocks[0]);
    if let Some(second) = sub_blocks.get(1) {
        let (second, out) = (join::<S>(second), &mut out[..8 * len]);
        for i in 0..4 {
            let (low, high) = first[i].interleave(second[i]);
            low.bitcast::<S::u8s>().store_slice(&mut out[2 * i * len..][..len]);
            high.bitcast::<S::u8s>().store_slice(&mut out[(2 * i + 1) * len..][..len]);
        }
    } else {
        for (i, sub_block) in first.iter().enumerate() {
            sub_block.bitcast::<S::u8s>().store_slice(&mut out[i * len..][..len]);
        }
    }
}

/// Joins each lane's four words into one 64-bit value.
#[inline(always)]
fn join<S: Simd>(words: &Bits<S>) -> [S::u64s; 4] {
    let (low, high) = (words[0].interleave(words[1]), words[2].interleave(words[3]));
    let (a, b) = low.0.bitcast::<S::u32s>().interleave(high.0.bitcast::<S::u32s>());
    let (c, d) = low.1.bitcast::<S::u32s>().interleave(high.1.bitcast::<S::u32s>());
    [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()]
}
