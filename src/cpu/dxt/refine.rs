//! The encoder's second pass: gathers queued blocks into full vectors, and searches for better
//! sub-blocks than the first fit found.

use fearless_simd::prelude::*;

use super::color::{ColorBlock, refine_color};
use super::ramp::refine_ramp;
use super::store::store;
use crate::cpu::lanes::{MAX_LANES, Short, short};
use crate::cpu::runs::Run;
use crate::cpu::strip::Strip;
use crate::cpu::texels::{load_texels, prepare};
use crate::format::Quality;
use crate::format::dxt::ramp_moves::{NARROW, WIDE};
use crate::format::dxt::{Layout, SubBlock};

/// The numbers of a run's blocks that wait for the second pass. Each sub-block has two queues: one
/// for its shorter search, and one for its longer search.
pub(super) type Queues = [[Vec<u16>; 2]; 2];

#[inline(always)]
pub(super) fn refine_blocks<S: Simd>(simd: S, layout: Layout, run: &mut Run<'_>, queues: &Queues) {
    let (lanes, params) = (Short::<S>::LEN, run.params);
    let sub_blocks = layout.sub_blocks();
    let mut strip = Strip::new();
    let mut texels = [[short(simd, 0); 16]; 4];
    let mut scratch = ColorBlock::new(simd, params);
    for (slot, &sub_block) in sub_blocks.iter().enumerate() {
        for (longer, queue) in [false, true].into_iter().zip(&queues[slot]) {
            for group in queue.chunks(lanes) {
                strip.gather(&run.image, group.iter().map(|&number| run.place(number.into())));
                load_texels(simd, strip.rows(), params.format.info().channels, &mut texels);
                prepare(simd, params.prepare, &mut texels);
                let inside = Short::<S>::from_slice(simd, &strip.inside[..lanes]);
                let stored = run.blocks.as_chunks_mut::<8>().0;
                let at = |number: u16| usize::from(number) * sub_blocks.len() + slot;
                let bits = if let SubBlock::Ramp(channel) = sub_block {
                    let moves = if longer { WIDE } else { NARROW };
                    refine_ramp::<S>(&texels[channel], inside, moves, params.quality, group.len())
                } else {
                    let mut fitted = [short(simd, 0); 2];
                    for (lane, &number) in group.iter().enumerate() {
                        let ends = u64::from_le_bytes(stored[at(number)]);
                        (fitted[0][lane], fitted[1][lane]) = (ends as i16, (ends >> 16) as i16);
                    }
                    // Only the longer search includes the round of `fast`.
                    let rounds = &Quality::ALL[usize::from(!longer)..=params.quality as usize];
                    refine_color::<S>(&mut scratch, &texels, inside, fitted, rounds, group.len())
                };
                let mut better = [[0; 8]; MAX_LANES];
                store::<S>(&[bits], better.as_flattened_mut());
                for (&number, better) in group.iter().zip(better) {
                    stored[at(number)] = better;
                }
            }
        }
    }
}
