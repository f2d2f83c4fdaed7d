//! Runs the passes on a chunk. The shaders finish each before the next, and the CPU takes one block
//! through all of them while its texels are at hand.

use fearless_simd::prelude::*;

use super::chunk::Chunk;
use super::screen::screen;
use super::select::{Search, select_block};
use super::survey::survey_block;
use super::target::{decode, error_of, load_target};
use crate::cpu::astc::decode::tables::Tables;
use crate::cpu::lanes::stage;
use crate::cpu::rdo::repeats::find_repeats;
use crate::format::rdo::Rdo;
use crate::texture::ImageView;

/// `blocks` are those of the chunk that starts at the image's block `first`.
#[inline(always)]
pub(in crate::cpu::rdo) fn optimize_blocks<S: Simd>(
    simd: S,
    rdo: &Rdo,
    chunk: &mut Chunk,
    (image, first): (ImageView<'_>, usize),
    blocks: &mut [[u8; 16]],
) {
    let tables = Tables::of(rdo.params.format.footprint());
    let stride = chunk.start(tables, image, [first, blocks.len()]);
    find_repeats(&chunk.sources.chunks(stride).collect::<Vec<_>>(), &mut chunk.originals);
    let search = &mut Search::new(&rdo.params);
    let batches = tables.places.len();
    for number in 0..blocks.len() {
        let original = usize::from(chunk.originals[number]);
        if original < number {
            blocks[number] = blocks[original];
            continue;
        }
        let Search { plan, goal, work, .. } = search;
        chunk.opened[number] = decode(simd, tables, plan, blocks[number], work);
        let plain = &mut chunk.decoded[number * batches..][..batches];
        plain.copy_from_slice(&work.texels[..batches]);
        let source = &chunk.sources[number * stride..][..stride];
        stage!(simd, load_target(simd, tables, plan, (source, plain), goal));
        let own = error_of(simd, plan, goal, plain);
        let survey = stage!(simd, survey_block(simd, tables, plan, goal, (own, rdo.price)));
        // A void extent is exact, so a block of one colour gets no more error.
        if chunk.opened[number].is_some() {
            let keys = stage!(simd, screen(simd, &chunk.dictionary, number, &survey, plan.window));
            stage!(simd, select_block(simd, search, chunk, blocks, (number, &survey), &keys));
        }
        chunk.dictionary.put(number, survey.tones);
    }
}
