//! Lists of work, which are read and written a vector at a time.

use fearless_simd::prelude::*;

use crate::cpu::lanes::Int;
use crate::cpu::pairs::MAX_BLOCKS;

/// Puts the entries of a list into lanes. Spare lanes repeat the last.
#[inline(always)]
pub(in crate::cpu) fn into_lanes<S: Simd>(simd: S, entries: &[u32]) -> Int<S> {
    if entries.len() == Int::<S>::LEN {
        return S::u32s::from_slice(simd, entries).cast_signed();
    }
    Int::<S>::from_fn(simd, |lane| entries[lane.min(entries.len() - 1)].cast_signed())
}

/// Adds the entry of each of the first `count` lanes that is set in a mask. It has no branches to
/// mispredict.
#[inline(always)]
pub(in crate::cpu) fn append<S: Simd>(
    list: &mut Vec<u32>,
    entries: Int<S>,
    mask: S::mask32s,
    count: usize,
) {
    let mask = mask.to_bitmask() & ((1 << count) - 1);
    if mask == 0 {
        return;
    }
    let (mut packed, mut len) = ([0; MAX_BLOCKS], 0);
    for lane in 0..Int::<S>::LEN {
        packed[len % packed.len()] = entries[lane].cast_unsigned();
        len += (mask >> lane & 1) as usize;
    }
    let end = list.len() + len;
    list.extend_from_slice(&packed[..Int::<S>::LEN]);
    list.truncate(end);
}
