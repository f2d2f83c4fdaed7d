// Reads a block's fields from its 128 bits.
//
// It has no loops. RDO does it for each block of a chunk in one invocation, and some drivers end an
// invocation's loops after 65,535 turns in all.

#import astc/bytes
#import astc/decode/bits
#import uastc/fields
#import uastc/modes

#const LEVELS_OF_VALUES: u32
#const ERROR_COLOR: u32

fn unpack_ends(bits: vec4<u32>, number: u32, mode: Mode) -> Fields {
    let numbers = block_field(bits, mode.digits_start, mode.plain_start - mode.digits_start);
    var reader = Reader(bits, numbers, 0u, 0u, mode.plain_start);
    let first = read_subset(&reader, number, mode);
    var second = vec2(0xffffffffu);
    var third = second;
    if mode.subsets > 1u {
        second = read_subset(&reader, number, mode);
    }
    if mode.subsets > 2u {
        third = read_subset(&reader, number, mode);
    }
    return Fields(number, 0u, vec3(first.x, second.x, third.x), vec3(first.y, second.y, third.y), vec4(0u));
}

fn unpack_indices(bits: vec4<u32>, mode: Mode, anchors: u32) -> vec4<u32> {
    let own = row_anchors(anchors);
    let at = row_starts(mode, own);
    let counts = row_bits(mode, own);
    var rows = vec4(
        block_field(bits, at.x, counts.x),
        block_field(bits, at.y, counts.y),
        block_field(bits, at.z, counts.z),
        block_field(bits, at.w, counts.w),
    );
    // Each anchor's top bit is 0, and is not stored. Two planes have one anchor, with a bit for each.
    let later = own & (own - 1u);
    rows = open_gaps(rows, mode, own, 0u);
    rows = open_gaps(rows, mode, select(later, own, mode.planes == 2u), mode.planes - 1u);
    return open_gaps(rows, mode, later & (later - 1u), 0u);
}

// A block with a reserved mode or pattern is solid magenta.
fn unpack(bits: vec4<u32>) -> Fields {
    let number = mode_of(bits);
    let mode = load_mode(min(number, 18u));
    let variant = read_variant(bits, mode);
    if number == SOLID || number > 18u || (mode.subsets > 1u && variant >= mode.patterns) {
        return solid_fields(select(ERROR_COLOR, (bits.x >> 5u) | (bits.y << 27u), number == SOLID));
    }
    let ends = unpack_ends(bits, number, mode);
    let rows = unpack_indices(bits, mode, load_pattern(mode, variant).anchors);
    return Fields(number, variant, ends.low, ends.high, rows);
}

// Shader only.

// How far the endpoints have been read.
struct Reader {
    bits: vec4<u32>,
    // The numbers of the groups to come, and the digits that are left of this one, with their count.
    numbers: u32,
    pending: u32,
    left: u32,
    at: u32,
}

fn read_variant(bits: vec4<u32>, mode: Mode) -> u32 {
    let stored = block_field(bits, mode.variant_start, mode.digits_start - mode.variant_start);
    return select(stored, 3u, mode.channels == 2u && mode.planes == 2u);
}

fn read_level(reader: ptr<function, Reader>, number: u32, mode: Mode) -> u32 {
    let is_new = (*reader).left == 0u;
    let digits = select((*reader).pending, (*reader).numbers & ((1u << mode.group_bits) - 1u), is_new);
    let plain = block_field((*reader).bits, (*reader).at, mode.plain_bits);
    // A multiple of 1/3 or 1/5 is never near a tenth, so the product need not be exact.
    (*reader).pending = u32(f32(digits) * (1.0 / f32(mode.base)) + 0.1);
    (*reader).numbers >>= select(0u, mode.group_bits, is_new);
    (*reader).left = select((*reader).left, mode.group, is_new) - 1u;
    (*reader).at += mode.plain_bits;
    return table_byte(LEVELS_OF_VALUES + 64u * number, ((digits - (*reader).pending * mode.base) << mode.plain_bits) | plain);
}

fn read_channel(reader: ptr<function, Reader>, number: u32, mode: Mode) -> vec2<u32> {
    let first = read_level(reader, number, mode);
    return vec2(first, read_level(reader, number, mode));
}

// A subset's two endpoints, as RGBA8.
fn read_subset(reader: ptr<function, Reader>, number: u32, mode: Mode) -> vec2<u32> {
    var ends = read_channel(reader, number, mode) * select(1u, 0x10101u, mode.channels == 2u);
    ends |= read_channel(reader, number, mode) << vec2(8u * channel_of(1u, mode.channels));
    if mode.channels > 2u {
        ends |= read_channel(reader, number, mode) << vec2(16u);
    }
    if mode.channels > 3u {
        ends |= read_channel(reader, number, mode) << vec2(24u);
    }
    return ends | vec2(select(0u, 0xff000000u, mode.channels == 3u));
}

// Puts a 0 in the top bit of one plane's index, at the first of each row's anchors.
fn open_gaps(rows: vec4<u32>, mode: Mode, anchors: vec4<u32>, plane: u32) -> vec4<u32> {
    return rows + (rows & from_top_bit(mode, firstTrailingBit(anchors), plane));
}
