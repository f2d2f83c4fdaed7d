// Fits the candidates of the shortlists. The pass of trials has a layer of invocations for each place
// in the list, and only ranks them. The last has one for each block, and packs its best.

#import astc/decode/bits
#import io/tile
#import lines/fit
#import lines/metric
#import uastc/encode/keys
#import uastc/encode/mode
#import uastc/modes
#import uastc/pack

// src/format/uastc/search.rs explains these. The vectors describe the effort of each finish.
#const REACH: u32
#const MARGIN: u32
#const FINISHES: u32
#const FINISH_GROUPS: vec3<u32>
#const FINISH_STARTS: vec3<u32>

// The error of the result includes the mode's surcharge.
fn do_job(block: u32, candidate: u32, effort: Effort) -> Encoded {
    let number = candidate >> 5u;
    let encoded = encode_mode(block, number, candidate & 31u, effort);
    let surcharge = mode_costs(number).y * (WEIGHTS.r + WEIGHTS.g + WEIGHTS.b);
    return Encoded(encoded.fields, encoded.error + surcharge);
}

// Whether a key's error is at most so many 16ths of another's. One of 0 counts as 1.
fn is_within(key: u32, sixteenths: u32, other: u32) -> bool {
    return key != NO_KEY && 16u * (key >> CANDIDATE_BITS) <= max(other >> CANDIDATE_BITS, 1u) * sixteenths;
}

// Shader only.

fn do_trial(block: u32, place: u32) {
    let first = scratch[word_at(SHORTLIST_ROW, block)];
    let own = scratch[word_at(SHORTLIST_ROW + place, block)];
    // A lone candidate needs no trial.
    var key = select(NO_KEY, first, place == 0u);
    if is_within(scratch[word_at(SHORTLIST_ROW + max(place, 1u), block)], REACH, first) {
        key = make_key(do_job(block, own & CANDIDATE, Effort(1u, 1u, false)).error, own & CANDIDATE);
    }
    scratch[word_at(TRIALS_ROW + place, block)] = key;
}

// Little is kept from one finish to the next, since a fit has no registers to spare. So each reads
// the keys again, and a better block is stored at once. It never covers the rows of the trials.
fn finish(block: u32) {
    var stored = NO_KEY;
    for (var place = 0u; place < FINISHES; place++) {
        let leader = block_word(load_keys(select(SHORTLIST_ROW, TRIALS_ROW, SHORTLIST > 1u), block).near, place);
        let candidate = leader & CANDIDATE;
        if is_within(leader, MARGIN, stored) && candidate != (SOLID << 5u) {
            let encoded = do_job(block, candidate, Effort(FINISH_GROUPS[place], FINISH_STARTS[place], true));
            let key = make_key(encoded.error, (encoded.fields.mode << 5u) | encoded.fields.variant);
            if key < stored {
                stored = key;
                let bits = pack(encoded.fields);
                for (var word = 0u; word < 4u; word++) {
                    scratch[word_at(word, block)] = bits[word];
                }
            }
        }
    }
    if stored == NO_KEY {
        scratch[word_at(0u, block)] = load_mode(SOLID).code;
    }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
#if ARE_TRIALS
        do_trial(id.x, id.y);
#else
        finish(id.x);
#endif
    }
}
