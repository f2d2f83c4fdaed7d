//! Reads the indices of a block, which BC6H stores as BC7 does, with a texel in each 16-bit lane.

use fearless_simd::{i16x16, prelude::*, u8x32, u16x16};

use super::decode_ops::scale;
use crate::format::bc7::partitions::Partition;

/// One vector. Where it drives a byte shuffle, each lane names the two bytes that it takes.
pub(in crate::cpu) type Lanes = [u16; 16];

/// How to turn one set of indices into weights, with a texel in each lane.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(in crate::cpu) struct Indices {
    /// The two bytes that hold each index.
    picks: Lanes,
    /// The bits of the index. An anchor has one fewer.
    masks: Lanes,
    /// The factor, in 32768ths, that turns those bits into the weight.
    scales: Lanes,
}

/// Each texel's weights of its two endpoints, in 64ths, as the two bytes of its lane.
#[inline(always)]
pub(in crate::cpu) fn unpack_weights<S: Simd>(block: u8x32<S>, how: &Indices) -> i16x16<S> {
    let simd = block.token();
    let indices = pick(block, load(simd, &how.picks)) & load(simd, &how.masks);
    scale(indices.cast_signed(), load(simd, &how.scales).cast_signed()) * 255 + 64
}

// CPU only.

#[inline(always)]
pub(in crate::cpu) fn load<S: Simd>(simd: S, lanes: &Lanes) -> u16x16<S> {
    u16x16::load_array_ref(simd, lanes)
}

/// Shuffles the bytes within each half of a vector.
#[inline(always)]
pub(in crate::cpu) fn pick<S: Simd>(bytes: u8x32<S>, picks: u16x16<S>) -> u16x16<S> {
    bytes.swizzle_dyn_within_blocks(picks.bitcast::<u8x32<S>>()).bitcast()
}

impl Indices {
    /// A weight is `64 * index / top`, rounded, where `top` is the largest index. Each index stays
    /// where the shuffle leaves it, which must be high enough in its lane for the factor to be
    /// below 1. It then has at least 7 bits, and those round every index correctly.
    pub fn new(partition: &Partition, start: u32, bits: u32) -> Self {
        let (mut all, top) = (Self::default(), (1 << bits) - 1);
        for lane in 0..16 {
            let texel = texel_of(lane);
            let anchors = (0..texel).filter(|earlier| partition.anchors.contains(earlier)).count();
            let at = start + u32::from(texel) * bits - anchors as u32;
            let byte = (at - (7 - bits)) / 8;
            let (stored, offset) =
                (top >> u32::from(partition.anchors.contains(&texel)), at - 8 * byte);
            all.picks[lane] = two_bytes(byte);
            all.masks[lane] = (stored << offset) as u16;
            all.scales[lane] = (((64 << 15 >> offset) + top / 2) / top) as u16;
        }
        all
    }
}

/// The texel that a lane holds. The even lanes are rows 0 and 2, and the odd lanes rows 1 and 3.
pub(in crate::cpu) fn texel_of(lane: usize) -> u8 {
    (lane / 8 * 8 + lane % 2 * 4 + lane % 8 / 2) as u8
}

/// The lane of a shuffle that takes this byte of the block and the next.
pub(super) fn two_bytes(first: u32) -> u16 {
    u16::from_le_bytes([first as u8, (first as u8 + 1) % 16])
}
