// A pass over the lists of some modes, with one invocation for each job. A trial only ranks its
// candidate, and a finish stores it.
//
// A workgroup has one mode at a time, so it never diverges. The modes of a pass differ only in
// numbers, which keeps the shaders few.

#import bc7/board
#import bc7/fit
#import bc7/mode
#import bc7/modes
#import bc7/pack
#import io/tile
#import texels
#import {SOURCE}

// The first mode of this pass, and the one after its last.
#const MODE_RANGE: vec2<u32>

fn do_job(job: u32, number: u32, effort: Effort, is_trial: bool) {
    let block = job >> CANDIDATE_BITS;
    let mode = load_mode(number);
#if TWO_PLANES
    let encoded = encode_planes(load_texels(load_block(block)), job & 63u, mode, effort);
#else
    let encoded = encode_subsets(load_texels(load_block(block)), job & 63u, mode, effort);
#endif
    let key = make_key(encoded.error, job & CANDIDATE);
    // A stage has at most one finish for a block, so nothing else writes the same place.
    if is_trial {
        rank(block, key);
    } else if key < atomicMin(&board[stored_at(block)], key) {
        let bits = pack(number, mode, encoded.fields);
        store_sub_block(block, 0u, bits.xy);
        store_sub_block(block, 1u, bits.zw);
    }
}

// Shader only.

// The lists are cut into chunks of 64 jobs, which the workgroups take in turn.
@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    // The bytes are the stage, the effort's groups and starts, and 0 for trials, 1 for finishes or
    // 2 for finishes with a polish.
    let stage = split_bytes(atomicLoad(&board[0]));
    let effort = Effort(stage.y, stage.z, stage.w == 2u);
    var chunk = group.x;
    for (var number = MODE_RANGE.x; number < MODE_RANGE.y; number++) {
        let jobs = atomicLoad(&board[length_at(stage.x, number)]);
        let chunks = (jobs + 63u) / 64u;
        for (; chunk < chunks; chunk += (block_count() + 63u) / 64u) {
            if 64u * chunk + lane < jobs {
                do_job(atomicLoad(&board[entry_at(number, 64u * chunk + lane)]), number, effort, stage.w == 0u);
            }
        }
        chunk -= chunks;
    }
}
