// Reads an integer sequence, and unquantises its values.
//
// The levels go to workgroup memory, a byte each, since they are later read by a variable index. An
// invocation has words of its own there, so it needs no barrier.

#import astc/bytes
#import astc/decode/bits
#import astc/decode/header
#import tables

// An alphabet is its base, its plain bits, and a byte for the level of each value.
#const WEIGHT_ALPHABETS: u32
#const ENDPOINT_ALPHABETS: u32
#const ALPHABET_WORDS: u32
#const TRITS: u32
#const QUINTS: u32

// An invocation has 16 words for its weights, and then 5 for its endpoints' values.
const FIRST_VALUE = 64u;
var<workgroup> sequence_levels: array<u32, 21 * 64>;

// Reads `count` values from bit `start` on, into the levels from number `first`. The bits after the
// sequence must be zeros, which complete a last group that is cut short.
fn read_sequence(lane: u32, alphabet: u32, bits: vec4<u32>, start: u32, first: u32, count: u32) {
    let base = tables[alphabet];
    let plain_bits = tables[alphabet + 1u];
    // A group of `size` values shares a code. A nibble of `ends` for each value says how many of
    // the code's bits come before it, and one more gives their total.
    let size = select(select(1u, 3u, base == 5u), 5u, base == 3u);
    let ends = select(select(0u, 0x7530u, base == 5u), 0x875420u, base == 3u);
    var group = start;
    var word = 0u;
    for (var done = 0u; done < count; done += size) {
        var code = 0u;
        for (var i = 0u; i < size; i++) {
            let before = (ends >> (4u * i)) & 15u;
            let own = ((ends >> (4u * i + 4u)) & 15u) - before;
            code |= block_field(bits, group + (i + 1u) * plain_bits + before, own) << before;
        }
        for (var i = 0u; i < min(size, count - done); i++) {
            let digit = table_byte(select(QUINTS, TRITS, base == 3u), size * code + i);
            let plain = block_field(bits, group + i * plain_bits + ((ends >> (4u * i)) & 15u), plain_bits);
            let number = first + done + i;
            let level = table_byte(alphabet + 2u, (digit << plain_bits) | plain);
            word = select(word, 0u, (number & 3u) == 0u) | (level << (8u * (number & 3u)));
            sequence_levels[64u * (number >> 2u) + lane] = word;
        }
        group += size * plain_bits + (ends >> (4u * size));
    }
}

// The weights from 0 to 64, with those of two planes in turn.
fn read_weights(lane: u32, header: Header, block: vec4<u32>) {
    let count = (header.grid.x * header.grid.y) << u32(header.lone_channel != NO_CHANNEL);
    let bits = bits_below(reverseBits(block.wzyx), header.weight_bits);
    read_sequence(lane, WEIGHT_ALPHABETS + ALPHABET_WORDS * header.weight_range, bits, 0u, 0u, count);
}

// The values from 0 to 255 that the endpoints are made from, for each partition in turn.
fn read_values(lane: u32, header: Header, block: vec4<u32>) {
    let alphabet = ENDPOINT_ALPHABETS + ALPHABET_WORDS * header.endpoint_range;
    let count = header.endpoint_values;
    let base = tables[alphabet];
    let codes = select(select(0u, (7u * count + 2u) / 3u, base == 5u), (8u * count + 4u) / 5u, base == 3u);
    let bits = bits_below(block, header.endpoint_start + count * tables[alphabet + 1u] + codes);
    read_sequence(lane, alphabet, bits, header.endpoint_start, FIRST_VALUE, count);
}

// Shader only.

fn sequence_level(lane: u32, number: u32) -> u32 {
    return (sequence_levels[64u * (number >> 2u) + lane] >> (8u * (number & 3u))) & 255u;
}

// Four levels, by their numbers.
fn four_levels(lane: u32, numbers: vec4<u32>) -> vec4<u32> {
    return vec4(
        sequence_level(lane, numbers.x),
        sequence_level(lane, numbers.y),
        sequence_level(lane, numbers.z),
        sequence_level(lane, numbers.w),
    );
}
