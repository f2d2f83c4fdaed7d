// Goes through a chunk in order, and gives each part the candidate of least error plus price times
// bits. It is a pass with one workgroup for each chunk.
//
// For each part, all invocations screen the dictionary. Then each takes one move with the finalist
// of one column, and the least cost wins. A finalist's cost counts as no less than the screen's
// estimate of it, so that the CPU can skip most and get the same result.
//
// Invocations talk through workgroup memory alone, with two barriers for each part. naga does not
// make a buffer coherent, so `storageBarrier` could pass on stale values:
// <https://github.com/gfx-rs/wgpu/issues/9221>. Whatever this pass writes in the scratch buffer has
// one owner. Invocation 0 has the parts' bits and links, and an entry of the dictionary belongs to
// the invocation that screens it.

#import io/tile
#import rdo/line
#import rdo/scratch
#import rdo/moves
#import rdo/screen
#import rdo/target
#import {SOURCE}

// src/format/rdo/ explains these.
#const MOVE_BITS: vec4<i32>
#const SHARE: i32
#const PLAIN_CARE: i32
#const RECENT: u32
#const SLOT: u32

// A candidate's key is its cost, with its move and its column in these bits. They are the number of
// its invocation.
const CHOICE_BITS: i32 = 63;
const NO_CHOICE: i32 = 0x7fffffff;

// For each invocation and move: the key of its best entry, the newest part that has that entry's
// bits, and those bits.
var<workgroup> screened_keys: array<vec3<i32>, 64>;
var<workgroup> screened_parts: array<u32, 192>;
var<workgroup> screened_bits: array<vec4<u32>, 192>;
// Each invocation's candidate: its bits, and its entry with the part that it copies above that.
var<workgroup> offered_bits: array<vec4<u32>, 64>;
var<workgroup> offered_sources: array<u32, 64>;
// The parts use these in turn, so that one is reset while the other is in use.
var<workgroup> best_keys: array<atomic<i32>, 2>;

// The least error that a finalist is charged. `own` is the part's error before RDO. The floor is
// the screen's estimate plus the share of `own` that the move should keep, and at least `own`.
fn find_floors(how: u32, key: i32, own: i32) -> i32 {
    let kept = select(select(own, own - (own >> 2u), how == REFIT), 0, how == COPY);
    return max((key & ~ROW_BITS) + kept, own);
}

// Records a part's move. The part joins the rings of what it copied, and becomes a new entry unless
// it follows another part or is a copy of a recent entry. Returns the new number of entries.
fn settle(first: u32, number: u32, choice: Choice, count: u32, invocation: u32) -> u32 {
    if invocation == 0u {
        scratch[first + number].bits = choice.bits;
        if choice.how == COPY || choice.how == REINDEX {
            join(ENDS, first + number, first + choice.earlier);
        }
        if choice.how == COPY || choice.how == REFIT {
            join(LEVELS, first + number, first + choice.earlier);
        }
    }
    if choice.entry == FOLLOWED {
        return count;
    }
    let is_new = choice.how != COPY || count - choice.entry > RECENT;
    if is_new && count % 64u == invocation {
        entries[count] = number | (number << 16u);
        scratch[first + number].entry_bits = choice.bits;
    } else if !is_new && choice.entry % 64u == invocation {
        entries[choice.entry] = (entries[choice.entry] & 0xffffu) | (number << 16u);
    }
    return count + u32(is_new);
}

fn select_parts(first: u32, end: u32, invocation: u32) {
    var previous = encoded_bits(first);
    var count = settle(first, 0u, Choice(STAY, 0u, 0u, previous), 0u, invocation);
    if invocation == 0u {
        atomicStore(&best_keys[1], NO_CHOICE);
    }
    for (var number = 1u; number < end - first; number++) {
        // A repeat follows its original, and a run of equal parts packs to nearly nothing as it is.
        let at = first + number;
        let own_bits = encoded_bits(at);
        var leader = scratch[at].original;
        if leader == at && all(own_bits == previous) {
            leader = at - 1u;
        }
        let price = min(io_tile.price * PLAIN_CARE / max(scratch[at].care, 1), scratch[at].top_price) * SHARE / 16;
        if leader == at {
            let query = make_query(scratch[at].sketch, scratch[at].energy);
            publish(first, screen(query, first, count, price, invocation), invocation);
        }
        workgroupBarrier();

        if invocation == 0u {
            atomicStore(&best_keys[1u - number % 2u], NO_CHOICE);
        }
        if leader == at {
            offer(first, number, own_bits, price, invocation);
        } else if invocation == 0u {
            enter(number, 0, Choice(COPY, FOLLOWED, leader - first, scratch[leader].bits));
        }
        workgroupBarrier();

        let winner = u32(atomicLoad(&best_keys[number % 2u]) & CHOICE_BITS);
        let source = offered_sources[winner];
        previous = offered_bits[winner];
        count = settle(first, number, Choice(winner / COLUMNS, source & 0xffffu, source >> 16u, previous), count, invocation);
    }
}

// Shader only.

// The entry of a part that follows another, and so copies it.
const FOLLOWED = 0xffffu;

struct Choice {
    how: u32,
    entry: u32,
    // The part that it copies from, counted from the start of the chunk.
    earlier: u32,
    bits: vec4<u32>,
}

// A part as the encoder made it.
fn encoded_bits(at: u32) -> vec4<u32> {
    if IS_BC7 {
        return vec4(load_encoded(at, 0u), load_encoded(at, 1u));
    }
    return vec4(load_encoded(at, SLOT), 0u, 0u);
}

fn entry_of(key: i32, invocation: u32) -> u32 {
    return u32(key & ROW_BITS) * COLUMNS + invocation % COLUMNS;
}

// Shows the workgroup the best of one invocation's entries for each move.
fn publish(first: u32, keys: vec3<i32>, invocation: u32) {
    screened_keys[invocation] = keys;
    for (var how = 0u; how < MOVES; how++) {
        let key = of_move(keys, how);
        if key != NO_ENTRY {
            let parts = entries[entry_of(key, invocation)];
            screened_parts[64u * how + invocation] = parts >> 16u;
            screened_bits[64u * how + invocation] = scratch[first + (parts & 0xffffu)].entry_bits;
        }
    }
}

// Makes one invocation's candidate for a part.
fn offer(first: u32, number: u32, own_bits: vec4<u32>, price: i32, invocation: u32) {
    let how = invocation / COLUMNS;
    let column = invocation % COLUMNS;
    let own = scratch[first + number].own;
    let kept = ((own + price * MOVE_BITS.w) & ~CHOICE_BITS) | i32(STAY * COLUMNS);
    if invocation == STAY * COLUMNS {
        enter(number, kept, Choice(STAY, 0u, 0u, own_bits));
    }

    let keys = min(
        min(screened_keys[column], screened_keys[column + COLUMNS]),
        min(screened_keys[column + 2u * COLUMNS], screened_keys[column + 3u * COLUMNS]),
    );
    let key = of_move(keys, how);
    let fixed = price * of_move(MOVE_BITS.xyz, how);
    let bound = ((find_floors(how, key, own) + fixed) & ~CHOICE_BITS) | i32(invocation);
    if how < MOVES && bound < kept {
        let entry = entry_of(key, invocation);
        let earlier = screened_parts[64u * how + entry % 64u];
        let limit = select(FORBIDDEN, own, scratch[first + number].is_solid != 0u);
        let candidate = try_move(first + number, how, screened_bits[64u * how + entry % 64u], limit);
        let cost = candidate.error + fixed + price * i32(firstLeadingBit(number - earlier));
        if candidate.error < FORBIDDEN {
            enter(number, max(bound, (cost & ~CHOICE_BITS) | i32(invocation)), Choice(how, entry, earlier, candidate.bits));
        }
    }
}

fn enter(number: u32, key: i32, choice: Choice) {
    offered_bits[key & CHOICE_BITS] = choice.bits;
    offered_sources[key & CHOICE_BITS] = choice.entry | (choice.earlier << 16u);
    atomicMin(&best_keys[number % 2u], key);
}

fn of_move(values: vec3<i32>, how: u32) -> i32 {
    return select(select(values.z, values.y, how == REFIT), values.x, how == COPY);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    let span = chunk_span(group.x);
    select_parts(span.x, span.y, invocation);
}
