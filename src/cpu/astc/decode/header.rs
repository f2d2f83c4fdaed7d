//! Reads the fields that say how the rest of a block is laid out.

use crate::format::Footprint;
use crate::format::astc::decoding::{Decoding, MAX_ENDPOINT_VALUES};

#[derive(Clone, Copy)]
pub(in crate::cpu) struct Header {
    /// The weights across and down one plane.
    pub grid: [u8; 2],
    pub weight_range: u8,
    pub weight_bits: u32,
    /// The channel that has the second plane of weights, if there is one.
    pub lone_channel: Option<usize>,
    pub partitions: u32,
    pub seed: u32,
    /// Four bits for each partition.
    pub endpoint_modes: u32,
    pub endpoint_range: u8,
    pub endpoint_start: u32,
    pub endpoint_values: u32,
}

/// The colour of a legal void-extent block, whose texels are all alike. The extent is only a hint
/// for samplers, but it must be either absent or not empty.
#[inline(always)]
pub(super) fn constant_color(block: u128) -> Option<[u8; 4]> {
    if block as u32 & 0xfff != 0xdfc {
        return None;
    }
    let bound = |number: u32| block as u64 >> (12 + 13 * number) & 0x1fff;
    let is_absent = block as u64 >> 12 == u64::MAX >> 12;
    let [.., red, _, green, _, blue, _, alpha] = block.to_le_bytes();
    (is_absent || bound(0) < bound(1) && bound(2) < bound(3)).then_some([red, green, blue, alpha])
}

/// Returns `None` for an illegal block, and for a void extent.
#[inline(always)]
pub(super) fn read_header(tables: &Decoding, footprint: Footprint, block: u128) -> Option<Header> {
    let (low, mode) = (block as u32, tables.modes[block as usize & 0x7ff]);
    let (partitions, is_dual) = ((low >> 11 & 3) + 1, mode.kind >= 16);
    let fits =
        u32::from(mode.grid[0]) <= footprint.width && u32::from(mode.grid[1]) <= footprint.height;
    if mode.weight_bits == 0 || !fits || is_dual && partitions == 4 {
        return None;
    }
    // What does not fit the fixed fields lies just below the weights, which grow down from the top.
    let mut end = 128 - u32::from(mode.weight_bits);
    let (endpoint_start, class) = if partitions == 1 { (17, 0) } else { (29, low >> 23 & 3) };
    let mut endpoint_modes = 0x1111 * (low >> (endpoint_start - 4) & 15);
    if class > 0 {
        // Each partition has a bit that raises its class, and after those two bits for its mode.
        end -= 3 * partitions - 4;
        let bits = low >> 25 & 15 | ((block >> end) as u32) << 4;
        endpoint_modes = 0;
        for number in 0..partitions {
            let own =
                4 * (class - 1 + (bits >> number & 1)) + (bits >> (partitions + 2 * number) & 3);
            endpoint_modes |= own << (4 * number);
        }
    }
    endpoint_modes &= (1 << (4 * partitions)) - 1;
    end -= 2 * u32::from(is_dual);
    // A mode of class `n` has `n + 1` pairs of values. The product sums the four classes.
    let pairs = partitions + (((endpoint_modes >> 2 & 0x3333) * 0x1111) >> 12 & 15);
    if 2 * pairs as usize > MAX_ENDPOINT_VALUES {
        return None;
    }
    let room = end.saturating_sub(endpoint_start);
    let endpoint_range = tables.endpoint_ranges[pairs as usize][room as usize];
    (endpoint_range > 0).then_some(Header {
        grid: mode.grid,
        weight_range: mode.kind & 15,
        weight_bits: mode.weight_bits.into(),
        lone_channel: is_dual.then_some((block >> end) as usize & 3),
        partitions,
        seed: if partitions == 1 { 0 } else { low >> 13 & 1023 },
        endpoint_modes,
        endpoint_range,
        endpoint_start,
        endpoint_values: 2 * pairs,
    })
}
