//! The encoder's second pass: gathers queued blocks into full vectors, and searches for better
//! sub-blocks than the first fit found.

use fearless_simd::prelude::*;

use super::color::ColorSearch;
use super::ramp::{prepare_signed, refine_ramp, refine_unrounded_ramp, sign_endpoints};
use super::store::store;
use crate::cpu::lanes::{MAX_LANES, Short, lane_of, short};
use crate::cpu::prefetch::Prefetcher;
use crate::cpu::runs::Run;
use crate::cpu::strip::Strip;
use crate::cpu::texels::{channel, load_texels, prepare};
use crate::format::Quality;
use crate::format::dxt::ramp_moves::{self, Scale, finds_optimum};
use crate::format::dxt::{Layout, SubBlock};

/// The numbers of a run's blocks that wait for the second pass. Each sub-block has two queues: one
/// for its shorter search, and one for its longer search.
pub(super) type Queues = [[Queue; 2]; 2];

#[derive(Default)]
pub(super) struct Queue {
    /// Groups of which every block waits. They are kept apart, since they need no gathering.
    whole: Vec<u16>,
    loose: Vec<u16>,
}

impl Queue {
    /// Adds the `lanes` of a group of `count` blocks, whose first has this number.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, first: usize, lanes: u64, count: usize) {
        if count == Short::<S>::LEN && lanes == (1 << count) - 1 {
            self.whole.extend(first as u16..(first + count) as u16);
        } else if lanes != 0 {
            // Every slot is written, and only those that wait are kept, so nothing branches on them.
            let (mut numbers, mut len) = ([0; MAX_LANES + 1], 0);
            for slot in 0..Short::<S>::LEN {
                numbers[len] = (first + slot) as u16;
                len += (lanes >> lane_of::<S>(slot)) as usize & usize::from(slot < count);
            }
            self.loose.extend_from_slice(&numbers[..len]);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.whole.is_empty() && self.loose.is_empty()
    }
}

#[inline(always)]
pub(super) fn refine_blocks<S: Simd>(simd: S, layout: Layout, run: &mut Run<'_>, queues: &Queues) {
    let (lanes, params) = (Short::<S>::LEN, run.params);
    let sub_blocks = layout.sub_blocks();
    let mut strip = Strip::new();
    let mut texels = [[short(simd, 0); 16]; 2];
    let mut search = ColorSearch::new(simd, params);
    // The search leaves memory idle, so it fetches the texels of the next run.
    let mut prefetcher =
        Prefetcher::new(&run.image, run.place(run.blocks.len() / params.format.block_bytes() - 1));
    for (slot, &sub_block) in sub_blocks.iter().enumerate() {
        for (longer, queue) in [false, true].into_iter().zip(&queues[slot]) {
            let (list, count) = ramp_moves::choose(params.ramp_effort(), longer);
            let moves = &ramp_moves::lists()[list][..count];
            for group in queue.whole.chunks(lanes).chain(queue.loose.chunks(lanes)) {
                prefetcher.half(simd).fetch_all();
                let (inside, rows) = gather(simd, run, group, &mut strip);
                load_texels(simd, rows, &mut texels);
                prepare(simd, params.prepare, &mut texels);
                if layout.is_signed() {
                    prepare_signed(simd, &mut texels);
                }
                let stored = run.blocks.as_chunks_mut::<8>().0;
                let at = |number: u16| usize::from(number) * sub_blocks.len() + slot;
                let bits = if let SubBlock::Ramp(which) = sub_block {
                    let values = channel::<S>(&texels, which);
                    let optimal = if finds_optimum(params.ramp_effort()) { group.len() } else { 0 };
                    if layout.is_unrounded() {
                        let planes = [values, channel::<S>(&texels, which | 2)];
                        let scale = Scale::new(layout, params.ramp_effort());
                        let bits =
                            refine_unrounded_ramp::<S>(&planes, inside, moves, optimal, scale);
                        if layout.is_signed() { sign_endpoints::<S>(bits) } else { bits }
                    } else {
                        refine_ramp::<S>(&values, inside, moves, optimal)
                    }
                } else {
                    let mut fitted = [short(simd, 0); 2];
                    for (i, &number) in group.iter().enumerate() {
                        let (ends, lane) =
                            (u64::from_le_bytes(stored[at(number)]), lane_of::<S>(i));
                        (fitted[0][lane], fitted[1][lane]) = (ends as i16, (ends >> 16) as i16);
                    }
                    // Only the longer search includes the round of `fast`.
                    let rounds = &Quality::ALL[usize::from(!longer)..=params.quality as usize];
                    search.refine(&texels, inside, fitted, rounds)
                };
                prefetcher.half(simd).fetch_all();
                let mut better = [[0; 8]; MAX_LANES];
                store::<S>(&[bits], better.as_flattened_mut());
                for (&number, better) in group.iter().zip(better) {
                    stored[at(number)] = better;
                }
            }
        }
    }
}

/// The rows of these blocks, and for each lane a bit for each texel that is inside the image.
#[inline(always)]
fn gather<'a, 'r: 'a, S: Simd>(
    simd: S,
    run: &Run<'r>,
    numbers: &[u16],
    strip: &'a mut Strip,
) -> (Short<S>, [&'a [u8]; 4]) {
    let (lanes, mut inside) = (Short::<S>::LEN, short(simd, -1));
    let (mut place, mut previous) = (run.place(numbers[0].into()), numbers[0]);
    let in_a_row = usize::from(numbers[numbers.len() - 1] - previous) == lanes - 1;
    if in_a_row
        && numbers.len() == lanes
        && let Some(rows) = run.image.whole_blocks::<4>(place, lanes)
    {
        return (inside, rows);
    }
    let across = run.image.width() as usize / 4;
    let mut rows = run.image.whole_blocks::<4>((0, place.1), across);
    for (slot, &number) in numbers.iter().enumerate() {
        place.0 += u32::from(number - std::mem::replace(&mut previous, number));
        if 4 * place.0 >= run.image.width() {
            place = run.place(number.into());
            rows = run.image.whole_blocks::<4>((0, place.1), across);
        }
        if let Some(rows) = rows.filter(|_| (place.0 as usize) < across) {
            strip.copy(slot, rows, place.0 as usize);
            continue;
        }
        let mask = strip.put(slot, &run.image, place);
        if mask != u16::MAX {
            inside[lane_of::<S>(slot)] = mask as i16;
        }
    }
    (inside, strip.rows())
}
