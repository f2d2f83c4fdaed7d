// What the passes of the search hand to each other. The scratch buffer has rows of a word for each
// block: those of each slot's layout, then the keys of the proposals, and then those of the trials.
// Nothing is cleared, so a pass writes NO_KEY for all that it skips.

#import astc/encode/arithmetic
#import io/tile

#const HEADER_WORDS: u32
#const LAYOUT_WORDS: u32
#const SLOTS: u32
// The first slot of each kind of layout after kind 0.
#const FIRST_SLOTS: vec4<u32>
#const PROPOSALS: u32

const DUAL = 1u;
const KEYS = SLOTS * PROPOSALS;
// The words of a layout: the key of its channel or pattern; the modes that `find_codings` chose;
// and each partition's two endpoints.
const CHOICE_WORD = 0u;
const MODES_WORD = 1u;
const ENDS_WORD = 2u;
// The bits of a key that number a pattern or a channel.
const CHOICE = 1023;

@group(0) @binding(4) var<storage, read_write> scratch: array<i32>;

fn layout_at(block: u32, slot: u32, word: u32) -> u32 {
    return HEADER_WORDS + (slot * LAYOUT_WORDS + word) * block_count() + block;
}

fn proposal_at(block: u32, number: u32) -> u32 {
    return layout_at(block, SLOTS, number);
}

fn trial_at(block: u32, number: u32) -> u32 {
    return layout_at(block, SLOTS, KEYS + number);
}

fn kind_of(slot: u32) -> u32 {
    return dot(vec4<u32>(vec4(slot) >= FIRST_SLOTS), vec4(1u));
}

// The least prediction of the first so many slots. A flat block has none.
fn least_proposal(block: u32, slots: u32) -> i32 {
    var least = NO_KEY;
    for (var slot = 0u; slot < slots; slot++) {
        least = min(least, scratch[proposal_at(block, slot * PROPOSALS)]);
    }
    return least;
}
