// Goes through a chunk in order, and gives each part the candidate of least error plus price times
// bits. It is a pass with one workgroup for each chunk.
//
// For each part, all invocations screen the dictionary. Then each takes one move with the finalist
// of one column, or with the echo, and the least cost wins. A finalist's cost counts as no less
// than the screen's estimate of it, so that the CPU can skip most and get the same result.
//
// Invocations talk through workgroup memory alone, with two barriers for each part. naga does not
// make a buffer coherent, so `storageBarrier` could pass on stale values:
// <https://github.com/gfx-rs/wgpu/issues/9221>. Whatever this pass writes in the scratch buffer has
// one owner. Invocation 0 has the parts' bits and links, and an entry of the dictionary belongs to
// the invocation that screens it.

#import io/tile
#import rdo/encoded
#import rdo/scratch
#import rdo/moves
#import rdo/screen
#import rdo/target
#import {SOURCE}

// src/format/rdo/ explains these.
#const MOVE_BITS: vec4<i32>
#const SHARE: i32
#const ECHO_SAVING: i32
#const CLEAN_ERROR: i32
#const HIDDEN_ERROR: i32
#const CLEAN_PRICE_SHIFT: u32
#const NEIGHBOURS: u32
// The bits of a part that hold its indices.
#const INDEX_MASK: vec4<u32>
#const RECENT: u32

// A candidate's key is its cost, with its move and its column in these bits. They are the number of
// its invocation.
const CHOICE_BITS: i32 = 63;
const NO_CHOICE: i32 = 0x7fffffff;
// Those bits for the first *echo*. An echo is a move with the part that is as far back as the last
// match was, so the packer need not store the distance again. Each move has one.
const FIRST_ECHO = STAY * COLUMNS + 1u;
// The price of a chunk that stays as it was encoded.
const NO_PRICE = -1;

// For each invocation and move: the key of its best entry, the newest part that has that entry's
// bits, and those bits.
var<workgroup> screened_keys: array<vec3<i32>, 64>;
var<workgroup> screened_parts: array<u32, 192>;
var<workgroup> screened_bits: array<vec4<u32>, 192>;
// The bits of the part that the echoes are made from.
var<workgroup> echoed_bits: vec4<u32>;
// Each invocation's candidate: its bits, and its entry with the part that it copies above that.
var<workgroup> offered_bits: array<vec4<u32>, 64>;
var<workgroup> offered_sources: array<u32, 64>;
// The parts use these in turn, so that one is reset while the other is in use.
var<workgroup> best_keys: array<atomic<i32>, 2>;
var<workgroup> chunk_price: i32;

// The chunk's price for a bit, or `NO_PRICE` if the chunk should stay as it was encoded.
//
// The price falls with the encoder's mean error, so that a clean texture does not take on the error
// that a noisy one hides. Where half of the parts repeat a neighbour's indices, as in an even
// gradient, the packer already finds long matches, which moves would break. Parts that only follow
// another count for neither.
fn find_price(first: u32, end: u32, invocation: u32) -> i32 {
    let clean = max((CLEAN_ERROR + (io_tile.price >> CLEAN_PRICE_SHIFT)) * SHARE / 16, 16);
    // The number of parts, their error, and the number that repeat indices.
    var sums = vec3(0);
    for (var at = first + 1u + invocation; at < end; at += 64u) {
        if scratch[at].original == at && any(encoded_bits(at) != encoded_bits(at - 1u)) {
            // The limit keeps a few hard edges from hiding that the rest is clean.
            sums += vec3(1, min(scratch[at].own, 4 * clean), i32(repeats_indices(first, at)));
        }
    }
    // The screen has no use for its keys yet.
    screened_keys[invocation] = sums;
    workgroupBarrier();
    if invocation == 0u {
        for (var other = 1u; other < 64u; other++) {
            sums += screened_keys[other];
        }
        let error = sums.y / max(sums.x, 1) + clean * HIDDEN_ERROR / 16;
        let price = (io_tile.price * (1024 * error / (error + clean))) >> 10u;
        chunk_price = select(NO_PRICE, price, 2 * sums.z < sums.x);
    }
    return workgroupUniformLoad(&chunk_price);
}

// Whether an encoded part has the same indices as one of the `NEIGHBOURS` before it.
fn repeats_indices(first: u32, at: u32) -> bool {
    let indices = encoded_bits(at) & INDEX_MASK;
    var is_found = false;
    for (var earlier = max(at, first + NEIGHBOURS) - NEIGHBOURS; earlier < at; earlier++) {
        is_found = is_found || all((encoded_bits(earlier) & INDEX_MASK) == indices);
    }
    return is_found;
}

// The least error that a finalist is charged. `own` is the part's error before RDO. The floor is
// the screen's estimate plus the share of `own` that the move should keep, and at least `own`.
fn find_floors(how: u32, key: i32, own: i32) -> i32 {
    let kept = select(select(own, own - (own >> 2u), how == REFIT), 0, how == COPY);
    return max((key & ~ROW_BITS) + kept, own);
}

// Records a part's move. The part joins the rings of what it copied. It becomes a new entry unless
// it is a copy of a recent entry, or of a part that the screen did not find. Returns the new number
// of entries.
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
    if choice.how == COPY && choice.entry == NOT_AN_ENTRY {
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
    let busy_price = find_price(first, end, invocation);
    if busy_price == NO_PRICE {
        return;
    }
    var previous = encoded_bits(first);
    var distance = 1u;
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
        let price = min(busy_price * PLAIN_CARE / max(scratch[at].care, 1), scratch[at].top_price) * SHARE / 16;
        if leader == at {
            let query = make_query(scratch[at].sketch, scratch[at].energy);
            publish(first, screen(query, first, count, price, invocation), invocation);
            if invocation == 0u {
                echoed_bits = scratch[at - distance].bits;
            }
        }
        workgroupBarrier();

        if invocation == 0u {
            atomicStore(&best_keys[1u - number % 2u], NO_CHOICE);
        }
        if leader == at {
            offer(first, number, number - distance, own_bits, price, invocation);
        } else if invocation == 0u {
            enter(number, 0, Choice(COPY, NOT_AN_ENTRY, leader - first, scratch[leader].bits));
        }
        workgroupBarrier();

        let winner = u32(atomicLoad(&best_keys[number % 2u]) & CHOICE_BITS);
        let source = offered_sources[winner];
        previous = offered_bits[winner];
        let choice = Choice(move_of(winner), source & 0xffffu, source >> 16u, previous);
        distance = select(number - choice.earlier, distance, choice.how == STAY);
        count = settle(first, number, choice, count, invocation);
    }
}

// Shader only.

// The entry of an echo, and of a part that follows another.
const NOT_AN_ENTRY = 0xffffu;

struct Choice {
    how: u32,
    entry: u32,
    // The part that it copies from, counted from the start of the chunk.
    earlier: u32,
    bits: vec4<u32>,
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

// The move that an invocation tries. Those after the echoes get numbers that are no move.
fn move_of(invocation: u32) -> u32 {
    return select(invocation / COLUMNS, invocation - FIRST_ECHO, invocation >= FIRST_ECHO);
}

// Makes one invocation's candidate for a part, whose echoes are moves with part `echoed`.
fn offer(first: u32, number: u32, echoed: u32, own_bits: vec4<u32>, price: i32, invocation: u32) {
    let how = move_of(invocation);
    let column = invocation % COLUMNS;
    let at = first + number;
    let own = scratch[at].own;
    let kept = ((own + price * MOVE_BITS.w) & ~CHOICE_BITS) | i32(STAY * COLUMNS);
    if invocation == STAY * COLUMNS {
        enter(number, kept, Choice(STAY, 0u, 0u, own_bits));
    }

    let is_echo = invocation >= FIRST_ECHO;
    var keys = min(
        min(screened_keys[column], screened_keys[column + COLUMNS]),
        min(screened_keys[column + 2u * COLUMNS], screened_keys[column + 3u * COLUMNS]),
    );
    if is_echo {
        keys = estimate(make_query(scratch[at].sketch, scratch[at].energy), scratch[first + echoed].sketch, 0);
    }
    let key = of_move(keys, how);
    var rate = price * (of_move(MOVE_BITS.xyz, how) - select(0, ECHO_SAVING, is_echo));
    let bound = ((find_floors(how, key, own) + rate) & ~CHOICE_BITS) | i32(invocation);
    if how < MOVES && bound < kept {
        var choice = Choice(how, NOT_AN_ENTRY, echoed, echoed_bits);
        if !is_echo {
            let entry = entry_of(key, invocation);
            choice = Choice(how, entry, screened_parts[64u * how + entry % 64u], screened_bits[64u * how + entry % 64u]);
            rate += price * i32(firstLeadingBit(number - choice.earlier));
        }
        let candidate = try_move(at, how, choice.bits);
        if candidate.error < FORBIDDEN {
            choice.bits = candidate.bits;
            enter(number, max(bound, ((candidate.error + rate) & ~CHOICE_BITS) | i32(invocation)), choice);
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
