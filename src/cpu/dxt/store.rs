//! Transposes encoded sub-blocks from lanes back into consecutive blocks.

use fearless_simd::prelude::*;

use crate::cpu::bytes::{store_unzipped, unpack_16, unpack_32, unpack_64};
use crate::cpu::lanes::{Bits, Short};

/// Writes each lane's one or two sub-blocks, in the slot that the lane's texels came from.
#[inline(always)]
pub(super) fn store<S: Simd>(sub_blocks: &[Bits<S>], out: &mut [u8]) {
    let len = S::u8s::LEN;
    let first = join::<S>(&sub_blocks[0]);
    if let Some(second) = sub_blocks.get(1) {
        let (second, out) = (join::<S>(second), &mut out[..8 * len]);
        for i in 0..4 {
            let [low, high] = unpack_64::<S>(first[i], second[i]);
            low.bitcast::<S::u8s>().store_slice(&mut out[2 * i * len..][..len]);
            high.bitcast::<S::u8s>().store_slice(&mut out[(2 * i + 1) * len..][..len]);
        }
    } else {
        for (&pairs, out) in first.iter().zip(out[..4 * len].chunks_exact_mut(len)) {
            store_unzipped::<S>(pairs, out);
        }
    }
}

/// Joins each lane's four words into one 64-bit value.
#[inline(always)]
fn join<S: Simd>(words: &Bits<S>) -> [Short<S>; 4] {
    let (low, high) = (unpack_16::<S>(words[0], words[1]), unpack_16::<S>(words[2], words[3]));
    let ([a, b], [c, d]) = (unpack_32::<S>(low[0], high[0]), unpack_32::<S>(low[1], high[1]));
    [a, b, c, d]
}
