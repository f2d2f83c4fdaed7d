//! Finds and surveys the layouts of a batch, kind by kind. Each stage lists the blocks that are
//! worth its work, so that no lane idles.

use fearless_simd::prelude::*;

use super::arithmetic::{NO_KEY, is_within, key_error};
use super::batch::{Batch, Layout};
use super::block::{Block, NO_CHANNEL};
use super::split::{CHOICE, find_channels, find_patterns, load_pattern};
use super::survey::survey;
use super::workspace::Workspace;
use crate::cpu::lanes::{Int, int, stage};
use crate::format::astc::candidate::DUAL;
use crate::format::astc::effort::MAX_LEADERS;
use crate::format::astc::plan::Plan;

/// A block, and one of its slots.
type Entry = (usize, usize);

#[inline(always)]
pub(super) fn survey_layouts<S: Simd>(plan: &Plan, batch: &mut Batch, space: &mut Workspace<S>) {
    let (blocks, slots) = (batch.places.len(), plan.slots.len());
    batch.layouts.resize(blocks * slots, Layout::default());
    for (keys, len) in [(&mut batch.keys, blocks * plan.keys()), (&mut batch.least, blocks)] {
        keys.clear();
        keys.resize(len, NO_KEY);
    }
    for (kind, search) in plan.effort.searches.iter().enumerate().filter(|it| it.1.layouts > 0) {
        let mut list: Vec<Entry> = (0..blocks).map(|block| (block, 0)).collect();
        if kind > 0 {
            let floor = (search.floor as usize * space.block.count) as f32 / 16.0;
            keep(&mut list, |(block, _)| key_error(batch.least[block]) > floor);
            list = choose_layouts(plan, kind, &list, batch, space);
            keep(&mut list, |(block, slot)| {
                is_within(
                    batch.layouts[block * slots + slot].choice,
                    batch.least[block],
                    search.margin,
                )
            });
        }
        for entries in list.chunks(Int::<S>::LEN) {
            survey_entries(plan, kind, entries, batch, space);
        }
    }
}

/// Gives the slots of one kind the keys of their layouts, and lists them.
#[inline(always)]
fn choose_layouts<S: Simd>(
    plan: &Plan,
    kind: usize,
    list: &[Entry],
    batch: &mut Batch,
    space: &mut Workspace<S>,
) -> Vec<Entry> {
    let (simd, first, count) = (
        space.block.dual.token(),
        plan.effort.first_slot(kind),
        plan.effort.searches[kind].layouts,
    );
    let mut chosen = Vec::with_capacity(list.len() * count);
    for entries in list.chunks(Int::<S>::LEN) {
        let has_alpha = load(plan, kind, entries, batch, &mut space.block);
        let mut leaders = [int(simd, NO_KEY); MAX_LEADERS];
        let leaders = &mut leaders[..count];
        if kind == DUAL {
            stage!(simd, find_channels(&space.block, has_alpha, leaders));
        } else {
            let buffers = (&mut space.buffers.decoded[..], &mut *space.buffers.ideals);
            stage!(simd, find_patterns(&mut space.block, plan, has_alpha, buffers, leaders));
        }
        for (lane, &(block, _)) in entries.iter().enumerate() {
            for (slot, keys) in (first..).zip(&*leaders) {
                batch.layouts[block * plan.slots.len() + slot].choice = keys[lane];
                chosen.push((block, slot));
            }
        }
    }
    chosen
}

#[inline(always)]
fn survey_entries<S: Simd>(
    plan: &Plan,
    kind: usize,
    entries: &[Entry],
    batch: &mut Batch,
    space: &mut Workspace<S>,
) {
    let (simd, proposals) = (space.block.dual.token(), plan.effort.proposals);
    let has_alpha = load(plan, kind, entries, batch, &mut space.block);
    let at = |(block, slot): Entry| block * plan.slots.len() + slot;
    let choice = |lane: usize| batch.layouts[at(entries[lane.min(entries.len() - 1)])].choice;
    let choices = Int::<S>::from_fn(simd, choice) & CHOICE;
    space.block.dual = if kind == DUAL { choices } else { int(simd, NO_CHANNEL) };
    if kind > DUAL {
        load_pattern(&mut space.block, plan.tables.patterns(kind), choices);
    }
    let (buffers, found) = (&mut *space.buffers.texel_weights, &mut space.surveyed);
    stage!(simd, survey((&space.block, buffers), (plan, kind, has_alpha), found));
    for (lane, &entry) in entries.iter().enumerate() {
        let layout = &mut batch.layouts[at(entry)];
        (layout.choice, layout.modes) = (choices[lane], found.modes[lane]);
        for (to, from) in layout.ends.iter_mut().zip(&found.ends[..kind.max(1)]) {
            *to = [from[0][lane], from[1][lane]];
        }
        for (to, from) in
            batch.keys[at(entry) * proposals..].iter_mut().zip(&found.proposals[..proposals])
        {
            *to = from[lane];
        }
        batch.least[entry.0] = batch.least[entry.0].min(found.proposals[0][lane]);
    }
}

/// Loads the blocks of some entries, and returns whether any has alpha.
#[inline(always)]
fn load<S: Simd>(
    plan: &Plan,
    kind: usize,
    entries: &[Entry],
    batch: &Batch,
    block: &mut Block<S>,
) -> bool {
    let numbers = std::array::from_fn(|lane| entries[lane.min(entries.len() - 1)].0 as u32);
    stage!(block.dual.token(), {
        block.load(&batch.texels, &numbers);
        block.weigh(plan.roots);
    });
    (block.parts, block.planes) = (kind.max(1), 1 + usize::from(kind == DUAL));
    entries.iter().fold(false, |any, it| any | batch.has_alpha[it.0])
}

/// Keeps the entries that pass a test, with no branch on it.
#[inline(always)]
fn keep(list: &mut Vec<Entry>, test: impl Fn(Entry) -> bool) {
    let mut kept = 0;
    for i in 0..list.len() {
        list[kept] = list[i];
        kept += usize::from(test(list[i]));
    }
    list.truncate(kept);
}
