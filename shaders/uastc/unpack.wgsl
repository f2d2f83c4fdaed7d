// Reads a block's fields from its 128 bits.

#import astc/bytes
#import astc/decode/bits
#import uastc/fields
#import uastc/modes

#const LEVELS_OF_VALUES: u32
#const ERROR_COLOR: u32

fn unpack_ends(bits: vec4<u32>, number: u32, mode: Mode) -> Fields {
    var numbers = block_field(bits, mode.digits_start, mode.plain_start - mode.digits_start);
    var fields = solid_fields(0xffffffffu);
    var pending = 0u;
    var left = 0u;
    var at = mode.plain_start;
    for (var subset = 0u; subset < mode.subsets; subset++) {
        var ends = vec2(select(0u, 0xff000000u, mode.channels == 3u));
        for (var i = 0u; i < 2u * mode.channels; i++) {
            if left == 0u {
                pending = numbers & ((1u << mode.group_bits) - 1u);
                numbers >>= mode.group_bits;
                left = mode.group;
            }
            // A multiple of 1/3 or 1/5 is never near a tenth, so the product need not be exact.
            let rest = u32(f32(pending) * (1.0 / f32(mode.base)) + 0.1);
            let value = ((pending - rest * mode.base) << mode.plain_bits) | block_field(bits, at, mode.plain_bits);
            var level = table_byte(LEVELS_OF_VALUES + 64u * number, value);
            level *= select(1u, 0x10101u, mode.channels == 2u && i < 2u);
            ends = vec2(ends.y, ends.x | (level << (8u * channel_of(i >> 1u, mode.channels))));
            pending = rest;
            left--;
            at += mode.plain_bits;
        }
        let is_own = vec3(0u, 1u, 2u) == vec3(subset);
        fields.low = select(fields.low, ends.xxx, is_own);
        fields.high = select(fields.high, ends.yyy, is_own);
    }
    return fields;
}

fn unpack_indices(bits: vec4<u32>, mode: Mode, anchors: u32) -> vec4<u32> {
    let width = mode.weight_bits * mode.planes;
    var rows = vec4(0u);
    var at = mode.weights_start;
    for (var y = 0u; y < 4u; y++) {
        let own = (anchors >> (4u * y)) & 15u;
        let count = 4u * width - countOneBits(own) * mode.planes;
        var row = block_field(bits, at, count);
        // Each anchor's top bit is 0, and is not stored.
        for (var left = own; left != 0u; left &= left - 1u) {
            let top = firstTrailingBit(left) * width + mode.weight_bits - 1u;
            row += row & (0xffffffffu << top);
            row += select(0u, row & (0xffffffffu << (top + mode.weight_bits)), mode.planes == 2u);
        }
        rows = vec4(rows.yzw, row);
        at += count;
    }
    return rows;
}

// A block with a reserved mode or pattern is solid magenta.
fn unpack(bits: vec4<u32>) -> Fields {
    let number = mode_of(bits);
    let mode = load_mode(min(number, 18u));
    var variant = block_field(bits, mode.variant_start, mode.digits_start - mode.variant_start);
    variant = select(variant, 3u, mode.channels == 2u && mode.planes == 2u);
    if number == SOLID || number > 18u || (mode.subsets > 1u && variant >= mode.patterns) {
        return solid_fields(select(ERROR_COLOR, (bits.x >> 5u) | (bits.y << 27u), number == SOLID));
    }
    let ends = unpack_ends(bits, number, mode);
    let rows = unpack_indices(bits, mode, load_pattern(mode, variant).anchors);
    return Fields(number, variant, ends.low, ends.high, rows);
}
