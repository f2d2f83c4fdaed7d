// What the passes of the search hand to each other.
//
// A *candidate* is 10 bits: the mode above 5 bits for its variant. A *key* is `error << 10 |
// candidate`, so the least key is the best whatever the order of the work.
//
// The scratch buffer has rows of a word for each block: its traits, the partition searches that it
// waits for, its shortlist, and the keys of its trials. The finished block then takes the first four.

#import io/tile

#const SHORTLIST: u32

const CANDIDATE_BITS = 10u;
const CANDIDATE = 1023u;
// The key of nothing, which every candidate beats.
const NO_KEY = 0xffffffffu;

const TRAITS_ROW = 0u;
const SPLITS_ROW = 1u;
const SHORTLIST_ROW = 2u;
const TRIALS_ROW = SHORTLIST_ROW + SHORTLIST;

@group(0) @binding(4) var<storage, read_write> scratch: array<u32>;

// The least keys, in order.
struct Keys {
    near: vec4<u32>,
    far: vec4<u32>,
}

fn make_key(error: i32, candidate: u32) -> u32 {
    return (min(u32(max(error, 0)), (NO_KEY >> CANDIDATE_BITS) - 1u) << CANDIDATE_BITS) | candidate;
}

// Enters a key in a sorted list. The greatest drops out.
fn enter(list: Keys, key: u32) -> Keys {
    let near = min(list.near, vec4(key, max(list.near.xyz, vec3(key))));
    return Keys(near, min(list.far, max(vec4(list.near.w, list.far.xyz), vec4(key))));
}

// Shader only.

fn word_at(row: u32, block: u32) -> u32 {
    return row * block_count() + block;
}

fn no_keys() -> Keys {
    return Keys(vec4(NO_KEY), vec4(NO_KEY));
}

fn drop_first(list: Keys) -> Keys {
    return Keys(vec4(list.near.yzw, list.far.x), vec4(list.far.yzw, NO_KEY));
}

// Reads and sorts a block's keys, from this row on.
fn load_keys(row: u32, block: u32) -> Keys {
    var list = no_keys();
    for (var i = 0u; i < SHORTLIST; i++) {
        list = enter(list, scratch[word_at(row + i, block)]);
    }
    return list;
}

fn store_shortlist(given: Keys, block: u32) {
    var list = given;
    for (var i = 0u; i < SHORTLIST; i++) {
        scratch[word_at(SHORTLIST_ROW + i, block)] = list.near.x;
        list = drop_first(list);
    }
}
