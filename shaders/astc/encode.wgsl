// Stores each block as the mean of its texels.

#import io/tile
#import {SOURCE}

fn encode_block(number: u32) -> vec4<u32> {
    var sum = vec4(0u);
    for (var y = 0u; y < footprint().y; y++) {
        for (var x = 0u; x < footprint().x; x++) {
            sum += (vec4(load_texel(number, vec2(x, y))) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
        }
    }
    let count = footprint().x * footprint().y;
    let mean = (sum + count / 2u) / count * 257u;
    return vec4(0xfffffdfcu, 0xffffffffu, mean.x | (mean.y << 16u), mean.z | (mean.w << 16u));
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        store_block(id.x, encode_block(id.x));
    }
}
