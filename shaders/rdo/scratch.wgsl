// The scratch buffer, through which the passes hand each other one part of each block.

// The two kinds of ring: parts that share their endpoints, and parts that share their indices.
const ENDS = 0u;
const LEVELS = 1u;
// This bit of a link is set for the part that started its ring.
const FIRST_IN_RING = 0x80000000u;

// A short description of a part's texels, from which the screen estimates how alike two parts are.
struct Sketch {
    // The sum of each texel's channels, less its mean, scaled to a length of `PATTERN_LENGTH`. Each
    // is a signed byte.
    pattern: vec4<u32>,
    // For each channel, 32 times its mean, and above that 32 times its standard deviation.
    tones: vec4<i32>,
}

// It takes `RECORD_BYTES` in src/gpu/kernel/rdo.rs.
struct Record {
    bits: vec4<u32>,
    // The same, as the selection's dictionary keeps them.
    entry_bits: vec4<u32>,
    sketch: Sketch,
    // The sum of the squared deviations from the channels' means.
    energy: i32,
    // The weight of the part's error against its bits, which is `PLAIN_CARE` for a busy part.
    care: i32,
    // The most that a bit is worth here, whatever the strength.
    top_price: i32,
    // Bit 16 is set if all texels are equal. Such a part never gets more error than `own`. Below that
    // is a bit for each texel whose alpha UASTC's encoder did not keep exact, and so is not pinned.
    marks: u32,
    // The error of the part as it was encoded, with its drift.
    own: i32,
    // The next part in each kind of ring, which is a circular list.
    links: array<u32, 2>,
    // The nearest earlier block of the chunk that has the same texels, or else this one.
    original: u32,
}

@group(0) @binding(4) var<storage, read_write> scratch: array<Record>;

fn next_in_ring(kind: u32, number: u32) -> u32 {
    return scratch[number].links[kind] & ~FIRST_IN_RING;
}

// Puts a part into the ring of an earlier one.
fn join(kind: u32, number: u32, earlier: u32) {
    let link = scratch[earlier].links[kind];
    scratch[number].links[kind] = link & ~FIRST_IN_RING;
    scratch[earlier].links[kind] = (link & FIRST_IN_RING) | number;
}
