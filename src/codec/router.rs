//! Hands each kind of checked work to a GPU or to the CPU twins, and counts where it ran.

use std::sync::{Arc, Mutex};

#[cfg(feature = "shaders")]
use super::offload::Offload;
use super::report::Tally;
use crate::cpu::{self, Chain};
use crate::error::Result;
use crate::format::rdo::Rdo;
use crate::format::{
    DecodeParams, EncodeParams, FactorMasks, MipFilter, Options, Quality, TexelType,
};
#[cfg(feature = "shaders")]
use crate::gpu::work::{BlendWork, DecodeWork, EncodeWork, OptimizeWork, Recipe, TiledWork};
use crate::sync::lock;
use crate::texture::{ImageView, Shape, Surface};

/// The stages of an encode that a call is to run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stages {
    /// Fits plain blocks to the texels.
    Fit,
    /// Runs rate-distortion optimisation on blocks that have been fitted, if it is on.
    Optimize,
    Both,
}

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
    /// it than for an encoder. A block counts for the backend that optimised it.
    pub fn encode(
        &self,
        surfaces: &mut [Surface<'_>],
        options: &Options,
        stages: Stages,
    ) -> Result<()> {
        let bytes: usize = surfaces.iter().map(|surface| surface.blocks.len()).sum();
        let (blocks, rdo) = (bytes / options.format.block_bytes(), Rdo::new(options));
        if stages != Stages::Optimize {
            let mut call = self.fit(surfaces, blocks, EncodeParams::new(options))?;
            if rdo.is_some() {
                (call.cpu_blocks, call.gpu_blocks) = (0, 0);
            }
            self.count(call);
        }
        let Some(rdo) = rdo.filter(|_| stages != Stages::Fit) else { return Ok(()) };
        #[cfg(feature = "shaders")]
        if self.offload.wants(Recipe::Optimize(rdo.params)) {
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
        // A GPU takes whole levels, since the host needs their texels to check its blocks.
        #[cfg(feature = "shaders")]
        if self.offload.wants(Recipe::Encode(params)) {
            return 0;
        }
        // Above `fast`, balancing the threads' load matters more than keeping a band in the cache.
        // Bands hold only bytes.
        let pays = params.quality == Quality::Fast
            && shape.depth == 1
            && params.format.texel_type() == TexelType::Rgba8
            && u64::from(shape.width) * u64::from(shape.height) > Chain::CACHED_TEXELS.into();
        if pays { Chain::independent_depth(shape, kernel).min(shape.levels - 1) } else { 0 }
    }

    /// Fills the blocks of each level of the chain, and then the texels of the next level.
    pub fn encode_chain(&self, chain: &Chain<'_>, results: &mut [&mut [u8]]) {
        let bytes: usize = results[..chain.depth as usize].iter().map(|blocks| blocks.len()).sum();
        let blocks = bytes / chain.params.format.block_bytes();
        #[cfg(feature = "gpu")]
        if let Some(hybrid) = &self.offload.hybrid {
            hybrid.count(Recipe::Encode(chain.params), blocks);
        }
        chain.encode(results);
        self.count(Tally::call(blocks, 0.0, 0));
    }

    /// The texels that one call with these options needs to keep a card busy, if one is open and
    /// would take part.
    #[cfg_attr(not(feature = "shaders"), expect(unused_variables))]
    pub fn filling_texels(&self, options: &Options) -> Option<u64> {
        #[cfg(feature = "shaders")]
        if self.offload.gpu().is_some() {
            let wanted = recipes(options).filter(|&recipe| self.offload.wants(recipe));
            let blocks = wanted.map(Recipe::filling_blocks).max()?;
            return Some((blocks * options.format.footprint().texels()) as u64);
        }
        None
    }

    /// The texels of a band for work that is done a band at a time: the usual number, or more for a
    /// GPU.
    pub fn band_texels(&self, options: &Options, usual: u32) -> u32 {
        self.filling_texels(options).map_or(usual, |texels| usual.max(2 * texels as u32))
    }

    /// Decompresses blocks to texels of their format's own type.
    pub(super) fn decode(
        &self,
        params: DecodeParams,
        blocks: &[u8],
        size: (u32, u32),
        rgba: &mut [u8],
    ) -> Result<()> {
        #[cfg(feature = "shaders")]
        if self
            .offer(Recipe::Decode(params), 0, || DecodeWork::new(params, blocks, size.0, rgba))?
        {
            return Ok(());
        }
        cpu::decode(params, blocks, size, rgba);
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
                let blocks = texels / options.format.footprint().texels() as u64;
                recipes(&options).map(move |it| (it, blocks))
            }));
        }
    }
}

/// The stages of an encode.
#[cfg(feature = "shaders")]
fn recipes(options: &Options) -> impl Iterator<Item = Recipe> + use<> {
    let rdo = Rdo::new(options).map(|rdo| Recipe::Optimize(rdo.params));
    [Recipe::Encode(EncodeParams::new(options))].into_iter().chain(rdo)
}
