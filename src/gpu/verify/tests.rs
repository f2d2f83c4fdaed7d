//! Runs a tile's checks on what a sound device would return, and on spoiled copies of that.

use std::ops::Range;

use super::inject::Fault;
use super::pattern::plain_input;
use super::*;
use crate::cpu::seal;
use crate::error::Result;
use crate::format::{EncodeParams, Format, Options, Quality};
use crate::gpu::work::{Recipe, TiledWork};

/// It has partial blocks, and rows of both whole vectors and a remainder.
const SIZE: (u32, u32) = (83, 22);
const MARKS: Marks = Marks { poison: 7, nonce: 9 };

fn recipes() -> Vec<Recipe> {
    let fast = |format| Options::new(format).quality(Quality::Fast);
    let astc = [Format::Astc4x4, Format::Astc10x5, Format::Astc12x12];
    let formats = Format::ALL.iter().filter(|it| !it.is_astc()).chain(&astc);
    let mut options: Vec<_> = formats.map(|&format| fast(format)).collect();
    for format in [Format::Dxt5, Format::Bc7, Format::Astc6x6] {
        options.extend([fast(format).weight_by_alpha(true), fast(format).perceptual(true)]);
    }
    let params = options.iter().map(EncodeParams::new);
    let optimized = params.clone().filter(|it| it.format.info().rdo_prices.is_some());
    params.map(Recipe::Encode).chain(optimized.map(Recipe::Optimize)).collect()
}

/// The output of a tile of all items, with its seals and its nonce.
fn returned(work: &dyn TiledWork) -> Vec<u8> {
    let all = work.items().all();
    let mut output = vec![0; work.tile_needs(&all).output];
    work.on_cpu(&all, &mut output);
    let mut seals: Vec<_> = (0..).zip(output.as_chunks().0).map(|(at, &it)| seal(it, at)).collect();
    seals[0] = seals[0].wrapping_add(work.audit(&all, &output).unwrap().texel_sum);
    [&output, bytemuck::cast_slice(&seals), &MARKS.nonce.to_le_bytes()].concat()
}

/// The checks without their samples, so that no fault is found by luck.
fn inspect(work: &dyn TiledWork, returned: &[u8]) -> Result<()> {
    let all: Range<usize> = work.items().all();
    let inspection = Inspection { work, items: all.clone(), marks: MARKS, how: Check::Audit };
    inspection.check_nonce(returned)?;
    inspection.judge(&inspection.accept(&all, returned)?, returned)
}

#[test]
fn sound_blocks_pass_and_few_are_suspects() {
    for recipe in recipes() {
        let mut hard = TestCase::new(recipe, SIZE);
        let work = &*hard.work();
        inspect(work, &returned(work)).unwrap();

        let size = (512, 128);
        let mut case = TestCase::of(recipe, size, plain_input(recipe, size));
        let (work, len) = (&*case.work(), recipe.format().unwrap().encoded_len(size.0, size.1));
        let suspects = work.audit(&work.items().all(), &returned(work)[..len]).unwrap().suspects;
        assert!(suspects.len() <= work.items().all().len() / 100, "{recipe:?}: {suspects:?}");
    }
}

#[test]
fn any_one_flipped_bit_of_the_blocks_or_their_seals_is_found() {
    for recipe in recipes() {
        let mut case = TestCase::new(recipe, (13, 6));
        let work = &*case.work();
        let sound = returned(work);
        for bit in 0..8 * sound.len() {
            let mut spoiled = sound.clone();
            spoiled[bit / 8] ^= 1 << (bit % 8);
            assert!(inspect(work, &spoiled).is_err(), "{recipe:?}, bit {bit}");
        }
    }
}

#[test]
fn a_block_that_was_noise_before_it_was_sealed_is_found() {
    for recipe in recipes() {
        let mut case = TestCase::of(recipe, SIZE, plain_input(recipe, SIZE));
        let work = &*case.work();
        let (sound, needs) = (returned(work), work.tile_needs(&work.items().all()));
        for seed in 0..100 {
            let spoiled = Fault::SealedNoise.spoil(&sound, &needs, seed).unwrap();
            assert!(inspect(work, &spoiled).is_err(), "{recipe:?}, seed {seed}");
        }
    }
}
