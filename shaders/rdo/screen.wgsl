// Estimates the cost of each move with every entry of the dictionary, and keeps a few finalists.
//
// The entries are in rows of 16, and each column sends its best one. Four invocations share the
// rows of a column: each entry belongs to the invocation of its number modulo 64.

#import rdo/scratch

#const CHUNK_BLOCKS: u32
#const COLUMNS: u32
// How many of the dictionary's newest rows are searched.
#const WINDOW: u32

// A key is a cost, with the entry's row in these bits.
const ROW_BITS: i32 = 127;
// The key of a column that has no entry.
const NO_ENTRY: i32 = 1 << 30u;

// For each entry, the part that made it, and above that the newest part that has its bits. Both are
// counted from the start of the chunk.
var<workgroup> entries: array<u32, CHUNK_BLOCKS>;

// What the screen has to know of the part that is being chosen.
struct Query {
    pattern: vec4<u32>,
    norm: i32,
    means: vec4<i32>,
    spreads: vec4<i32>,
    // What a squared distance between patterns costs, in 16ths.
    gain: i32,
}

fn make_query(sketch: Sketch, energy: i32) -> Query {
    // This is about two thirds of what a pattern that is scaled to the part's energy would cost. A
    // low estimate only costs time, and a high one loses the candidate.
    let gain = min(energy / 11, 32767);
    let norm = dot_patterns(sketch.pattern, sketch.pattern);
    return Query(sketch.pattern, norm, sketch.tones & vec4(0xffff), sketch.tones >> vec4(16u), gain);
}

// Estimates the cost of a copy, a refit and a reindex from an entry, and returns them as keys.
// `tag` is the cost of the match distance, with the entry's row in its low bits.
fn estimate(query: Query, entry: Sketch, tag: i32) -> vec3<i32> {
    let apart = query.norm + dot_patterns(entry.pattern, entry.pattern) - 2 * dot_patterns(entry.pattern, query.pattern);
    let shape = ((apart * query.gain) >> 4u) & ~ROW_BITS;
    let means = (entry.tones & vec4(0xffff)) - query.means;
    let spreads = (entry.tones >> vec4(16u)) - query.spreads;
    let tone = (dot(means, means) + dot(spreads, spreads)) & ~(4 * ROW_BITS + 3);
    return vec3(tone + shape, shape, tone >> 2u) + tag;
}

// The least key for each move, among one invocation's share of `count` entries. The chunk starts at
// block `first`, and `price` is the cost of one bit.
fn screen(query: Query, first: u32, count: u32, price: i32, invocation: u32) -> vec3<i32> {
    let newest = (count - 1u) / COLUMNS;
    let oldest = max(newest + 1u, WINDOW) - WINDOW;
    var keys = vec3(NO_ENTRY);
    let start = oldest * COLUMNS;
    for (var entry = start + (invocation - start) % 64u; entry < count; entry += 64u) {
        let row = entry / COLUMNS;
        let tag = ((price * i32(firstLeadingBit(4u * (newest - row) + 1u))) & ~ROW_BITS) | i32(row);
        keys = min(keys, estimate(query, scratch[first + (entries[entry] & 0xffffu)].sketch, tag));
    }
    return keys;
}

// Shader only.

fn dot_patterns(a: vec4<u32>, b: vec4<u32>) -> i32 {
    return dot4I8Packed(a.x, b.x) + dot4I8Packed(a.y, b.y) + dot4I8Packed(a.z, b.z) + dot4I8Packed(a.w, b.w);
}
