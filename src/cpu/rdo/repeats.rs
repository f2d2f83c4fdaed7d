//! Finds the blocks whose texels repeat those of an earlier block in their chunk.
//!
//! Such blocks are encoded alike, and a stretch of them packs to one long match. Each takes
//! whatever its original becomes, so that the match survives.

/// Any hash will do, since equal texels decide.
#[inline(always)]
fn hash_block(texels: &[u32]) -> u32 {
    let mixed = texels.iter().zip((1..).step_by(2)).map(|(&texel, odd): (_, u32)| {
        (texel ^ texel >> 15).wrapping_mul(odd.wrapping_mul(0x9e37_79b1))
    });
    mixed.fold(0, u32::wrapping_add)
}

/// Gives each block the number of the nearest earlier one with the same texels, or else its own.
#[inline(always)]
pub(super) fn find_repeats(blocks: &[impl AsRef<[u32]> + PartialEq], originals: &mut Vec<u16>) {
    // A table with open addressing, which has the newest of each distinct block.
    let size = (4 * blocks.len()).next_power_of_two();
    let mut table = vec![u16::MAX; size];
    originals.clear();
    for (number, texels) in (0..).zip(blocks) {
        let hash = hash_block(texels.as_ref());
        let mut slot = ((hash ^ hash >> 16).wrapping_mul(0x85eb_ca6b) >> 16) as usize & (size - 1);
        while blocks.get(usize::from(table[slot])).is_some_and(|other| other != texels) {
            slot = (slot + 1) & (size - 1);
        }
        originals.push(std::mem::replace(&mut table[slot], number).min(number));
    }
}
