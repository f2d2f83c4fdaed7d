//! The known-answer test that each kind of work must pass before its first use on a device.

use std::collections::HashSet;
use std::sync::Mutex;

use super::pattern::{TEST_STRENGTH, hard_input};
use crate::cpu;
use crate::error::Result;
use crate::format::rdo::Rdo;
use crate::format::{Blend, BlendFactor};
use crate::gpu::work::{BlendWork, DecodeWork, EncodeWork, OptimizeWork, Recipe, TiledWork};
use crate::sync::lock;
use crate::texture::{ImageView, Surface};

/// How texels reach the shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::gpu) enum TexelPath {
    /// From the host, in tiles.
    Staged,
    /// From a buffer on the caller's device.
    Buffer,
    /// From a texture on the caller's device.
    Texture { is_srgb: bool },
}

/// The tests that a device has passed.
#[derive(Default)]
pub(in crate::gpu) struct Passed(Mutex<HashSet<(Recipe, TexelPath)>>);

impl Passed {
    pub fn has(&self, key: (Recipe, TexelPath)) -> bool {
        lock(&self.0).contains(&key)
    }

    /// Runs a test, unless it has passed already.
    pub async fn require(
        &self,
        key: (Recipe, TexelPath),
        test: impl Future<Output = Result<()>>,
    ) -> Result<()> {
        if !self.has(key) {
            test.await?;
            lock(&self.0).insert(key);
        }
        Ok(())
    }
}

/// The buffers for a recipe's work on a test image.
pub(in crate::gpu) struct TestCase {
    recipe: Recipe,
    size: (u32, u32),
    input: Vec<u8>,
    /// The blocks to optimise, or the background of a blend.
    second: Vec<u8>,
    output: Vec<u8>,
}

impl TestCase {
    pub fn new(recipe: Recipe, size: (u32, u32)) -> Self {
        Self::of(recipe, size, hard_input(recipe, size))
    }

    pub fn of(recipe: Recipe, size: (u32, u32), input: Vec<u8>) -> Self {
        Self { recipe, size, second: Vec::new(), output: vec![0; input.len()], input }
    }

    pub fn work(&mut self) -> Box<dyn TiledWork + '_> {
        let &mut Self { recipe, size, ref input, ref mut second, ref mut output } = self;
        let image = ImageView::whole_of(recipe.texel_type(), input, size);
        let blocks_len = recipe.format().map_or(0, |it| it.encoded_len(size.0, size.1));
        match recipe {
            Recipe::Encode(params) | Recipe::Chain(params, _) => Box::new(EncodeWork::new(
                [Surface { image, blocks: &mut output[..blocks_len] }],
                params,
            )),
            Recipe::Optimize(params) => {
                second.resize(blocks_len, 0);
                cpu::encode_from(image, 0, second, &params);
                let (rdo, output) =
                    (Rdo::with_strength(params, TEST_STRENGTH), &mut output[..blocks_len]);
                Box::new(OptimizeWork::new([Surface { image, blocks: second }], rdo, output))
            }
            Recipe::Decode(params) => {
                Box::new(DecodeWork::new(params, &input[..blocks_len], size.0, output))
            }
            Recipe::Blend => {
                *second = input.iter().rev().copied().collect();
                let blend = Blend::new(BlendFactor::SrcAlphaSat, BlendFactor::InvDestColor);
                Box::new(BlendWork::new(
                    [image, ImageView::whole(second, size)],
                    blend.masks(),
                    output,
                ))
            }
        }
    }
}
