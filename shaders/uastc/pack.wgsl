// Packs a block's fields into its 128 bits. The hints are left as zeros.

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
    var bits = vec4(0u);
    var numbers = 0u;
    // What the next digit is worth, and where its group's number starts.
    var worth = 1u;
    var start = 0u;
    var left = mode.group;
    var at = mode.plain_start;
    for (var subset = 0u; subset < mode.subsets; subset++) {
        var ends = vec2(block_word(fields.low.xyzz, subset), block_word(fields.high.xyzz, subset));
        for (var i = 0u; i < 2u * mode.channels; i++) {
            let level = (ends.x >> (8u * channel_of(i >> 1u, mode.channels))) & 255u;
            let value = table_byte(VALUES_OF_LEVELS + 64u * fields.mode, level);
            bits = put_field(bits, at, value & ((1u << mode.plain_bits) - 1u));
            numbers += ((value >> mode.plain_bits) * worth) << start;
            ends = ends.yx;
            at += mode.plain_bits;
            worth *= mode.base;
            left--;
            if left == 0u {
                worth = 1u;
                start += mode.group_bits;
                left = mode.group;
            }
        }
    }
    return put_field(bits, mode.digits_start, numbers);
}

fn pack_indices(given: vec4<u32>, mode: Mode, anchors: u32) -> vec4<u32> {
    let width = mode.weight_bits * mode.planes;
    var rows = given;
    var bits = vec4(0u);
    var at = mode.weights_start;
    for (var y = 0u; y < 4u; y++) {
        let own = (anchors >> (4u * y)) & 15u;
        var row = rows.x;
        // The later anchors go first, so that the earlier ones stay where they are.
        for (var left = own; left != 0u; left ^= 1u << firstLeadingBit(left)) {
            let above = firstLeadingBit(left) * width + mode.weight_bits;
            row -= select(0u, (row & (0xffffffffu << (above + mode.weight_bits))) >> 1u, mode.planes == 2u);
            row -= (row & (0xffffffffu << above)) >> 1u;
        }
        bits = put_field(bits, at, row);
        at += 4u * width - countOneBits(own) * mode.planes;
        rows = rows.yzwx;
    }
    return bits;
}

fn pack(given: Fields) -> vec4<u32> {
    let mode = load_mode(given.mode);
    let code = vec4(mode.code, 0u, 0u, 0u);
    if given.mode == SOLID {
        return put_field(code, 5u, given.low.x);
    }
    let pattern = load_pattern(mode, given.variant);
    let fields = orient(given, mode, pattern);
    let variant = fields.variant & ((1u << (mode.digits_start - mode.variant_start)) - 1u);
    let body = pack_ends(fields, mode) | pack_indices(fields.rows, mode, pattern.anchors);
    return put_field(code, mode.variant_start, variant) | body;
}
