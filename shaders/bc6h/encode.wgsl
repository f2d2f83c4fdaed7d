// The entry point of the BC6H encoder, with one invocation for each block. Each block gets the
// diagonal of its bounding box, in the mode with whole 10-bit endpoints.

#import io/tile
#import {SOURCE}

#const IS_SIGNED: bool

fn encode_block(number: u32) -> vec4<u32> {
    var low = quantized(number, 0u);
    var high = low;
    for (var texel = 1u; texel < 16u; texel++) {
        low = min(low, quantized(number, texel));
        high = max(high, quantized(number, texel));
    }
    let span = max(dot(high - low, vec3(1)), 1);
    var indices = vec2(0u);
    for (var texel = 0u; texel < 16u; texel++) {
        let along = dot(quantized(number, texel) - low, vec3(1));
        let index = u32((15 * along + span / 2) / span) << (4u * (texel % 8u));
        indices |= select(vec2(index, 0u), vec2(0u, index), texel >= 8u);
    }
    let flips = (indices.x & 8u) != 0u;
    indices = select(indices, ~indices, flips);
    let a = bitcast<vec3<u32>>(select(low, high, flips)) & vec3(1023u);
    let b = bitcast<vec3<u32>>(select(high, low, flips)) & vec3(1023u);
    return vec4(
        3u | (a.r << 5u) | (a.g << 15u) | (a.b << 25u),
        (a.b >> 7u) | (b.r << 3u) | (b.g << 13u) | (b.b << 23u),
        (b.b >> 9u) | ((indices.x & 7u) << 1u) | (indices.x & ~15u),
        indices.y,
    );
}

// Shader only.

fn quantized(number: u32, texel: u32) -> vec3<i32> {
    let bits = vec3<i32>((load_halves(number, texel).xxy >> vec3(0u, 16u, 0u)) & vec3(0xffffu));
    let size = select(min(bits & vec3(0x7fff), vec3(0x7bff)), vec3(0), (bits & vec3(0x7fff)) > vec3(0x7c00));
    let negative = bits >> vec3(15u);
    return select(size / 31 * (1 - negative), size / 62 * (1 - 2 * negative), IS_SIGNED);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        let block = encode_block(id.x);
        store_sub_block(id.x, 0u, block.xy);
        store_sub_block(id.x, 1u, block.zw);
    }
}
