//! A pass over one mode's list of jobs. A trial only ranks its candidate, and a finish stores it.

use fearless_simd::prelude::*;

use super::mode::{Task, encode_planes, encode_subsets};
use super::pack::{Fields, pack};
use super::scratch::{CANDIDATE, CANDIDATE_BITS, Scratch, make_key, rank};
use crate::cpu::lanes::{Int, stage};
use crate::cpu::lines::lists::into_lanes;
use crate::cpu::lines::load::load_planes;
use crate::cpu::pairs::{Plane, spread};

/// Does one job in each lane. Without `fields` to fill, it is a trial.
#[inline(always)]
fn do_job<S: Simd>(
    scratch: &Scratch,
    jobs: Int<S>,
    task: &Task,
    mut fields: Option<&mut Fields<S>>,
) -> S::u32s {
    let (simd, blocks, variant) = (jobs.token(), jobs >> CANDIDATE_BITS, jobs & 63);
    if let Some(fields) = &mut fields {
        fields.variant = variant;
    }
    let (texels, padded) = (&scratch.batch.texels, find_inside::<S>(scratch, blocks));
    let inside = padded.as_ref();
    let error = if task.mode.rotation_bits > 0 {
        stage!(simd, {
            let planes = load_planes::<S>(texels, blocks, Some(variant & 3));
            encode_planes::<S>(&planes, inside, variant, task, fields)
        })
    } else {
        let planes = &load_planes::<S>(texels, blocks, None);
        match (task.mode.alpha_bits, task.mode.subsets) {
            (0, _) => {
                stage!(simd, encode_subsets::<S, 3, true>(planes, inside, variant, task, fields))
            }
            (_, 1) => {
                stage!(simd, encode_subsets::<S, 4, false>(planes, inside, variant, task, fields))
            }
            _ => stage!(simd, encode_subsets::<S, 4, true>(planes, inside, variant, task, fields)),
        }
    };
    make_key::<S>(error, jobs & CANDIDATE as i32)
}

// CPU only.

/// All ones for the texels inside the image, or `None` if no lane has any others.
#[inline(always)]
fn find_inside<S: Simd>(scratch: &Scratch, blocks: Int<S>) -> Option<Plane<S>> {
    if scratch.batch.padded.is_empty() {
        return None;
    }
    let padding = Int::<S>::from_fn(blocks.token(), |lane| {
        scratch.batch.padded.get(blocks[lane] as usize).map_or(0, |&bits| bits.into())
    });
    if padding.simd_eq(0).all_true() { None } else { Some(spread::<S>(!padding)) }
}

/// Does all jobs of a mode. They are finishes if there is an `output`, and trials otherwise.
#[inline(always)]
pub(super) fn do_jobs<S: Simd>(
    simd: S,
    scratch: &mut Scratch,
    mode: usize,
    task: &Task,
    mut output: Option<&mut [[u8; 16]]>,
) {
    let mut list = std::mem::take(&mut scratch.jobs[mode]);
    let mut fields = Fields::new(simd);
    for jobs in list.chunks(Int::<S>::LEN) {
        let keys =
            do_job(scratch, into_lanes(simd, jobs), task, output.is_some().then_some(&mut fields));
        let blocks = jobs.iter().map(|job| (job >> CANDIDATE_BITS) as usize).enumerate();
        let Some(output) = &mut output else {
            blocks.for_each(|(lane, block)| rank(&mut scratch.leaders[block], keys[lane]));
            continue;
        };
        let words = match mode {
            0 => pack::<S, 0>(&fields),
            1 => pack::<S, 1>(&fields),
            2 => pack::<S, 2>(&fields),
            3 => pack::<S, 3>(&fields),
            4 => pack::<S, 4>(&fields),
            5 => pack::<S, 5>(&fields),
            6 => pack::<S, 6>(&fields),
            _ => pack::<S, 7>(&fields),
        };
        for (lane, block) in blocks {
            if keys[lane] < scratch.stored[block] {
                scratch.stored[block] = keys[lane];
                let bytes = words.map(|word| word[lane].to_le_bytes());
                output[scratch.batch.places[block] as usize].copy_from_slice(bytes.as_flattened());
            }
        }
    }
    list.clear();
    scratch.jobs[mode] = list;
}
