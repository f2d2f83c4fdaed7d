// UASTC's tables, which src/gpu/kernel/uastc_tables.rs lays out. src/format/uastc/ explains them.

#import astc/bytes
#import tables

#const MODES: u32
#const MODE_OF_CODE: u32
#const PATTERNS: u32

const SOLID = 8u;

struct Mode {
    code: u32,
    code_bits: u32,
    weight_bits: u32,
    channels: u32,
    subsets: u32,
    planes: u32,
    first_pattern: u32,
    patterns: u32,
    variant_start: u32,
    digits_start: u32,
    plain_start: u32,
    weights_start: u32,
    plain_bits: u32,
    base: u32,
    group: u32,
    group_bits: u32,
}

struct Pattern {
    // A bit for each texel of each subset, and for the first texel of each.
    masks: vec3<u32>,
    anchors: u32,
}

// It is 19 for the reserved code.
fn mode_of(bits: vec4<u32>) -> u32 {
    return table_byte(MODE_OF_CODE, bits.x & 127u);
}

fn load_mode(number: u32) -> Mode {
    let a = word_bytes(mode_word(number, 0u));
    let b = word_bytes(mode_word(number, 1u));
    let c = word_bytes(mode_word(number, 2u));
    let d = word_bytes(mode_word(number, 3u));
    return Mode(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, d.x, d.y, d.z, d.w);
}

fn mode_word(number: u32, word: u32) -> u32 {
    return tables[MODES + 8u * number + word];
}

// The two halves of a word of a mode's row.
fn mode_pair(number: u32, word: u32) -> vec2<i32> {
    return vec2<i32>((vec2(mode_word(number, word)) >> vec2(0u, 16u)) & vec2(0xffffu));
}

fn weight_factor(number: u32) -> i32 {
    return mode_pair(number, 4u).x;
}

fn has_bias(mode: Mode) -> bool {
    return mode.code_bits > 3u;
}

fn load_pattern(mode: Mode, variant: u32) -> Pattern {
    let word = tables[PATTERNS + mode.first_pattern + select(0u, variant, mode.subsets > 1u)];
    let masks = vec3(~(word | (word >> 16u)), word, word >> 16u) & vec3(0xffffu);
    let firsts = masks & (vec3(0u) - masks);
    return Pattern(masks, firsts.x | firsts.y | firsts.z);
}

// What rounding the endpoints costs for each channel, and the mode's surcharge.
fn mode_costs(number: u32) -> vec2<i32> {
    return mode_pair(number, 7u);
}

// The bits that hold a mode's hints.
fn hint_mask(mode: Mode) -> u32 {
    return (1u << mode.variant_start) - (1u << mode.code_bits);
}

// Each row's four bits of a pattern's anchors.
fn row_anchors(anchors: u32) -> vec4<u32> {
    return (vec4(anchors) >> vec4(0u, 4u, 8u, 12u)) & vec4(15u);
}

// How many bits each row's indices take in a block, and where they start.
fn row_bits(mode: Mode, anchors: vec4<u32>) -> vec4<u32> {
    return (4u * mode.weight_bits - countOneBits(anchors)) * mode.planes;
}

fn row_starts(mode: Mode, anchors: vec4<u32>) -> vec4<u32> {
    let bits = row_bits(mode, anchors);
    return mode.weights_start + vec4(0u, bits.x, bits.x + bits.y, bits.x + bits.y + bits.z);
}

// Each row's bits from the top one of an index on. A column past the row has none.
fn from_top_bit(mode: Mode, columns: vec4<u32>, plane: u32) -> vec4<u32> {
    let tops = ((columns & vec4(3u)) * mode.planes + plane + 1u) * mode.weight_bits - 1u;
    return select(vec4(0u), vec4(0xffffffffu) << tops, columns < vec4(4u));
}
