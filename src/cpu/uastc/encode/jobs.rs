//! Fits the candidates of the shortlists. A trial only ranks its candidate, and a finish stores it.

use fearless_simd::prelude::*;

use super::keys::{CANDIDATE, CANDIDATE_BITS, NO_KEY, Plan, Scratch, enter, make_key};
use super::mode::{Fitted, encode_mode};
use crate::cpu::lanes::{Int, Short, each, short, stage};
use crate::cpu::lines::lists::into_lanes;
use crate::cpu::lines::load::Rows;
use crate::cpu::pairs::{dot, pair};
use crate::cpu::uastc::fields::Fields;
use crate::cpu::uastc::pack::pack;
use crate::format::bc7::effort::Effort;
use crate::format::uastc::costs::COSTS;
use crate::format::uastc::modes::MODES;
use crate::format::uastc::search::SHORTLIST;

/// Does one job of a mode in each lane, and returns their keys.
#[inline(always)]
fn do_job<S: Simd>(
    texels: &[Rows],
    jobs: Int<S>,
    (number, mut effort, plan): (usize, Effort, &Plan),
    out: &mut Fitted<S>,
) -> S::u32s {
    // Most starts leave no room for a single step.
    if MODES[number].weight_bits == 1 {
        effort = Effort { polishes: effort.polishes, ..Effort::TRIAL };
    }
    let blocks = (texels, jobs >> CANDIDATE_BITS);
    let error = encode_mode::<S>(blocks, (&MODES[number], jobs & 31), (effort, plan), out);
    make_key::<S>(error + COSTS.surcharges[number] * plan.metric.total(3), jobs & CANDIDATE as i32)
}

/// Whether a key's error is at most so many 16ths of another's. One of 0 counts as 1.
#[inline(always)]
fn is_within(key: u32, sixteenths: u32, other: u32) -> bool {
    key != NO_KEY && 16 * (key >> CANDIDATE_BITS) <= (other >> CANDIDATE_BITS).max(1) * sixteenths
}

// CPU only.

/// Tries the promising candidates of each shortlist, and stores the best one in the output.
#[inline(always)]
pub(super) fn fit_shortlists<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    plan: &Plan,
    output: &mut [[u8; 16]],
) {
    let search = plan.search;
    if search.shortlist > 1 {
        for (block, list) in (0_u32..).zip(scratch.shortlists.iter_mut()) {
            let count = list.iter().filter(|&&key| is_within(key, search.reach, list[0])).count();
            list[..count]
                .iter()
                .filter(|_| count > 1)
                .for_each(|&key| add_job(&mut scratch.jobs, block, key));
            // A lone candidate needs no trial.
            let first = if count > 1 { NO_KEY } else { list[0] };
            *list = [NO_KEY; SHORTLIST];
            list[0] = first;
        }
        do_all_jobs(simd, scratch, (Effort::TRIAL, plan), None);
    }
    scratch.stored.clear();
    scratch.stored.resize(scratch.shortlists.len(), NO_KEY);
    for (place, &effort) in search.finishes.iter().enumerate() {
        for (block, (list, &stored)) in (0..).zip(scratch.shortlists.iter().zip(&scratch.stored)) {
            if is_within(list[place], search.margin, stored) {
                add_job(&mut scratch.jobs, block, list[place]);
            }
        }
        do_all_jobs(simd, scratch, (effort, plan), Some(output));
    }
}

#[inline(always)]
fn add_job(jobs: &mut [Vec<u32>; MODES.len()], block: u32, key: u32) {
    jobs[(key >> 5 & 31) as usize].push(block << CANDIDATE_BITS | key & CANDIDATE);
}

#[inline(never)]
fn do_all_jobs<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    (effort, plan): (Effort, &Plan),
    mut output: Option<&mut [[u8; 16]]>,
) {
    for number in 0..MODES.len() {
        stage!(simd, do_jobs(simd, scratch, (number, effort, plan), output.as_deref_mut()));
    }
}

/// Does all jobs of a mode. They are finishes if there is an `output`, and trials otherwise.
#[inline(always)]
fn do_jobs<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    task @ (mode, _, plan): (usize, Effort, &Plan),
    mut output: Option<&mut [[u8; 16]]>,
) {
    let mut fitted = Fitted::<S> { ends: [[short(simd, 255); 4]; 3], indices: [short(simd, 0); 8] };
    for jobs in scratch.jobs[mode].chunks(Int::<S>::LEN) {
        let keys = do_job::<S>(&scratch.batch.texels, into_lanes(simd, jobs), task, &mut fitted);
        let blocks = jobs.iter().map(|job| (job >> CANDIDATE_BITS) as usize).enumerate();
        let Some(output) = &mut output else {
            let leaders = plan.search.finishes.len();
            blocks.for_each(|(lane, block)| {
                enter(&mut scratch.shortlists[block][..leaders], keys[lane])
            });
            continue;
        };
        let (ends, rows) = into_words(&fitted);
        for (lane, block) in blocks {
            if keys[lane] < scratch.stored[block] {
                scratch.stored[block] = keys[lane];
                let fields = Fields {
                    mode,
                    variant: jobs[lane] as usize & 31,
                    ends: each!(end in 2 => each!(subset in 4 => ends[subset % 3][end][lane].to_le_bytes())),
                    indices: bytemuck::cast(each!(y in 4 => rows[y][lane])),
                };
                output[scratch.batch.places[block] as usize] = pack(&fields).to_le_bytes();
            }
        }
    }
    scratch.jobs[mode].clear();
}

/// Each subset's two endpoints, and each row of indices, as four bytes.
#[inline(always)]
fn into_words<S: Simd>(fitted: &Fitted<S>) -> ([[Int<S>; 2]; 3], [Int<S>; 4]) {
    let bytes = pair(fitted.indices[0].token(), 1, 256);
    let rows = each!(y in 4 => dot::<S>(fitted.indices[2 * y], bytes) | dot::<S>(fitted.indices[2 * y + 1], bytes) << 16);
    let ends = each!(subset in 3 => {
        let [r, g, b, a]: [Short<S>; 4] = fitted.ends[subset];
        let (low, high): (Int<S>, Int<S>) = ((r | g << 8).bitcast(), (b | a << 8).bitcast());
        [low & 0xffff | high << 16, low >> 16 & 0xffff | high & !0xffff]
    });
    (ends, rows)
}
