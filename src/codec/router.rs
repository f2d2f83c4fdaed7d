//! Hands each kind of checked work to a GPU or to the CPU twins, and counts where it ran.

use std::sync::{Arc, Mutex};

#[cfg(feature = "shaders")]
use super::offload::Offload;
use super::report::Tally;
use crate::cpu::{self, Chain};
use crate::error::Result;
use crate::format::rdo::Rdo;
use crate::format::{EncodeParams, FactorMasks, Format, MipFilter, Options, Quality, TexelType};
#[cfg(feature = "shaders")]
use crate::gpu::{
    wait::redo_on_cpu,
    work::{BlendWork, ChainWork, DecodeWork, EncodeWork, OptimizeWork, Recipe, TiledWork},
};
use crate::sync::lock;
use crate::texture::{ImageView, Shape, Surface};

#[derive(Clone, Default)]
pub(crate) struct Router {
    #[cfg(feature = "shaders")]
    pub(super) offload: Offload,
    pub(super) tally: Arc<Mutex<Tally>>,
}

impl Router {
    pub(super) fn count(&self, call: Tally) {
        lock(&self.tally).add(call);
    }

    /// Offers this many blocks of work to a GPU, and says whether it is done.
    #[cfg(feature = "shaders")]
    fn offer<W: TiledWork>(
        &self,
        recipe: Recipe,
        blocks: usize,
        make: impl FnOnce() -> W,
    ) -> Result<bool> {
        Ok(self.offload.run(recipe, blocks, make)?.inspect(|&call| self.count(call)).is_some())
    }

    /// Compresses several images at once, so that small ones share dispatches and threads. Their
    /// texels must be of the format's own type.
    ///
    /// Rate-distortion optimisation is a stage of its own, since a GPU needs far larger tiles for
    /// it than an encoder at `best` may have. A block counts for the backend that optimised it.
    pub fn encode(&self, surfaces: &mut [Surface<'_>], options: &Options) -> Result<()> {
        let bytes: usize = surfaces.iter().map(|surface| surface.blocks.len()).sum();
        let (blocks, rdo) = (bytes / options.format.block_bytes(), Rdo::new(options));
        let mut call = self.fit(surfaces, blocks, EncodeParams::new(options))?;
        if rdo.is_some() {
            (call.cpu_blocks, call.gpu_blocks) = (0, 0);
        }
        self.count(call);
        let Some(rdo) = rdo else { return Ok(()) };
        #[cfg(feature = "shaders")]
        if self.offload.sole_gpu().is_some() || self.offload.is_shared() {
            let mut output = crate::texture::zeroed(bytes as u128)?;
            let (own, sink) = (surfaces.iter_mut().map(Surface::reborrow), &mut output);
            if self.offer(Recipe::Optimize(rdo.params), blocks, move || {
                OptimizeWork::new(own, rdo, sink)
            })? {
                let mut rest = &output[..];
                for Surface { blocks, .. } in surfaces {
                    blocks.copy_from_slice(rest.split_off(..blocks.len()).unwrap_or_default());
                }
                return Ok(());
            }
        }
        cpu::optimize(surfaces, &rdo);
        self.count(Tally::call(blocks, 0.0, 0));
        Ok(())
    }

    fn fit(&self, images: &mut [Surface<'_>], count: usize, params: EncodeParams) -> Result<Tally> {
        #[cfg(feature = "shaders")]
        {
            let own = images.iter_mut().map(Surface::reborrow);
            let make = || EncodeWork::new(own, params);
            if let Some(call) = self.offload.run(Recipe::Encode(params), count, make)? {
                return Ok(call);
            }
        }
        cpu::encode(images, &params);
        Ok(Tally::call(count, 0.0, 0))
    }

    /// How many of a texture's first levels are best given to [`encode_chain`](Self::encode_chain).
    pub fn chain_depth(&self, shape: Shape, kernel: MipFilter, params: EncodeParams) -> u32 {
        let deepest = (shape.levels - 1).min(Chain::DEEPEST);
        let independent = Chain::independent_depth(shape, kernel).min(deepest);
        // Bands hold only bytes, and small textures gain more from sharing a submission.
        if shape.depth > 1
            || params.format.texel_type() != TexelType::Rgba8
            || u64::from(shape.width) * u64::from(shape.height) <= Chain::CACHED_TEXELS.into()
        {
            return 0;
        }
        #[cfg(feature = "shaders")]
        if let Some(native) = self.offload.sole_gpu() {
            let fits = native.gpu.device.tile_limits.allow_bands(shape, deepest, kernel, params);
            return if fits { deepest } else { 0 };
        } else if self.offload.is_shared() {
            // Beside a GPU, the CPU's tiles must be short, so that a thread is soon free to feed
            // it. Halos would be most of such a tile's work, so only levels without any are banded.
            // At `best` even one band takes too long.
            return if params.quality == Quality::Best { 0 } else { independent };
        }
        // Above `fast`, balancing the threads' load matters more than keeping a band in the cache.
        if params.quality == Quality::Fast { independent } else { 0 }
    }

    /// Fills the blocks of each level of the chain, and then the texels of the next level.
    pub fn encode_chain(&self, chain: &Chain<'_>, results: &mut [&mut [u8]]) -> Result<()> {
        let bytes: usize = results[..chain.depth as usize].iter().map(|blocks| blocks.len()).sum();
        let blocks = bytes / chain.params.format.block_bytes();
        #[cfg(feature = "shaders")]
        {
            let own = results.iter_mut().map(|result| &mut **result);
            let recipe = Recipe::Chain(chain.params, chain.filter);
            if self.offer(recipe, blocks, || ChainWork::new(chain.clone(), own))? {
                return Ok(());
            }
            // Only a GPU that has just failed leaves bands with halos to the CPU.
            if !chain.bands_are_independent() {
                redo_on_cpu(&ChainWork::new(chain.clone(), results.iter_mut().map(|it| &mut **it)));
            }
        }
        if chain.bands_are_independent() {
            chain.encode(results);
        }
        self.count(Tally::call(blocks, 0.0, 0));
        Ok(())
    }

    /// Decompresses blocks to texels of their format's own type.
    pub(super) fn decode(
        &self,
        format: Format,
        blocks: &[u8],
        size: (u32, u32),
        rgba: &mut [u8],
    ) -> Result<()> {
        #[cfg(feature = "shaders")]
        if self
            .offer(Recipe::Decode(format), 0, || DecodeWork::new(format, blocks, size.0, rgba))?
        {
            return Ok(());
        }
        cpu::decode(format, blocks, size, rgba);
        Ok(())
    }

    pub(super) fn blend(
        &self,
        images: [ImageView<'_>; 2],
        factors: [FactorMasks; 2],
        rgba: &mut [u8],
    ) -> Result<()> {
        #[cfg(feature = "shaders")]
        if self.offer(Recipe::Blend, 0, || BlendWork::new(images, factors, rgba))? {
            return Ok(());
        }
        cpu::blend(images, &factors, rgba);
        Ok(())
    }

    /// Announces the textures of a whole run, each as its options and its texel count with mips. A
    /// GPU that is worth opening can then be opened while the first are loaded.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub fn expect(&self, run: impl Iterator<Item = (Options, u64)>) {
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.offload.hybrid {
            hybrid.expect(run.flat_map(|(options, texels)| {
                let params = EncodeParams::new(&options);
                let rdo = Rdo::new(&options).map(|_| Recipe::Optimize(params));
                let blocks = texels / params.format.footprint().texels() as u64;
                [Recipe::Encode(params)].into_iter().chain(rdo).map(move |it| (it, blocks))
            }));
        }
    }
}
