//! The SIMD twins of the shaders: `shaders/X.wgsl` pairs with `src/cpu/X.rs`.

pub(crate) mod blend;
pub(crate) mod decode;

use crate::block::Half;
use crate::codec::Job;
use crate::recipe::Recipe;

/// A provisional encoder: every texel of a block takes the value of its first.
pub(crate) fn encode(jobs: &mut [Job<'_>], recipe: &Recipe) {
    for job in jobs {
        let across = job.image.width().div_ceil(4);
        for (index, block) in (0..).zip(job.blocks.chunks_mut(recipe.format.block_bytes())) {
            let texel = job.image.block(index % across, index / across).0[0].map(u64::from);
            for (half, bytes) in recipe.format.halves().iter().zip(block.chunks_mut(8)) {
                let bits = match *half {
                    Half::Ramp(channel) => texel[channel],
                    Half::Alpha4 => (texel[3] >> 4) * 0x1111_1111_1111_1111,
                    _ => (texel[0] >> 3) << 11 | (texel[1] >> 2) << 5 | texel[2] >> 3,
                };
                bytes.copy_from_slice(&bits.to_le_bytes());
            }
        }
    }
}
