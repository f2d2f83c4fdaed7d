//! Random ASTC blocks. Few random bits are a legal block, so these are steered towards the fields
//! that a decoder has to get right.

/// `each` blocks for every value of the lowest 13 bits, which are the block mode and the number of
/// partitions, and then some void extents. They are shuffled, so that neighbours differ.
pub fn astc_blocks(each: usize) -> Vec<[u8; 16]> {
    const LOW_RANGE_MODES: [u128; 10] = [0, 1, 4, 5, 6, 8, 9, 10, 12, 13];
    let mut rng = fastrand::Rng::with_seed(12);
    let mut blocks = Vec::new();
    for header in (0..1 << 13).cycle().take(each << 13) {
        // Where most bits are set or clear, endpoints reach the ends of their range.
        let sparse = rng.u128(..) & rng.u128(..) & rng.u128(..);
        let bits = [sparse, !sparse, rng.u128(..), rng.u128(..)][rng.usize(..4)] << 13 | header;
        let mode = LOW_RANGE_MODES[rng.usize(..10)];
        blocks.push(match (header >> 11, rng.bool()) {
            (0, true) => bits & !(15 << 13) | mode << 13,
            (_, true) => bits & !(63 << 23) | mode << 25,
            (_, false) => bits,
        });
    }
    for _ in 0..64 * each {
        // The extent is absent, random, or one bit from absent.
        let absent = u128::from(u64::MAX);
        let extent = [absent, 0, absent][rng.usize(..3)] | rng.u128(..);
        let flipped = if rng.bool() { 1 << rng.u32(9..64) } else { 0 };
        blocks.push((extent & !0xfff | 0xdfc) ^ flipped);
    }
    rng.shuffle(&mut blocks);
    blocks.into_iter().map(u128::to_le_bytes).collect()
}
