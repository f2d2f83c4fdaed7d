//! The shuffles, masks and multipliers that take a block apart, for each mode and each variant.
//!
//! A *variant* is a mode with one value of its partition, rotation and index selection. That fixes
//! where every field of the block lies.

use std::array::from_fn;
use std::sync::LazyLock;

use super::decode_indices::{Indices, Lanes, texel_of, two_bytes};
use crate::format::bc7::modes::{MODES, Mode, Parity};
use crate::format::bc7::partitions::partitions;

/// How to unpack a mode's endpoints. Each half of a vector takes one channel of all endpoints: red
/// and blue in the first vector of a pair, and green and alpha in the second.
#[derive(Default)]
#[repr(C, align(64))]
pub(super) struct Endpoints {
    /// The two bytes that hold each field.
    pub picks: [Lanes; 2],
    /// The power of two that moves the field to the top of its lane.
    pub shifts: [Lanes; 2],
    /// The field's bits, as the top ones of a byte.
    pub masks: [Lanes; 2],
    /// The multiplier that repeats the top bits below the field, and moves it to the high byte.
    pub repeats: [Lanes; 2],
    /// The byte with each endpoint's parity bit, as the lane's high byte, and that bit.
    pub parity_picks: Lanes,
    pub parity_masks: Lanes,
    /// What a parity bit adds to its endpoint.
    pub parity_values: Lanes,
    /// 255 in alpha's bytes, if the mode stores no alpha.
    pub opaque: Lanes,
}

#[derive(Default)]
#[repr(C, align(64))]
pub(super) struct Variant {
    pub color: Indices,
    pub alpha: Indices,
    /// The bytes of each texel's two endpoints, among those of red and green.
    pub subsets: Lanes,
    /// The shuffle that undoes the rotation.
    pub rotation: Lanes,
}

pub(super) struct Tables {
    /// The reserved mode comes last. Its masks are empty, so it decodes to zeros.
    endpoints: [Endpoints; 9],
    /// For each mode, the number of its first variant, and the mask of the bits that choose one.
    variants_of: [(u16, u16); 9],
    variants: Vec<Variant>,
}

pub(super) static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut tables = Tables {
        endpoints: Default::default(),
        variants_of: [(0, 0); 9],
        variants: vec![Variant::default()],
    };
    for (number, mode) in MODES.iter().enumerate() {
        let (starts, count) = (Mode::starts(number), 1 << mode.variant_bits());
        tables.endpoints[number] = Endpoints::new(mode, starts.endpoints, starts.parity);
        tables.variants_of[number] = (tables.variants.len() as u16, count as u16 - 1);
        tables.variants.extend((0..count).map(|bits| Variant::new(number, bits)));
    }
    tables
});

impl Tables {
    #[inline(always)]
    pub fn look_up(&self, block: &[u8; 16]) -> (&Endpoints, &Variant) {
        let head = u32::from(u16::from_le_bytes([block[0], block[1]]));
        let mode = (head | 256).trailing_zeros() as usize;
        let (first, mask) = self.variants_of[mode];
        let variant = u32::from(first) + (head >> 1 >> mode & u32::from(mask));
        (&self.endpoints[mode], &self.variants[variant as usize])
    }
}

impl Endpoints {
    fn new(mode: &Mode, start: u32, parity_start: u32) -> Self {
        let mut all = Self::default();
        let count = 2 * mode.subsets;
        let parity_bits = u32::from(mode.parity != Parity::None);
        for (channel, endpoint) in (0..4).flat_map(|c| (0..count).map(move |e| (c, e))) {
            let (vector, lane) = (channel as usize % 2, (channel / 2 * 8 + endpoint) as usize);
            let bits = if channel == 3 { mode.alpha_bits } else { mode.color_bits };
            if bits == 0 {
                all.opaque[lane] = 0xff00;
                continue;
            }
            let at = start + channel * count * mode.color_bits + endpoint * bits;
            all.picks[vector][lane] = two_bytes(at / 8);
            all.shifts[vector][lane] = 1 << (16 - bits - at % 8);
            all.masks[vector][lane] = 256 - (256 >> bits);
            all.repeats[vector][lane] = 256 + (256 >> (bits + parity_bits));
            if parity_bits != 0 {
                let at = parity_start + (endpoint >> u32::from(mode.parity == Parity::Shared));
                all.parity_picks[lane] = two_bytes(at / 8 - 1);
                all.parity_masks[lane] = 256 << (at % 8);
                all.parity_values[lane] = 128 >> bits;
            }
        }
        all
    }
}

impl Variant {
    /// `bits` are those that follow the mode's own.
    fn new(number: usize, bits: u32) -> Self {
        let (mode, starts) = (&MODES[number], Mode::starts(number));
        let partition = &partitions(mode.subsets)[bits as usize % (1 << mode.partition_bits)];
        let rotation = (bits >> mode.partition_bits) as usize % 4;
        let selection = bits >> (mode.partition_bits + mode.rotation_bits);

        let first = Indices::new(partition, starts.indices, mode.index_bits);
        let second = match mode.second_index_bits {
            0 => first,
            index_bits => Indices::new(partition, starts.second_indices, index_bits),
        };
        let (color, alpha) = if selection == 0 { (first, second) } else { (second, first) };

        let subsets = from_fn(|lane| {
            let [_, b, c] = partition.masks.map(|mask| mask >> texel_of(lane) & 1);
            0x0200 + 0x0404 * (b + 2 * c)
        });
        let mut order = [0, 1, 2, 3];
        order.swap((rotation + 3) % 4, 3);
        let rotation: [u8; 32] = from_fn(|byte| (byte as u8 & 12) + order[byte % 4]);
        Self { color, alpha, subsets, rotation: bytemuck::cast(rotation) }
    }
}
