// The pass of trials, and that of finishes. Each layer of workgroups gives one proposal of its
// blocks a trial, and stores its key. A finish fits a block's finalists in turn, and stores the
// best.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/fit
#import astc/encode/gather
#import astc/encode/lookup
#import astc/encode/pack
#import astc/encode/scratch
#import astc/encode/team
#import tables
#import {SOURCE}

#const MARGIN: f32
#const FINALISTS: u32
#const HAS_TRIALS: bool

// Spells out the candidate in a key.
fn read_candidate(block: u32, slot: u32, key: u32, choice: u32) -> Fields {
    let kind = kind_of(slot);
    let parts = max(kind, 1u);
    let grid = load_grid((key >> 4u) & 127u);
    let mode = tables[grid.modes + 2u * (key & 15u) + u32(kind == DUAL)];
    let coding = (key >> 11u) & 63u;
    var size = (coding & 15u) / 4u;
    var modes = (coding & 15u) * (0x1111u >> (16u - 4u * parts));
    if coding < SHARED {
        size = parts * (coding / 16u + 1u) + countOneBits(coding & 15u) + 2u;
        modes = 0u;
        let chosen = bitcast<u32>(scratch[layout_at(block, slot, MODES_WORD)]);
        for (var part = 0u; part < parts; part++) {
            let own = coding / 16u + ((coding >> part) & 1u);
            modes |= (4u * own + ((chosen >> (8u * part + 2u * own)) & 3u)) << (4u * part);
        }
    }
    let range = endpoint_range(kind, size, mode >> 16u);
    // The finest range gains nothing from offsets.
    modes &= select(0xffffu, 0xeeeeu, range == WEIGHT_ALPHABETS - 1u);
    let seed = select(choice, tables[make_layout(kind, choice).pattern + 2u], kind > DUAL);
    let weights = vec2((grid.size.x * grid.size.y) << u32(kind == DUAL), key & 15u);
    return Fields(mode & 0xffffu, parts, seed, kind == DUAL, modes, coding, vec2(0u, range), weights, mode >> 16u);
}

fn load_job(block: u32, slot: u32, key: u32) -> Job {
    let kind = kind_of(slot);
    let choice = select(0u, u32(scratch[layout_at(block, slot, CHOICE_WORD)] & CHOICE), kind > 0u);
    var lines = Lines();
    for (var part = 0u; part < max(kind, 1u); part++) {
        let low = bitcast<u32>(scratch[layout_at(block, slot, ENDS_WORD + 2u * part)]);
        let high = bitcast<u32>(scratch[layout_at(block, slot, ENDS_WORD + 2u * part + 1u)]);
        lines = with_line(lines, part, split_color(low), split_color(high));
    }
    return Job(block, make_layout(kind, choice), lines, (key >> 4u) & 127u, read_candidate(block, slot, key, choice));
}

// Fits the proposal with this number, unless its key is NO_KEY. The rest is as in `fit`.
fn do_job(block: u32, number: u32, key: i32, earlier: i32, bits: ptr<function, vec4<u32>>) -> i32 {
    let is_wanted = key != NO_KEY;
    let slot = select(0u, number / PROPOSALS, is_wanted);
    let kinds = group_bits(u32(is_wanted) << kind_of(slot));
    if kinds == 0u {
        return earlier;
    }
    gather(block, is_wanted);
    prepare_texels(true);
    let most = vec2(max(firstLeadingBit(kinds), 1u), 1u + ((kinds >> DUAL) & 1u));
    let error = fit(load_job(block, slot, select(SHARED << 11u, u32(key), is_wanted)), most, earlier, bits);
    return select(earlier, error, is_wanted);
}

// Shader only.

// The least key above `last`, and its number. Of equal ones, only the first counts.
fn next_finalist(block: u32, last: i32) -> vec2<i32> {
    var next = vec2(NO_KEY, 0);
    for (var number = 0u; number < KEYS; number++) {
        let key = scratch[select(proposal_at(block, number), trial_at(block, number), HAS_TRIALS)];
        next = select(next, vec2(key, i32(number)), key > last && key < next.x);
    }
    return next;
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    let block = join_team(group.x, invocation);
    var bits = vec4(0u);
#if IS_FINISH
    let best = next_finalist(block, -1).x;
    var last = -1;
    var least = NO_KEY;
    for (var place = 0u; place < FINALISTS; place++) {
        let next = next_finalist(block, last);
        let is_wanted = has_block(group.x) && is_within(next.x, best, MARGIN);
        least = do_job(block, u32(next.y), select(NO_KEY, next.x, is_wanted), least, &bits);
        last = next.x;
    }
    if lane == 0u && least != NO_KEY {
        store_block(block, bits);
    }
#else
    let proposal = scratch[proposal_at(block, group.y)];
    let is_wanted = has_block(group.x) && is_within(proposal, least_proposal(block, SLOTS), MARGIN);
    let error = do_job(block, group.y, select(NO_KEY, proposal, is_wanted), NO_KEY, &bits);
    if lane == 0u && has_block(group.x) {
        let key = make_key(coarse(vec4(error) + 2).x, proposal & CANDIDATE);
        scratch[trial_at(block, group.y)] = select(NO_KEY, key, is_wanted);
    }
#endif
}
