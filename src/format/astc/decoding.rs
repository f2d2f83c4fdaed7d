//! The tables that both decoders read, which turn the specification's rules into look-ups.

use std::array::from_fn;
use std::sync::LazyLock;

use super::block_mode::BlockMode;
use super::ise::{Range, quints, trits};
use super::levels::{endpoint_level, weight_level};
use super::partitions::{Pattern, SEEDS};
use crate::format::footprint::Footprint;

/// The most values that the endpoints of a block may have.
pub(crate) const MAX_ENDPOINT_VALUES: usize = 18;
/// Opaque magenta, which an illegal block decodes to.
pub(crate) const ERROR_COLOR: [u8; 4] = [255, 0, 255, 255];

/// A block mode in one word. It is all zeros for bits that are no legal mode.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct PackedMode {
    pub grid: [u8; 2],
    /// The number of the weights' range, plus 16 for two planes.
    pub kind: u8,
    pub weight_bits: u8,
}

/// How the values of one range are stored, and what each stands for.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Alphabet {
    pub base: u32,
    pub plain_bits: u32,
    pub levels: [u8; 256],
}

pub(crate) struct Decoding {
    /// By the lowest 11 bits of a block.
    pub modes: [PackedMode; 2048],
    pub weights: [Alphabet; Range::WEIGHT_COUNT],
    pub endpoints: [Alphabet; Range::COUNT],
    /// The endpoints' range, by their pairs of values and by the bits that are left for them. It is
    /// 0 where those are too few.
    pub endpoint_ranges: [[u8; 128]; MAX_ENDPOINT_VALUES / 2 + 1],
    pub trits: [[u8; 5]; 256],
    pub quints: [[u8; 3]; 128],
}

pub(crate) static DECODING: LazyLock<Decoding> = LazyLock::new(|| Decoding {
    modes: from_fn(|bits| BlockMode::from_bits(bits as u32).map(pack).unwrap_or_default()),
    weights: from_fn(|number| alphabet(Range(number as u8), weight_level)),
    endpoints: from_fn(|number| {
        alphabet(Range(number as u8).max(Range::LEAST_FOR_ENDPOINTS), endpoint_level)
    }),
    endpoint_ranges: from_fn(|pairs| {
        from_fn(|bits| Range::for_endpoints(2 * pairs as u32, bits as u32).map_or(0, |it| it.0))
    }),
    trits: from_fn(|code| trits(code as u8)),
    quints: from_fn(|code| quints(code as u8)),
});

fn pack(mode: BlockMode) -> PackedMode {
    PackedMode {
        grid: [mode.grid.0 as u8, mode.grid.1 as u8],
        kind: mode.range.0 + 16 * u8::from(mode.is_dual),
        weight_bits: mode.weight_bits() as u8,
    }
}

fn alphabet(range: Range, level: fn(Range, u32) -> u8) -> Alphabet {
    let levels = from_fn(|value| level(range, (value as u32).min(range.levels() - 1)));
    Alphabet { base: range.base(), plain_bits: range.plain_bits(), levels }
}

/// The waves of every seed of two partitions, then of three, and then of four. Each has its phase
/// in 6 bits, and above that its slopes across and down in 5 bits each.
pub(crate) fn packed_waves(footprint: Footprint) -> Vec<[u16; 4]> {
    let pattern = |number| Pattern::new(footprint, 2 + number / SEEDS, number % SEEDS);
    let pack = |[across, down, phase]: [u32; 3]| (phase & 63 | across << 6 | down << 11) as u16;
    (0..3 * SEEDS).map(|number| pattern(number).waves.map(pack)).collect()
}
