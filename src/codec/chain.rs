//! Filters and encodes the first levels of a mip chain together, band by band.

use super::instance::Codec;
use crate::cpu::Chain;
use crate::error::Result;
use crate::format::{EncodeParams, MipFilter, Quality, TexelType};
#[cfg(feature = "gpu")]
use crate::gpu::work::{Bands, Recipe};
use crate::texture::Shape;

impl Codec {
    /// How many of a texture's first levels are best given to [`encode_chain`](Self::encode_chain).
    pub(crate) fn chain_depth(&self, shape: Shape, kernel: MipFilter, params: EncodeParams) -> u32 {
        let deepest = (shape.levels - 1).min(Chain::DEEPEST);
        let independent = Chain::independent_depth(shape, kernel).min(deepest);
        // Bands hold only bytes, and small textures gain more from sharing a submission.
        if shape.depth > 1
            || params.format.texel_type() != TexelType::Rgba8
            || u64::from(shape.width) * u64::from(shape.height) <= Chain::CACHED_TEXELS.into()
        {
            return 0;
        }
        #[cfg(feature = "gpu")]
        if let Some(gpu) = self.route.sole_gpu() {
            return if gpu.fits_bands(shape, deepest, kernel, params) { deepest } else { 0 };
        } else if self.route.helper().is_some_and(|helper| helper.usable().is_some()) {
            // Beside a GPU, the CPU's tiles must be short, so that a thread is soon free to feed
            // it. Halos would be most of such a tile's work, so only levels without any are banded.
            // At `best` even one band takes too long.
            return if params.quality == Quality::Best { 0 } else { independent };
        }
        // Above `fast`, balancing the threads' load matters more than keeping a band in the cache.
        if params.quality == Quality::Fast { independent } else { 0 }
    }

    /// Fills the blocks of each level of the chain, and then the texels of the next level.
    pub(crate) fn encode_chain(&self, chain: &Chain<'_>, results: &mut [&mut [u8]]) -> Result<()> {
        let bytes: usize = results[..chain.depth as usize].iter().map(|blocks| blocks.len()).sum();
        let blocks = bytes / chain.params.format.block_bytes();
        #[cfg(feature = "gpu")]
        {
            let call = (Recipe::Chain(chain.params, chain.filter), blocks);
            let lent = &mut *results;
            let mut share = self.route.encode(call, move || Bands::new(chain, lent))?;
            // Only a GPU that has just failed leaves bands with halos to the CPU.
            if share.is_none() && !chain.bands_are_independent() {
                share =
                    Some(super::share::run(&Bands::new(chain, results), None, f64::MIN_POSITIVE));
            }
            if let Some(share) = share {
                self.tally().add(blocks, share);
                return Ok(());
            }
        }
        chain.encode(results);
        self.tally().add(blocks, Default::default());
        Ok(())
    }
}
