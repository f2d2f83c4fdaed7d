//! Gives blocks with equal texels equal bytes, throughout a level.
//!
//! The optimiser does so only within a chunk. In a sheet of equal tiles, it would fit each copy to
//! its own neighbours, where Zstandard could have stored them all as one.

use std::collections::HashMap;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::level::PlainLevel;
use crate::error::Result;

/// It is not worth trying unless one in this many blocks would change.
const LEAST_SHARE: usize = 64;

/// A copy of `blocks` in which each has the bytes of the first with its texels. It is `None` if
/// that changes few of them.
pub(super) fn unify(level: &PlainLevel<'_>, blocks: &[u8]) -> Result<Option<Vec<u8>>> {
    let hashes = level.map_bands(blocks, |image, _| {
        let (texels, bytes) = (image.to_vec(), image.texel_type().bytes());
        Ok(level.fold_blocks(image.size(), |hash: &mut u64, row| {
            *hash = xxh3_64_with_seed(&texels[bytes * row.start..bytes * row.end], *hash);
        }))
    })?;
    let size = level.block_bytes();
    let bytes = |block: usize| block * size..(block + 1) * size;
    let (mut firsts, mut unified, mut changed) = (HashMap::new(), blocks.to_vec(), 0);
    for (block, hash) in hashes.into_iter().enumerate() {
        let first = *firsts.entry(hash).or_insert(block);
        // Equal texels are fitted alike, so the second test rules out a clash of hashes.
        if blocks[bytes(first)] != blocks[bytes(block)]
            && level.fitted[bytes(first)] == level.fitted[bytes(block)]
        {
            unified.copy_within(bytes(first), block * size);
            changed += 1;
        }
    }
    Ok((changed * LEAST_SHARE > blocks.len() / size).then_some(unified))
}
