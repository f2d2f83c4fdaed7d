// Finds the blocks whose texels repeat those of an earlier block in their chunk. It is the first
// pass, with one workgroup for each chunk.
//
// Such blocks are encoded alike, and a stretch of them packs to one long match. Each takes whatever
// its original becomes, so that the match survives.

#if IS_ASTC
#import rdo/astc/scratch
#else
#import io/block
#import rdo/scratch
#endif
#import {SOURCE}

#const CHUNK_BLOCKS: u32

var<workgroup> hashes: array<u32, CHUNK_BLOCKS>;

// Any hash will do, since equal texels decide.
fn hash_block(number: u32) -> u32 {
#if IS_ASTC
    let inside = load_inside(number);
    var hash = inside.x;
    for (var y = 0u; y < inside.y; y++) {
        for (var x = 0u; x < inside.x; x++) {
            hash = (hash ^ (hash >> 15u) ^ load_texel(number, vec2(x, y))) * 0x9e3779b1u;
        }
    }
    return hash;
#else
    let block = load_block(number);
    var mixed = mix_row(vec4(0u), row_of(block, 0u));
    mixed = mix_row(mixed, row_of(block, 1u));
    mixed = mix_row(mixed, row_of(block, 2u));
    mixed = mix_row(mixed, row_of(block, 3u));
    return dot(mixed ^ (mixed >> vec4(15u)), vec4(0x85ebca6bu, 0xc2b2ae35u, 0x27d4eb2fu, 0x165667b1u));
#endif
}

// Gives each block the number of the nearest earlier one with the same texels, or else its own.
fn find_repeats(first: u32, count: u32, invocation: u32) {
    for (var number = invocation; number < count; number += 64u) {
        hashes[number] = hash_block(first + number);
    }
    workgroupBarrier();
    for (var number = invocation; number < count; number += 64u) {
        var original = number;
        loop {
            original = nearest_hash(hashes[number], original);
            continuing {
                break if original == NO_BLOCK || have_same_texels(first + number, first + min(original, number));
            }
        }
        scratch[first + number].original = first + min(original, number);
#if IS_ASTC
        scratch[first + number].place = number;
#endif
    }
}

// Shader only.

const NO_BLOCK = 0xffffffffu;

// The last block before `end` that has this hash.
fn nearest_hash(hash: u32, end: u32) -> u32 {
    var found = NO_BLOCK;
    for (var left = end; left > 0u && found == NO_BLOCK; left = max(left, 4u) - 4u) {
        let at = max(vec4(left), vec4(1u, 2u, 3u, 4u)) - vec4(1u, 2u, 3u, 4u);
        found = select(found, at.w, hashes[at.w] == hash);
        found = select(found, at.z, hashes[at.z] == hash);
        found = select(found, at.y, hashes[at.y] == hash);
        found = select(found, at.x, hashes[at.x] == hash);
    }
    return found;
}

#if IS_ASTC
// Padding does not count in ASTC's errors, so blocks with different padding are no repeats.
fn have_same_texels(one: u32, other: u32) -> bool {
    let inside = load_inside(one);
    var is_same = all(inside == load_inside(other));
    for (var y = 0u; y < inside.y && is_same; y++) {
        var changes = 0u;
        for (var x = 0u; x < inside.x; x++) {
            changes |= load_texel(one, vec2(x, y)) ^ load_texel(other, vec2(x, y));
        }
        is_same = changes == 0u;
    }
    return is_same;
}
#else
fn mix_row(mixed: vec4<u32>, row: vec4<u32>) -> vec4<u32> {
    return (mixed ^ (mixed >> vec4(15u)) ^ row) * 0x9e3779b1u;
}

// `y` is a constant wherever this is inlined.
fn row_of(block: Block, y: u32) -> vec4<u32> {
    let t = block.texels;
    let upper = select(vec4(t[0], t[1], t[2], t[3]), vec4(t[4], t[5], t[6], t[7]), y == 1u);
    let lower = select(vec4(t[8], t[9], t[10], t[11]), vec4(t[12], t[13], t[14], t[15]), y == 3u);
    return select(upper, lower, y >= 2u);
}

fn have_same_texels(one: u32, other: u32) -> bool {
    let a = load_block(one);
    let b = load_block(other);
    let upper = (row_of(a, 0u) ^ row_of(b, 0u)) | (row_of(a, 1u) ^ row_of(b, 1u));
    let lower = (row_of(a, 2u) ^ row_of(b, 2u)) | (row_of(a, 3u) ^ row_of(b, 3u));
    return all((upper | lower) == vec4(0u));
}
#endif

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    let span = chunk_span(group.x);
    find_repeats(span.x, span.y - span.x, invocation);
}
