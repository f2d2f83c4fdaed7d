// The scratch buffer, through which the passes hand each other what they know of each block.

// A key is an estimated cost, with the number of rows back in these bits.
const ROW_BITS: i32 = 127;
// The key of a column that has nothing to offer.
const NO_ENTRY: i32 = 1 << 30u;

// It takes `RECORD_BYTES` in src/gpu/kernel/astc_rdo.rs. A repeat has only `bits`, `keys`,
// `original` and `place`.
struct Record {
    bits: vec4<u32>,
    // For each channel its mean, and in the upper half of the word its standard deviation.
    tones: vec4<i32>,
    // The finalist of each column.
    keys: array<i32, 16>,
    // A bit for each texel whose alpha of 0 or 255 must stay exact.
    pins: array<u32, 5>,
    // The greatest alpha.
    most: u32,
    // The weight of each texel's error in alpha, from 1 to 16.
    alpha_importance: u32,
    // Not 0 if alpha must go on varying.
    is_soft: u32,
    // Not 0 for a void extent. It is exact, so it stays, and a block of one colour gets no worse.
    is_void: u32,
    // The squared error that one bit is worth here, and the block's error as it was encoded.
    price: i32,
    own: i32,
    // The nearest earlier block of the chunk that has the same texels, or else this one.
    original: u32,
    // How many blocks of the chunk come before this one.
    place: u32,
    // In a chunk's first block, how many of the chunk's blocks the selection has been through.
    done: u32,
}

@group(0) @binding(4) var<storage, read_write> scratch: array<Record>;
