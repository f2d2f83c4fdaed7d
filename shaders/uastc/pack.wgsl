// Packs a block's fields into its 128 bits. The hints are left as zeros.
//
// What RDO calls has no loops, as in unpack.wgsl.

#import astc/bytes
#import astc/decode/bits
#import uastc/fields
#import uastc/modes

#const VALUES_OF_LEVELS: u32

// Reverses each line whose anchor's index has the top bit set, since that bit is not stored.
fn orient(given: Fields, mode: Mode, pattern: Pattern) -> Fields {
    var fields = given;
    for (var line = 0u; line < mode.subsets * mode.planes; line++) {
        let plane = select(0u, line, mode.planes == 2u);
        let members = pattern.masks[line - plane];
        let anchor = firstTrailingBit(members);
        let top = ((anchor & 3u) * mode.planes + plane + 1u) * mode.weight_bits - 1u;
        if ((block_word(fields.rows, anchor >> 2u) >> top) & 1u) != 0u {
            fields = reverse(fields, mode, members, line - plane, plane);
        }
    }
    return fields;
}

fn pack_ends(fields: Fields, mode: Mode) -> vec4<u32> {
    var writer = Writer(vec4(0u), 0u, 1u, 0u, mode.group, mode.plain_start);
    write_subset(&writer, fields.mode, mode, vec2(fields.low.x, fields.high.x));
    if mode.subsets > 1u {
        write_subset(&writer, fields.mode, mode, vec2(fields.low.y, fields.high.y));
    }
    if mode.subsets > 2u {
        write_subset(&writer, fields.mode, mode, vec2(fields.low.z, fields.high.z));
    }
    return put_field(writer.bits, mode.digits_start, writer.numbers);
}

fn pack_indices(given: vec4<u32>, mode: Mode, anchors: u32) -> vec4<u32> {
    let own = row_anchors(anchors);
    let later = own & (own - 1u);
    // The later bits go first, so that the earlier ones stay where they are.
    var rows = close_gaps(given, mode, later & (later - 1u), 0u);
    rows = close_gaps(rows, mode, select(later, own, mode.planes == 2u), mode.planes - 1u);
    rows = close_gaps(rows, mode, own, 0u);
    let at = row_starts(mode, own);
    return put_field(put_field(put_field(put_field(vec4(0u), at.x, rows.x), at.y, rows.y), at.z, rows.z), at.w, rows.w);
}

fn pack(given: Fields) -> vec4<u32> {
    let mode = load_mode(given.mode);
    if given.mode == SOLID {
        return put_field(vec4(mode.code, 0u, 0u, 0u), 5u, given.low.x);
    }
    let pattern = load_pattern(mode, given.variant);
    return pack_oriented(orient(given, mode, pattern), mode, pattern.anchors);
}

// Shader only.

// How far the endpoints have been written.
struct Writer {
    bits: vec4<u32>,
    numbers: u32,
    // What the next digit is worth, where its group's number starts, and the digits that it lacks.
    worth: u32,
    start: u32,
    left: u32,
    at: u32,
}

fn pack_oriented(fields: Fields, mode: Mode, anchors: u32) -> vec4<u32> {
    let variant = fields.variant & ((1u << (mode.digits_start - mode.variant_start)) - 1u);
    let body = pack_ends(fields, mode) | pack_indices(fields.rows, mode, anchors);
    return put_field(vec4(mode.code, 0u, 0u, 0u), mode.variant_start, variant) | body;
}

fn write_level(writer: ptr<function, Writer>, number: u32, mode: Mode, level: u32) {
    let value = table_byte(VALUES_OF_LEVELS + 64u * number, level & 255u);
    let is_last = (*writer).left == 1u;
    (*writer).bits = put_field((*writer).bits, (*writer).at, value & ((1u << mode.plain_bits) - 1u));
    (*writer).numbers += ((value >> mode.plain_bits) * (*writer).worth) << (*writer).start;
    (*writer).at += mode.plain_bits;
    (*writer).worth = select((*writer).worth * mode.base, 1u, is_last);
    (*writer).start += select(0u, mode.group_bits, is_last);
    (*writer).left = select((*writer).left - 1u, mode.group, is_last);
}

fn write_channel(writer: ptr<function, Writer>, number: u32, mode: Mode, levels: vec2<u32>) {
    write_level(writer, number, mode, levels.x);
    write_level(writer, number, mode, levels.y);
}

// `ends` are a subset's two endpoints, as RGBA8.
fn write_subset(writer: ptr<function, Writer>, number: u32, mode: Mode, ends: vec2<u32>) {
    write_channel(writer, number, mode, ends);
    write_channel(writer, number, mode, ends >> vec2(8u * channel_of(1u, mode.channels)));
    if mode.channels > 2u {
        write_channel(writer, number, mode, ends >> vec2(16u));
    }
    if mode.channels > 3u {
        write_channel(writer, number, mode, ends >> vec2(24u));
    }
}

// Takes out the top bit of one plane's index, which is 0, at the first of each row's anchors.
fn close_gaps(rows: vec4<u32>, mode: Mode, anchors: vec4<u32>, plane: u32) -> vec4<u32> {
    return rows - ((rows & from_top_bit(mode, firstTrailingBit(anchors), plane)) >> vec4(1u));
}
