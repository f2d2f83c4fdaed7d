//! Runs a known-answer test before each kind of work is first done on a device.

use super::check::Check;
use super::device::{Gpu, Path};
use super::pattern::{TEST_SIZE, TEST_STRENGTH, hard_input};
use super::work::{Bands, Blend, Decode, Encode, Optimize, Recipe, TiledWork};
use crate::cpu::{self, Chain};
use crate::error::Result;
use crate::format::rdo::Rdo;
use crate::format::{self, BlendFactor};
use crate::sync::lock;
use crate::texture::{ImageView, Shape, Surface};

impl Gpu {
    /// Does all of some work, and returns the number of submissions.
    pub fn run(&self, work: &dyn TiledWork, check: Check) -> Result<u64> {
        self.prove(work.recipe())?;
        self.stream(work, check)
    }

    /// Compiles the pipelines of a recipe and tests them, unless they have passed already.
    pub(super) fn prove(&self, recipe: Recipe) -> Result<()> {
        self.once(recipe, Path::Staged, || {
            let test = &mut |work: &dyn TiledWork| self.stream(work, Check::KnownAnswer).map(drop);
            with_work(recipe, TEST_SIZE, &hard_input(recipe, TEST_SIZE), test)
        })
    }

    /// Runs a test, unless it has passed already.
    pub(super) fn once(
        &self,
        recipe: Recipe,
        path: Path,
        test: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        if !lock(&self.proven).contains(&(recipe, path)) {
            test()?;
            lock(&self.proven).insert((recipe, path));
        }
        Ok(())
    }
}

/// Sets up a recipe's work on an image.
pub(super) fn with_work<T>(
    recipe: Recipe,
    size: (u32, u32),
    texels: &[u8],
    run: &mut dyn FnMut(&dyn TiledWork) -> T,
) -> T {
    let (image, mut out) =
        (ImageView::whole_of(recipe.texel_type(), texels, size), vec![0; texels.len()]);
    match recipe {
        Recipe::Encode(params) => {
            let blocks = &mut out[..params.format.encoded_len(size.0, size.1)];
            run(&Encode::new(&mut [Surface { image, blocks }], params))
        }
        Recipe::Chain(params, filter) => {
            let chain =
                Chain::new(texels, Shape::new(size.0, size.1), Chain::DEEPEST, filter, params);
            let mut results = Bands::split_output(&chain, &(0..chain.bands()), &mut out);
            run(&Bands::new(&chain, &mut results))
        }
        Recipe::Optimize(params) => {
            let blocks = &mut vec![0; params.format.encoded_len(size.0, size.1)];
            cpu::encode_from(image, 0, blocks, &params);
            let (rdo, out) = (Rdo::with_strength(params, TEST_STRENGTH), &mut out[..blocks.len()]);
            run(&Optimize::new(&[Surface { image, blocks }], rdo, out))
        }
        Recipe::Decode(format) => run(&Decode::new(
            format,
            &texels[..format.encoded_len(size.0, size.1)],
            size.0,
            &mut out,
        )),
        Recipe::Blend => {
            let reversed: Vec<_> = texels.iter().rev().copied().collect();
            let blend = format::Blend::new(BlendFactor::SrcAlphaSat, BlendFactor::InvDestColor);
            run(&Blend::new([image, ImageView::whole(&reversed, size)], blend.masks(), &mut out))
        }
    }
}
