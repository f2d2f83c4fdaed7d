// What a block says of its texels. Its hints are no part of that.

#import uastc/modes

struct Fields {
    mode: u32,
    // The number of the pattern among the mode's own, or the channel of the second plane.
    variant: u32,
    // What the first and the second endpoint of each subset decode to, as RGBA8.
    low: vec3<u32>,
    high: vec3<u32>,
    // Each row's indices, with the first texel lowest. That of the second plane is in the bits
    // above each.
    rows: vec4<u32>,
}

// The channel of RGBA that holds an endpoint's value with this number. Grey is in all of the first
// three.
fn channel_of(value: u32, channels: u32) -> u32 {
    return select(value, 3u * value, channels == 2u);
}

// Shader only.

fn solid_fields(texel: u32) -> Fields {
    return Fields(SOLID, 0u, vec3(texel), vec3(texel), vec4(0u));
}

// Swaps the endpoints of a subset in the plane 0 or 1, and turns its indices round, which changes
// no texel. `members` has a bit for each texel of the subset.
fn reverse(given: Fields, mode: Mode, members: u32, subset: u32, plane: u32) -> Fields {
    let width = mode.weight_bits * mode.planes;
    let nibbles = vec4(members) >> vec4(0u, 4u, 8u, 12u);
    var lowest = vec4(0u);
    for (var x = 0u; x < 4u; x++) {
        lowest |= ((nibbles >> vec4(x)) & vec4(1u)) << vec4(x * width + plane * mode.weight_bits);
    }
    let lone = select(0u, 255u << (8u * (given.variant & 3u)), mode.planes == 2u);
    let channels = select(vec3(0u), vec3(select(~lone, lone, plane == 1u)), vec3(0u, 1u, 2u) == vec3(subset));
    let change = (given.low ^ given.high) & channels;
    let rows = given.rows ^ ((lowest << vec4(mode.weight_bits)) - lowest);
    return Fields(given.mode, given.variant, given.low ^ change, given.high ^ change, rows);
}

// Sets up to 32 bits of a block from this one on, where it has zeros.
fn put_field(block: vec4<u32>, start: u32, value: u32) -> vec4<u32> {
    let word = vec4(0u, 1u, 2u, 3u) - (start >> 5u);
    let low = select(vec4(0u), vec4(value << (start & 31u)), word == vec4(0u));
    return block | select(low, vec4((value >> 1u) >> (~start & 31u)), word == vec4(1u));
}
