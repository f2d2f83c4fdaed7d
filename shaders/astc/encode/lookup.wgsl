// Reads the tables of one footprint and quality, which src/gpu/kernel/astc_tables.rs lays out.

#import astc/bytes
#import tables

// The words that say where each table starts.
#const GRIDS_AT: u32
#const MENUS_AT: u32
#const PATTERNS_AT: u32
#const PAIRS_AT: u32
#const LOST_AT: u32
#const ENDPOINT_RANGES_AT: u32
#const ENDPOINT_NOISE_AT: u32
#const INSETS_AT: u32
#const WEIGHT_STEPS_AT: u32
#const NEAREST_AT: u32
#const RANGES_AT: u32
#const VALUES_AT: u32
#const DIGIT_CODES_AT: u32

// The ranges of weights follow those of endpoints in `stored_value`.
const WEIGHT_ALPHABETS = 21u;
// A pattern is its signature, its seed, and nine words of labels.
const PATTERN_WORDS = 12u;
// A vector of a basis is padded to this length.
const BASIS_WORDS = 12u;

fn two_words(at: u32) -> vec2<u32> {
    return vec2(tables[at], tables[at + 1u]);
}

fn four_words(at: u32) -> vec4<u32> {
    return vec4(two_words(at), two_words(at + 2u));
}

fn table_bytes(start: u32, pair: u32) -> vec2<u32> {
    return (vec2(tables[start + pair / 2u] >> (pair % 2u * 16u)) >> vec2(0u, 8u)) & vec2(255u);
}

struct Grid {
    size: vec2<u32>,
    is_full: bool,
    // A byte for where each class of weights ends.
    class_ends: u32,
    // A word for each texel: its first weight in a byte, and then four shares of 5 bits.
    infill: u32,
    // Two words for each weight. The first has bytes for its number, its nearest texel and how many
    // it reaches. The second says where those have two bytes each, for the texel and the share.
    weights: u32,
    // For each range, a word for one plane and for two: the block mode, and above it the bits.
    modes: u32,
}

fn load_grid(number: u32) -> Grid {
    let at = tables[GRIDS_AT] + 5u * number;
    let words = four_words(at + 1u);
    let shape = tables[at];
    return Grid(vec2(shape, shape >> 8u) & vec2(255u), shape > 0xffffu, words.x, words.y, words.z, words.w);
}

// Where a kind's budgets start, and their number. A budget is four words: the start and the number
// of its sizes, and of its modes. A size is its noise, with its number in the lowest bits. A mode
// is its candidate, and from bit 16 its grid's width (4 bits), height (4) and gain in 64ths.
fn load_menu(kind: u32) -> vec2<u32> {
    return two_words(tables[MENUS_AT] + 2u * kind);
}

// Where a kind's patterns start, and their number. Without partitions there is one, of zeros.
fn load_patterns(kind: u32) -> vec2<u32> {
    return two_words(tables[PATTERNS_AT] + 2u * kind);
}

// The partition of a texel in the pattern that starts at this word.
fn label_of(pattern: u32, texel: u32) -> u32 {
    return (tables[pattern + 3u + texel / 16u] >> (texel % 16u * 2u)) & 3u;
}

fn sampled_pair(number: u32) -> vec2<u32> {
    return table_bytes(tables[PAIRS_AT], number);
}

// Where a vector of what the grids lose starts, across for axis 0 and down for 1.
fn lost_vector(axis: u32, number: u32) -> u32 {
    return tables[tables[LOST_AT] + axis] + BASIS_WORDS * number;
}

fn endpoint_range(kind: u32, size: u32, weight_bits: u32) -> u32 {
    return table_byte(tables[ENDPOINT_RANGES_AT], (kind * 12u + size) * 97u + weight_bits);
}

fn endpoint_noise(mode: u32) -> vec2<f32> {
    return bitcast<vec2<f32>>(two_words(tables[ENDPOINT_NOISE_AT] + 2u * mode));
}

fn load_insets(number: u32) -> vec2<f32> {
    return bitcast<vec2<f32>>(two_words(tables[INSETS_AT] + 2u * number));
}

// The step, rate, lead and count of `WeightSteps`.
fn weight_steps(range: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(four_words(tables[WEIGHT_STEPS_AT] + 6u * range));
}

fn weight_noise(range: u32) -> vec2<f32> {
    return bitcast<vec2<f32>>(two_words(tables[WEIGHT_STEPS_AT] + 6u * range + 4u));
}

// Where a range has a byte for each half of a level: the endpoint that is nearest to it.
fn nearest_levels(range: u32) -> u32 {
    return tables[NEAREST_AT] + 128u * range;
}

// A range's base, its plain bits, and its step between endpoints in 16ths.
fn load_range(range: u32) -> vec3<u32> {
    return (vec3(tables[tables[RANGES_AT] + range]) >> vec3(0u, 8u, 16u)) & vec3(255u, 255u, 0xffffu);
}

fn stored_value(alphabet: u32, level: u32) -> u32 {
    return table_byte(tables[VALUES_AT], 256u * alphabet + level);
}

fn digit_code(base: u32, digits: u32) -> u32 {
    return table_byte(tables[DIGIT_CODES_AT], 256u * u32(base == 5u) + digits);
}
