//! A parallel loop over texels.

use rayon::prelude::*;

/// Applies `change` to every RGBA8 texel, on the current rayon pool.
pub(super) fn map_texels(rgba: &mut [u8], change: impl Fn([u8; 4]) -> [u8; 4] + Sync) {
    rgba.par_chunks_mut(1 << 18).for_each(|part| {
        part.as_chunks_mut().0.iter_mut().for_each(|texel| *texel = change(*texel));
    });
}
