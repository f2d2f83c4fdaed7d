// Writes new weights into a block.

#import astc/bytes
#import astc/decode/bits
#import astc/decode/header
#import astc/decode/sequence
#import tables

// Where `tables` has the code of each group of trits, and 256 bytes later those of quints.
#const DIGIT_CODES: u32

// For each of 16 invocations, the stored values of its weights, with those of two planes in turn.
var<workgroup> stored_values: array<u32, 64 * 16>;

// Puts an invocation's stored values in place of a block's weights, by integer sequence encoding.
// Weights grow down from the top bit.
fn replace_weights(column: u32, header: Header, block: vec4<u32>) -> vec4<u32> {
    let alphabet = WEIGHT_ALPHABETS + ALPHABET_WORDS * header.weight_range;
    let base = tables[alphabet];
    let plain_bits = tables[alphabet + 1u];
    let count = (header.grid.x * header.grid.y) << u32(header.lone_channel != NO_CHANNEL);
    // A group of `size` values shares a code. A nibble for each has the code's bits that follow it.
    let size = select(select(1u, 3u, base == 5u), 5u, base == 3u);
    let nibbles = select(select(0u, 0x223u, base == 5u), 0x12122u, base == 3u);
    var sequence = vec4(0u);
    var at = 0u;
    for (var done = 0u; done < count; done += size) {
        let members = min(size, count - done);
        var digits = 0u;
        for (var i = members; i > 0u; i--) {
            digits = digits * base + (stored_values[16u * (done + i - 1u) + column] >> plain_bits);
        }
        var code = table_byte(DIGIT_CODES, 256u * u32(base == 5u) + digits);
        for (var i = 0u; i < members; i++) {
            let code_bits = (nibbles >> (4u * i)) & 15u;
            let plain = stored_values[16u * (done + i) + column] & ((1u << plain_bits) - 1u);
            sequence |= field_at(plain | ((code & ((1u << code_bits) - 1u)) << plain_bits), at);
            code >>= code_bits;
            at += plain_bits + code_bits;
        }
    }
    return bits_below(block, 128u - at) | reverseBits(sequence).wzyx;
}

// Shader only.

fn put_value(column: u32, number: u32, value: u32) {
    stored_values[16u * number + column] = value;
}

// A block whose bits are zeros, but for this value from bit `start` on.
fn field_at(value: u32, start: u32) -> vec4<u32> {
    let words = vec4(0u, 1u, 2u, 3u);
    let low = select(vec4(0u), vec4(value << (start % 32u)), words == vec4(start / 32u));
    return select(low, vec4((value >> 1u) >> (31u - start % 32u)), words == vec4(start / 32u + 1u));
}
