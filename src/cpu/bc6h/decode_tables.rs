//! The shuffles and masks that take a block apart, for each mode and each partition.

use std::array::from_fn;
use std::sync::LazyLock;

use crate::cpu::bc7::decode_indices::{Indices, Lanes, texel_of};
use crate::format::bc6h::modes::{MODES, Mode, PARTITION_AT, WHOLE_INDICES_AT};
use crate::format::bc7::partitions::{Partition, partitions};

/// How to unpack a mode's endpoints. The lanes hold the four reds, then the greens, and then the
/// blues.
#[derive(Default)]
#[repr(C, align(64))]
pub(super) struct Layout {
    /// For each bit of a byte, highest first: the byte of the block that has it, and its mask.
    pub rounds: [[Lanes; 2]; 8],
    /// The bytes of the first endpoint, in the lane's channel.
    pub first_picks: Lanes,
    /// All ones in the lanes that are stored as differences from the first endpoint.
    pub deltas: Lanes,
    /// The bit below the last of an endpoint, if there is one.
    pub half_step: u16,
    /// The magnitude from which an endpoint widens to the greatest value: unsigned, and signed.
    pub full: [u16; 2],
}

#[repr(C, align(64))]
pub(super) struct Shape {
    pub indices: Indices,
    /// The low bytes of the reds of each texel's two endpoints.
    pub subsets: Lanes,
}

pub(super) struct Tables {
    /// For each value of a block's first five bits. A reserved mode has empty masks, and so is
    /// black.
    layouts: [Layout; 32],
    /// The 32 partitions, and then the whole block.
    shapes: [Shape; 33],
}

pub(super) static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    layouts: from_fn(|code| match Mode::number_of(code as u8) {
        Some(number) => Layout::new(&MODES[number]),
        None => Layout { full: [u16::MAX; 2], ..Layout::default() },
    }),
    shapes: from_fn(|number| match number {
        32 => Shape::new(&partitions(1)[0], WHOLE_INDICES_AT, 4),
        _ => Shape::new(&partitions(2)[number], PARTITION_AT + 5, 3),
    }),
});

impl Tables {
    #[inline(always)]
    pub fn look_up(&self, block: &[u8; 16]) -> (&Layout, &Shape) {
        let partition = (u128::from_le_bytes(*block) >> PARTITION_AT) as usize & 31;
        let shape = std::hint::select_unpredictable(block[0] & 3 == 3, 32, partition);
        (&self.layouts[usize::from(block[0] & 31)], &self.shapes[shape])
    }
}

impl Layout {
    fn new(mode: &Mode) -> Self {
        let (mut rounds, spare) = ([[[0_u8; 32]; 2]; 8], 16 - mode.precision);
        for stored in mode.stored_bits() {
            let is_sign = stored.endpoint > 0 && stored.bit + 1 == mode.delta_bits[stored.channel];
            let first = (stored.bit + spare) as usize;
            for bit in first..if is_sign { 16 } else { first + 1 } {
                let byte = 2 * (4 * stored.channel + stored.endpoint) + bit / 8;
                let [picks, masks] = &mut rounds[7 - bit % 8];
                (picks[byte], masks[byte]) = ((stored.at / 8) as u8, 1 << (stored.at % 8));
            }
        }
        let step = 1_u16 << spare;
        Self {
            rounds: bytemuck::cast(rounds),
            first_picks: from_fn(|lane| if lane % 8 < 4 { 0x0100 } else { 0x0908 }),
            deltas: from_fn(|lane| if lane % 4 > 0 && mode.has_deltas() { u16::MAX } else { 0 }),
            half_step: step / 2,
            // Endpoints of 16 bits stay as they are, even −32768.
            full: [step.wrapping_neg(), if spare == 0 { u16::MAX } else { 0x8000 - step }],
        }
    }
}

impl Shape {
    fn new(partition: &Partition, start: u32, bits: u32) -> Self {
        let subsets = from_fn(|lane| 0x0200 + 0x0404 * (partition.masks[1] >> texel_of(lane) & 1));
        Self { indices: Indices::new(partition, start, bits), subsets }
    }
}
