// The partition search, with one invocation for each listed block. It proposes each mode's best
// partitions.

#import bc7/scratch
#import lines/metric
#import lines/partitions
#import texels
#import {SOURCE}

#const STAGE: u32
// Which of the searches this is. src/format/bc7/rounds.rs explains the rest.
#const SEARCH: u32
#const SEARCH_MODES: vec2<u32>
#const PROPOSALS: vec2<u32>
#const HAS_TRIALS: bool
// src/format/bc7/costs.rs explains these. The last is for all channels, with their weights.
#const SUBSET_INDICES: vec2<f32>
#const SUBSET_ENDPOINTS: i32

fn split(block: u32) {
    let t = load_texels(load_block(block));
    let rounding = SUBSET_ENDPOINTS + select(opaque_error(t.a, find_inside(0xffffu)), 0, HAS_ALPHA);
    let normalized = normalize_texels(t);
    let scores = score_partitions(normalized.texels, SUBSET_INDICES);
    let own = atomicLoad(&scratch[stored_at(block)]) & CANDIDATE;
    for (var i = 0u; i < PROPOSALS.x + PROPOSALS.y; i++) {
        let is_fine = i < PROPOSALS.x;
        let score = select(scores.coarse, scores.fine, is_fine)[select(i - PROPOSALS.x, i, is_fine)];
        let candidate = u32(score & 63) | (select(SEARCH_MODES.y, SEARCH_MODES.x, is_fine) << 6u);
        if !HAS_TRIALS {
            let error = scored_error(score, normalized.unit) + rounding;
            atomicMin(&scratch[leader_at(block, 0u)], make_key(error, candidate));
        } else if candidate != own {
            add_job(STAGE, block, candidate);
        }
    }
}

// Shader only.

// An atomic load costs as much as a write on some APIs, so only one invocation reads this.
var<workgroup> list_length: u32;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if lane == 0u {
        list_length = atomicLoad(&scratch[length_at(STAGE, FIRST_SPLIT_LIST + SEARCH)]);
    }
    workgroupBarrier();
    // A list has no more chunks of 64 blocks than the pass has workgroups.
    let own = own_chunks(group.x, 64u, (list_length + 63u) / 64u);
    let place = 64u * own.x + lane;
    if place < min(64u * own.y, list_length) {
        split(atomicLoad(&scratch[entry_at(FIRST_SPLIT_LIST + SEARCH, place)]));
    }
}
