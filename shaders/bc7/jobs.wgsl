// A pass over the lists of some modes, with one invocation for each job. A trial only ranks its
// candidate, and a finish stores it.
//
// A workgroup has one mode at a time, so it never diverges. The modes of a pass differ only in
// values that are read from a table, so they share one shader.

#import bc7/mode
#import bc7/modes
#import bc7/pack
#import bc7/scratch
#import lines/fit
#import lines/metric
#import texels
#import {SOURCE}

// The first mode of this pass, and the one after its last.
#const MODE_RANGE: vec2<u32>
// The pass has a workgroup for each this many blocks.
#const GROUP_BLOCKS: u32

fn do_job(job: u32, number: u32, effort: Effort, is_trial: bool) {
    let block = job >> CANDIDATE_BITS;
    let mode = load_mode(number);
    let loaded = load_block(block);
#if TWO_PLANES
    let encoded = encode_planes(load_texels(loaded), find_inside(loaded.inside), job & 63u, mode, effort);
#else
    let encoded = encode_subsets(load_texels(loaded), find_inside(loaded.inside), job & 63u, mode, effort);
#endif
    let key = make_key(encoded.error, job & CANDIDATE);
    // A stage has at most one finish for a block, so nothing else writes the same place.
    if is_trial {
        rank(block, key);
    } else if key < atomicMin(&scratch[stored_at(block)], key) {
        let bits = pack(number, mode, encoded.fields);
        store_sub_block(block, 0u, bits.xy);
        store_sub_block(block, 1u, bits.zw);
    }
}

// Shader only.

// What the workgroup has read of the scratch buffer's header. An atomic load costs as much as a
// write on some APIs, so only one invocation does it.
var<workgroup> stage_word: u32;
var<workgroup> list_lengths: vec4<u32>;

// The lists are cut into chunks of 64 jobs, which the workgroups share.
@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if lane == 0u {
        stage_word = atomicLoad(&scratch[0]);
        let at = length_at(stage_word & 255u, MODE_RANGE.x);
        let near = vec2(atomicLoad(&scratch[at]), atomicLoad(&scratch[at + 1u]));
        let lengths = vec4(near, atomicLoad(&scratch[at + 2u]), atomicLoad(&scratch[at + 3u]));
        list_lengths = select(vec4(0u), lengths, MODE_RANGE.x + vec4(0u, 1u, 2u, 3u) < MODE_RANGE.yyyy);
    }
    workgroupBarrier();
    // The bytes are the stage, the effort's groups and starts, and 0 for trials, 1 for finishes or
    // 2 for finishes with a polish.
    let stage = split_bytes(stage_word);
    let effort = Effort(stage.y, stage.z, stage.w == 2u);
    let lengths = list_lengths;
    let chunks = (lengths + 63u) / 64u;
    let firsts = vec4(0u, chunks.x, chunks.x + chunks.y, chunks.x + chunks.y + chunks.z);
    let own = own_chunks(group.x, GROUP_BLOCKS, firsts.w + chunks.w);
    if own.x == own.y {
        return;
    }
    var chunk = own.x;
    loop {
        let list = u32(chunk >= firsts.y) + u32(chunk >= firsts.z) + u32(chunk >= firsts.w);
        let place = 64u * (chunk - firsts[list]) + lane;
        if place < lengths[list] {
            let number = MODE_RANGE.x + list;
            do_job(atomicLoad(&scratch[entry_at(number, place)]), number, effort, stage.w == 0u);
        }
        continuing {
            chunk++;
            break if chunk == own.y;
        }
    }
}
