// Packs a block's fields into its 128 bits.

#import astc/bytes
#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/lookup
#import astc/encode/team

// A team's levels in the order stored, as bytes: 24 for the endpoints, and then the weights.
const FIRST_WEIGHT = 24u;
const LEVEL_WORDS = (FIRST_WEIGHT + min(2u * MAX_TEXELS, 64u)) / 4u;

var<workgroup> team_levels: array<u32, TEAMS * LEVEL_WORDS>;

struct Fields {
    mode_bits: u32,
    parts: u32,
    // The seed of the partitions, or the dual-plane channel if there is one.
    choice: u32,
    is_dual: bool,
    // Four bits for each partition.
    endpoint_modes: u32,
    coding: u32,
    // The number of levels and their range.
    endpoints: vec2<u32>,
    weights: vec2<u32>,
    weight_bits: u32,
}

// A void-extent block, which has one colour.
fn pack_flat(texel: u32) -> vec4<u32> {
    let wide = word_bytes(texel) * 257u;
    return vec4(0xfffffdfcu, 0xffffffffu, wide.xz | (wide.yw << vec2(16u)));
}

// Integer sequence encoding, of the levels from `first` on, to the bits from `start` on.
fn pack_sequence(first: u32, count: u32, range: u32, alphabet: u32, start: u32) -> vec4<u32> {
    let shape = load_range(range);
    // A nibble for each value of a group has the bits of the digits' code that follow it.
    let group = select(select(vec2(1u, 0u), vec2(5u, 0x12122u), shape.x == 3u), vec2(3u, 0x223u), shape.x == 5u);
    var bits = vec4(0u);
    var at = start;
    for (var number = 0u; number < count; number += group.x) {
        let members = min(group.x, count - number);
        var digits = 0u;
        for (var i = members; i > 0u; i--) {
            digits = digits * shape.x + (stored_value(alphabet, level_of(first + number + i - 1u)) >> shape.y);
        }
        var code = digit_code(shape.x, digits);
        for (var i = 0u; i < members; i++) {
            let code_bits = (group.y >> (4u * i)) & 15u;
            let plain = stored_value(alphabet, level_of(first + number + i)) & ((1u << shape.y) - 1u);
            bits |= placed(plain | ((code & ((1u << code_bits) - 1u)) << shape.y), at);
            code >>= code_bits;
            at += shape.y + code_bits;
        }
    }
    return bits;
}

fn pack(fields: Fields) -> vec4<u32> {
    let modes = fields.endpoint_modes;
    // Mixed modes are the lower class, a bit for each partition's class, and two for each one's
    // mode. What passes six bits goes below the weights, as the dual-plane channel does.
    var mode_field = (modes & 15u) << 2u;
    var extra = select(vec2(0u), vec2(fields.choice, 2u), fields.is_dual);
    if fields.coding < SHARED {
        let within = (modes & 3u) | ((modes >> 2u) & 12u) | ((modes >> 4u) & 48u) | ((modes >> 6u) & 192u);
        mode_field = (fields.coding / 16u + 1u) | (((fields.coding & 15u) | (within << fields.parts)) << 2u);
        extra = vec2(mode_field >> 6u, 3u * fields.parts - 4u);
    }
    let partitioned = ((fields.parts - 1u) << 11u) | (fields.choice << 13u) | ((mode_field & 63u) << 23u);
    let header = select(vec2(partitioned, 29u), vec2(modes << 13u, 17u), fields.parts == 1u);
    let endpoints = pack_sequence(0u, fields.endpoints.x, fields.endpoints.y, fields.endpoints.y, header.y);
    let weights = pack_sequence(FIRST_WEIGHT, fields.weights.x, fields.weights.y, WEIGHT_ALPHABETS + fields.weights.y, 0u);
    let rest = endpoints | placed(extra.x, 128u - extra.y - fields.weight_bits) | reverseBits(weights).wzyx;
    return rest | vec4(fields.mode_bits | header.x, vec3(0u));
}

// Shader only.

fn placed(value: u32, at: u32) -> vec4<u32> {
    let low = select(vec4(0u), vec4(value << (at % 32u)), FOUR == vec4(at / 32u));
    return select(low, vec4((value >> 1u) >> (31u - at % 32u)), FOUR == vec4(at / 32u + 1u));
}

fn level_of(number: u32) -> u32 {
    return (team_levels[team * LEVEL_WORDS + number / 4u] >> (number % 4u * 8u)) & 255u;
}

// The levels must be put in order, by one lane.
fn put_level(number: u32, level: u32) {
    let at = team * LEVEL_WORDS + number / 4u;
    team_levels[at] = select(0u, team_levels[at], number % 4u != 0u) | (level << (number % 4u * 8u));
}
