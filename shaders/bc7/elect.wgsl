// The pass that chooses which candidates are finished, with one invocation for each block.

#import bc7/board
#import io/tile

// The stage that this pass begins, and its description for jobs.wgsl.
#const STAGE: u32
#const STAGE_WORD: u32
// Which of the leaders is elected, and the round's margin.
#const PLACE: u32
#const MARGIN: u32

// Lists a block's leader, if its error is below `MARGIN` 16ths of the stored one.
fn elect(block: u32) {
    let key = atomicLoad(&board[leader_at(block, PLACE)]);
    let stored = atomicLoad(&board[stored_at(block)]);
    if key == NO_KEY || (key >> CANDIDATE_BITS) * 16u >= (stored >> CANDIDATE_BITS) * MARGIN {
        return;
    }
    // With one mode at a time, a wave can make one atomic addition for all of its invocations.
    for (var mode = 0u; mode < 8u; mode++) {
        if ((key >> 6u) & 7u) == mode {
            add_job(STAGE, block, (mode << 6u) | (key & 63u));
        }
    }
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x == 0u {
        atomicStore(&board[0], STAGE_WORD);
    }
    if id.x < block_count() {
        elect(id.x);
    }
}
