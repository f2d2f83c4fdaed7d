//! Lays out the bits of a block.

use std::ops::Range;
use std::sync::LazyLock;

use fearless_simd::prelude::*;

use super::candidate::Candidate;
use super::endpoints::power_of_two;
use crate::cpu::lanes::{Int, each, rgb};
use crate::cpu::short_float::whole;
use crate::format::bc6h::modes::{FIRST_WHOLE, MODES, PARTITION_AT};
use crate::format::bc7::partitions::partitions;

/// The four words of a block of one subset. Its modes all start with the low 10 bits of the first
/// endpoint. Each channel then has 10 bits, with the second endpoint at the bottom and the rest of
/// the first reversed at the top.
#[inline(always)]
pub(super) fn pack_whole<S: Simd>(fitted: &Candidate<S>) -> [Int<S>; 4] {
    let own = whole::<S>(power_of_two::<S>(fitted.mode >> 20)) - 1;
    let [r0, g0, b0] = rgb!(c => fitted.fields[c] & 1023);
    let [r1, g1, b1] = rgb!(c => {
        let field = fitted.fields[c];
        let [a, b, c, d, e, f] = each!(i in 6 => field >> (1 + 2 * i as u32) & 0x200 >> i);
        field >> 16 & own | (a | b | c | d | e | f) & !own
    });
    [
        fitted.mode & 31 | r0 << 5 | g0 << 15 | b0 << 25,
        b0 >> 7 | r1 << 3 | g1 << 13 | b1 << 23,
        b1 >> 9 | (fitted.indices[0] & 7) << 1 | fitted.indices[0] & !15,
        fitted.indices[1],
    ]
}

/// The block of two subsets in one lane.
#[inline(always)]
pub(super) fn pack_split<S: Simd>(fitted: &Candidate<S>, lane: usize) -> u128 {
    let (code, number) = (fitted.mode[lane] as usize & 31, fitted.partition[lane] as usize & 31);
    let (partition, mut fields) =
        (&partitions(2)[number], rgb!(c => fitted.fields[c][lane] as u32));
    let mut indices = fitted.indices[0][lane] as u64 | (fitted.indices[1][lane] as u64) << 24;
    // The anchor of the second subset has no top bit, so if that is set the line is turned round.
    let top_bit = 3 * partition.anchors[1] + 2;
    if indices >> top_bit & 1 == 1 {
        indices ^= TRIPLED[number];
        fields =
            fields.map(|field| field & 0xf_ffff | field >> 6 & 63 << 20 | (field & 63 << 20) << 6);
    }
    let below = (1 << top_bit) - 1;
    indices = indices & below | indices >> 1 & !below;
    indices = indices & 3 | indices >> 1 & !3;
    // One 64-bit rotation places bits for both halves of the block, and `step.low` parts them.
    let (moves, mut both, mut low) = (&MOVES[code], 0, 0);
    for (field, range) in fields.into_iter().zip(CHANNEL_MOVES) {
        for step in &moves[range] {
            let bits = u64::from(field & step.mask).rotate_left(step.turn);
            (both, low) = (both ^ bits, low | bits & step.low);
        }
    }
    let high = both ^ low | (indices << 5 | number as u64) << (PARTITION_AT - 64);
    u128::from(high) << 64 | u128::from(low | code as u64)
}

// CPU only.

/// The bits of one channel's field that are all rotated by the same amount.
#[derive(Clone, Copy, Default)]
struct Move {
    mask: u32,
    turn: u32,
    /// Those that land in the low half of the block, where they land.
    low: u64,
}

/// Where each channel has its moves. Every mode has as many, so that the loop never mispredicts.
const CHANNEL_MOVES: [Range<usize>; 3] = [0..4, 4..12, 12..22];

/// The moves of each mode of two subsets, by its code.
static MOVES: LazyLock<[[Move; 22]; 32]> = LazyLock::new(|| {
    let mut all = [[Move::default(); 22]; 32];
    for mode in &MODES[..FIRST_WHOLE] {
        for stored in mode.stored_bits() {
            let from = [0, 14, 20, 26][stored.endpoint] + stored.bit;
            let turn = (stored.at + 64 - from) % 64;
            let moves = &mut all[mode.code as usize][CHANNEL_MOVES[stored.channel].clone()];
            let step = moves.iter_mut().find(|it| it.mask == 0 || it.turn == turn);
            let step = step.expect("no mode has more moves");
            let low = step.low | 1_u64.unbounded_shl(stored.at);
            *step = Move { mask: step.mask | 1 << from, turn, low };
        }
    }
    all
});

/// For each partition, three bits for each texel of its second subset.
const TRIPLED: [u64; 32] = {
    let (mut all, mut at) = ([0; 32], 0);
    while at < 32 * 16 {
        let is_second = partitions(2)[at / 16].masks[1] >> (at % 16) & 1;
        all[at / 16] |= (7 * is_second as u64) << (3 * (at % 16));
        at += 1;
    }
    all
};
