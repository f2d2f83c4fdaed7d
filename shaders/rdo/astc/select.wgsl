// Goes through a chunk in order, and gives each block the candidate of least error plus price times
// bits. It is a pass with one workgroup for each chunk.
//
// Each invocation takes one move with the finalist of one column, and the least cost wins. A
// finalist's cost counts as no less than a floor that comes from the screen's estimate, so that the
// CPU can skip most and get the same result.
//
// The pass takes the next 32 blocks, and the host repeats it until the longest chunk is done. A
// whole chunk would be too many iterations for lavapipe and llvmpipe, which silently end an
// invocation's loops after about 65,000. Within a pass, invocations talk through workgroup memory.

#import astc/decode/block
#import astc/decode/header
#import rdo/astc/reindex
#import rdo/astc/scratch
#import rdo/astc/target
#import {SOURCE}

// src/format/rdo/ explains these.
#const COLUMNS: u32
#const COPY_BITS: i32
#const REINDEX_BITS: i32
#const STAY_BITS: i32
// The blocks that one pass takes, which are as many as its invocations.
#const STEPS: u32

// A candidate's key is its cost, with the number of its invocation in these bits.
const CHOICE_BITS: i32 = 31;
const NO_CHOICE: i32 = 0x7fffffff;

// For each block of the pass, the least key so far, and the bits that it ends up with.
var<workgroup> best_keys: array<atomic<i32>, STEPS>;
var<workgroup> chosen_bits: array<vec4<u32>, STEPS>;

struct Candidate {
    key: i32,
    bits: vec4<u32>,
}

// How many blocks back the finalist of a column is.
fn distance_of(key: i32, column: u32) -> u32 {
    return COLUMNS * (u32(key & ROW_BITS) + 1u) - column;
}

// The least error that a finalist is charged. `own` is the block's error before RDO.
fn find_floor(is_copy: bool, key: i32, own: i32) -> i32 {
    let estimate = min(key & ~ROW_BITS, FORBIDDEN / 4);
    return select(own + estimate / 4, max(own, 4 * estimate), is_copy);
}

// The estimated bits of a move with an earlier block, or 0 if that does not allow it.
fn count_bits(is_copy: bool, earlier: Header, back: u32) -> i32 {
    let bits = select(REINDEX_BITS + i32((earlier.weight_bits + 7u) & ~7u), COPY_BITS, is_copy);
    let is_allowed = is_copy || (earlier.is_legal && earlier.partitions == 1u);
    return select(0, bits + i32(firstLeadingBit(back)), is_allowed);
}

// Returns one invocation's candidate for a block, if that costs less than to leave the block as it
// is. The pass began at block `start`.
fn select_block(lane: u32, start: u32, number: u32) -> Candidate {
    let original = scratch[number].original;
    if original != number {
        return Candidate(i32(lane) - CHOICE_BITS - 1, final_bits(start, original));
    }
    let key = scratch[number].keys[lane % COLUMNS];
    if key == NO_ENTRY {
        return Candidate(NO_CHOICE, vec4(0u));
    }
    let is_copy = lane < COLUMNS;
    let back = distance_of(key, lane % COLUMNS);
    var bits = final_bits(start, number - back);
    let header = read_header(bits);
    let count = count_bits(is_copy, header, back);
    let rate = scratch[number].price * count;
    let bound = ((find_floor(is_copy, key, scratch[number].own) + rate) & ~CHOICE_BITS) | i32(lane);
    let kept = kept_key(number);
    if count == 0 || bound >= kept {
        return Candidate(NO_CHOICE, bits);
    }
    if !is_copy {
        bits = reindex(lane, number, header, bits);
    }
    let error = measure(lane, number, open_block(lane, bits));
    let cost = max(bound, ((error + rate) & ~CHOICE_BITS) | i32(lane));
    return Candidate(select(NO_CHOICE, cost, error < FORBIDDEN && cost < kept), bits);
}

// Shader only.

// The key of a block that stays as it is.
fn kept_key(number: u32) -> i32 {
    return (scratch[number].own + scratch[number].price * STAY_BITS) & ~CHOICE_BITS;
}

// The bits of a block that has been chosen, in this pass or in an earlier one.
fn final_bits(start: u32, number: u32) -> vec4<u32> {
    if number >= start {
        return chosen_bits[number - start];
    }
    return scratch[number].bits;
}

@compute @workgroup_size(STEPS)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let span = chunk_span(group.x);
    let start = span.x + scratch[span.x].done;
    atomicStore(&best_keys[lane], NO_CHOICE);
    if start + lane < span.y {
        chosen_bits[lane] = scratch[start + lane].bits;
    }
    workgroupBarrier();
    // Past the chunk's end the turns are empty, since no barrier may depend on what a buffer holds.
    for (var turn = 0u; turn < min(STEPS, span.y - span.x); turn++) {
        var candidate = Candidate(NO_CHOICE, vec4(0u));
        if start + turn < span.y {
            candidate = select_block(lane, start, start + turn);
            atomicMin(&best_keys[turn], candidate.key);
        }
        workgroupBarrier();
        if candidate.key != NO_CHOICE && candidate.key == atomicLoad(&best_keys[turn]) {
            chosen_bits[turn] = candidate.bits;
        }
        workgroupBarrier();
    }
    if start + lane < span.y {
        scratch[start + lane].bits = chosen_bits[lane];
    }
    if lane == 0u {
        scratch[span.x].done = start + STEPS - span.x;
    }
}
