//! A checksum of one sub-block, which the invocation that made it stores beside it.

use fearless_simd::dispatch;

use super::level::level;

/// `at` is the sub-block's place in its tile. Every step can be undone, so no change to one of the
/// two words leaves the seal as it was.
#[inline(always)]
pub(crate) fn seal(bits: [u8; 8], at: u32) -> u32 {
    let bits = u64::from_le_bytes(bits);
    let first = (bits as u32).wrapping_add(at).wrapping_mul(0x9e37_79b1);
    let second = (first ^ first >> 15).wrapping_add((bits >> 32) as u32).wrapping_mul(0x85eb_ca6b);
    second ^ second >> 13
}

// CPU only.

/// Takes the seals of some sub-blocks, from place `first` on, out of the words that were stored with
/// them. If nothing has changed since, what is left adds up to the words of the blocks' texels.
pub(crate) fn unseal(blocks: &[u8], words: &[u8], first: u32) -> u32 {
    let (blocks, words) = (blocks.as_chunks().0, words.as_chunks().0);
    dispatch!(level(), _ => {
        let mut sum = 0_u32;
        for (number, (&bits, &word)) in blocks.iter().zip(words).enumerate() {
            let own = seal(bits, first.wrapping_add(number as u32));
            sum = sum.wrapping_add(u32::from_le_bytes(word)).wrapping_sub(own);
        }
        sum
    })
}
