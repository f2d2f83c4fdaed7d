//! The second pass: gathers queued blocks into full lanes, and searches for better halves.

use fearless_simd::prelude::*;

use super::first::store;
use super::strip::Strip;
use super::{Queues, Run};
use crate::Quality;
use crate::block::Half;
use crate::cpu::exact::{MAX_LANES, Short, short};
use crate::cpu::{color, ramp, texels};
use crate::moves::ramp::{NARROW, WIDE};

#[inline(always)]
pub(super) fn refine_all<S: Simd>(simd: S, run: &mut Run<'_>, queues: &Queues) {
    let (lanes, recipe) = (Short::<S>::LEN, run.recipe);
    let halves = recipe.format.halves();
    let mut strip = Strip::new();
    let mut texels = [[short(simd, 0); 16]; 4];
    let mut scratch = color::Block::new(simd, recipe);
    for (h, &half) in halves.iter().enumerate() {
        for (longer, queue) in [false, true].into_iter().zip(&queues[h]) {
            for batch in queue.chunks(lanes) {
                strip.gather(&run.image, batch.iter().map(|&index| run.place(index.into())));
                texels::load(simd, strip.rows(), recipe.channels(), &mut texels);
                texels::prepare(simd, recipe.prepare, &mut texels);
                let real = Short::<S>::from_slice(simd, &strip.real[..lanes]);
                let stored = run.blocks.as_chunks_mut::<8>().0;
                let at = |index: u16| usize::from(index) * halves.len() + h;
                let bits = if let Half::Ramp(channel) = half {
                    let moves = if longer { WIDE } else { NARROW };
                    ramp::refine::<S>(&texels[channel], real, moves, recipe.quality, batch.len())
                } else {
                    let mut fitted = [short(simd, 0); 2];
                    for (lane, &index) in batch.iter().enumerate() {
                        let ends = u64::from_le_bytes(stored[at(index)]);
                        (fitted[0][lane], fitted[1][lane]) = (ends as i16, (ends >> 16) as i16);
                    }
                    let rounds = &Quality::ALL[usize::from(!longer)..=recipe.quality as usize];
                    color::refine::<S>(&mut scratch, &texels, real, fitted, rounds, batch.len())
                };
                let mut better = [[0; 8]; MAX_LANES];
                store::<S>(&[bits], better.as_flattened_mut());
                for (&index, better) in batch.iter().zip(better) {
                    stored[at(index)] = better;
                }
            }
        }
    }
}
