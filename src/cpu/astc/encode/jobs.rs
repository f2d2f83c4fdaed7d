//! Runs a fit in each lane, and stores what comes of it. The lanes share a weight grid and their
//! number of planes, and may differ in all else.

use fearless_simd::prelude::*;

use super::arithmetic::{CANDIDATE, coarse, make_key};
use super::batch::Batch;
use super::block::{Block, NO_CHANNEL, split_color};
use super::endpoints::Coding;
use super::fit::{Buffers, Fitted, Job, fit};
use super::pack::{Fields, Sequence, pack};
use super::weights::Steps;
use crate::cpu::lanes::{Float, Int, each, float, int, stage};
use crate::cpu::pairs::MAX_BLOCKS;
use crate::format::astc::candidate::{CODING_SHIFT, DUAL, GRID_SHIFT, SHARED, coding_size};
use crate::format::astc::effort::Fitting;
use crate::format::astc::ise::Range;
use crate::format::astc::patterns::LABEL_WORDS;
use crate::format::astc::plan::Plan;
use crate::format::astc::quantizers::{QUANTIZERS, Quantizers};

/// A candidate of a block, spelt out.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    block: u16,
    /// Its number among the block's keys, and its rank among the finalists.
    number: u8,
    rank: u8,
    /// Where the batch has its layout.
    layout: u16,
    /// Four bits for the endpoint mode of each partition.
    pub modes: u16,
    pub grid: u8,
    pub kind: u8,
    coding: u8,
    pub range: Range,
    endpoint_range: Range,
}

#[inline(always)]
pub(super) fn read_candidate(
    plan: &Plan,
    batch: &Batch,
    block: usize,
    number: usize,
    rank: u8,
) -> Candidate {
    let (key, slot) =
        (batch.keys[block * plan.keys() + number], number >> plan.effort.proposals.ilog2());
    let (grid, range, coding) = (
        (key >> GRID_SHIFT & 127) as usize,
        Range(key as u8 & 15),
        (key >> CODING_SHIFT & 63) as u32,
    );
    let (layout, kind) = (block * plan.slots.len() + slot, plan.slots[slot]);
    let (parts, bits) = (
        kind.max(1) as u32,
        plan.tables.grids[grid].bits[usize::from(range.0)][usize::from(kind == DUAL)],
    );
    let endpoint_range =
        Range(plan.tables.endpoint_ranges[kind][coding_size(coding, parts)][usize::from(bits)]);
    let mut modes = (coding & 15) * (0x1111 >> (16 - 4 * parts));
    if coding < SHARED {
        modes = 0;
        for part in 0..parts {
            let class = coding / 16 + (coding >> part & 1);
            let within = batch.layouts[layout].modes as u32 >> (8 * part + 2 * class) & 3;
            modes |= (4 * class + within) << (4 * part);
        }
    }
    // The finest range gains nothing from offsets.
    if endpoint_range == Range::FINEST {
        modes &= 0xeeee;
    }
    Candidate {
        block: block as u16,
        number: number as u8,
        rank,
        layout: layout as u16,
        modes: modes as u16,
        grid: grid as u8,
        kind: kind as u8,
        coding: coding as u8,
        range,
        endpoint_range,
    }
}

#[inline(always)]
fn load_job<'a, S: Simd>(
    plan: &'a Plan,
    batch: &Batch,
    candidates: &[Candidate],
    block: &mut Block<S>,
) -> Job<'a, S> {
    let (simd, quantizers) = (block.dual.token(), &*QUANTIZERS);
    let lanes: [_; MAX_BLOCKS] = std::array::from_fn(|lane| {
        &candidates[lane.min(Int::<S>::LEN - 1).min(candidates.len() - 1)]
    });
    let layouts = lanes.map(|it| &batch.layouts[usize::from(it.layout)]);
    // The candidates are in order of their partitions.
    let kind = usize::from(lanes[MAX_BLOCKS - 1].kind);
    (block.parts, block.planes) = (kind.max(1), 1 + usize::from(kind == DUAL));
    block.dual = if kind == DUAL {
        Int::<S>::from_fn(simd, |lane| layouts[lane].choice)
    } else {
        int(simd, NO_CHANNEL)
    };
    block.load(&batch.texels, &lanes.map(|it| it.block.into()));
    if block.parts > 1 {
        block.load_labels(&std::array::from_fn(|lane| match usize::from(lanes[lane].kind) {
            0 => &[0; LABEL_WORDS],
            parts => &plan.tables.patterns(parts).labels[layouts[lane].choice as usize],
        }));
    }
    let mut ends = [[[float(simd, 0.0); 4]; 2]; 4];
    for (part, ends) in ends[..block.parts].iter_mut().enumerate() {
        *ends = each!(end in 2 => split_color::<S>(Int::<S>::from_fn(simd, |lane| {
            let is_used = part < usize::from(lanes[lane].kind).max(1);
            if is_used { layouts[lane].ends[part][end] } else { 0 }
        })));
    }
    let steps = lanes.map(|it| &quantizers.weights[usize::from(it.range.0)]);
    let count = Float::<S>::from_fn(simd, |lane| steps[lane].count);
    let modes = Int::<S>::from_fn(simd, |lane| lanes[lane].modes.into());
    Job {
        grid: &plan.tables.grids[usize::from(lanes[0].grid)],
        steps: Steps {
            step: Float::<S>::from_fn(simd, |lane| steps[lane].step),
            rate: Float::<S>::from_fn(simd, |lane| steps[lane].rate),
            lead: Float::<S>::from_fn(simd, |lane| steps[lane].lead),
            last: (count * 0.5).floor(),
            count,
        },
        coding: Coding {
            mode: modes,
            range: Int::<S>::from_fn(simd, |lane| lanes[lane].endpoint_range.0.into()),
            step: Float::<S>::from_fn(simd, |lane| {
                quantizers.endpoint_steps[usize::from(lanes[lane].endpoint_range.0)]
            }),
            nearest: &quantizers.nearest,
            metric: each!(c in 4 => float(simd, plan.metric[c])),
        },
        modes,
        ends,
    }
}

/// A trial has no output, and replaces its candidate's key. A finish is packed if it is the best
/// yet.
#[inline(always)]
pub(super) fn do_job<S: Simd>(
    (plan, fitting): (&Plan, Fitting),
    batch: &mut Batch,
    candidates: &[Candidate],
    (block, buffers, fitted): (&mut Block<S>, &mut Buffers<S>, &mut Fitted<S>),
    output: Option<&mut [[u8; 16]]>,
) {
    let simd = block.dual.token();
    let mut job = stage!(simd, load_job(plan, batch, candidates, block));
    stage!(simd, fit((block, buffers), (plan, fitting, output.is_some()), &mut job, fitted));
    let Some(output) = output else {
        let keys = make_key::<S>(coarse::<S>(fitted.error + 2), int(simd, 0));
        for (it, &key) in candidates.iter().zip(keys.as_slice()) {
            let own = &mut batch.keys[usize::from(it.block) * plan.keys() + usize::from(it.number)];
            *own = key | *own & CANDIDATE;
        }
        return;
    };
    let quantizers = &*QUANTIZERS;
    for (lane, it) in candidates.iter().enumerate() {
        let block = usize::from(it.block);
        if (fitted.error[lane], it.rank) < batch.stored[block] {
            batch.stored[block] = (fitted.error[lane], it.rank);
            output[batch.places[block] as usize] =
                pack_lane((plan, quantizers), batch, it, fitted, lane);
        }
    }
}

// CPU only.

#[inline(always)]
fn pack_lane<S: Simd>(
    (plan, quantizers): (&Plan, &Quantizers),
    batch: &Batch,
    it: &Candidate,
    fitted: &Fitted<S>,
    lane: usize,
) -> [u8; 16] {
    let (kind, choice) =
        (usize::from(it.kind), batch.layouts[usize::from(it.layout)].choice as usize);
    let (grid, range, is_dual) =
        (&plan.tables.grids[usize::from(it.grid)], usize::from(it.range.0), kind == DUAL);
    let mut fields = Fields {
        mode_bits: plan.tables.mode_bits[usize::from(it.grid)][range][usize::from(is_dual)].into(),
        parts: kind.max(1) as u32,
        choice: if kind > DUAL {
            plan.tables.patterns(kind).seeds[choice].into()
        } else {
            choice as u32
        },
        is_dual,
        endpoint_modes: it.modes.into(),
        coding: it.coding.into(),
        endpoints: Sequence { levels: [0; 72], count: 0, range: it.endpoint_range },
        weights: Sequence {
            levels: [0; 72],
            count: grid.weights.len() << usize::from(is_dual),
            range: it.range,
        },
        weight_bits: grid.bits[range][usize::from(is_dual)].into(),
    };
    for (part, stored) in fitted.stored[..kind.max(1)].iter().enumerate() {
        let [first, second] = each!(i in 2 => stored[i][lane].to_le_bytes());
        let pairs = u64::from_le_bytes(bytemuck::cast(each!(c in 4 => [first[c], second[c]])));
        let count = usize::from(it.modes >> (4 * part + 2) & 3) * 2 + 2;
        let pairs = pairs & u64::MAX >> (64 - 8 * count);
        fields.endpoints.levels[fields.endpoints.count..][..8]
            .copy_from_slice(&pairs.to_le_bytes());
        fields.endpoints.count += count;
    }
    let words = &fitted.weights[..fields.weights.count.div_ceil(4)];
    for (to, from) in fields.weights.levels.as_chunks_mut().0.iter_mut().zip(words) {
        *to = from[lane].to_le_bytes();
    }
    pack(&fields, quantizers)
}
