// The last pass, with one invocation for each block. It adds the hints, and stores the block.

#import io/tile
#import uastc/encode/keys
#import uastc/hints/block
#import uastc/hints/solid
#import uastc/modes
#import {SOURCE}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    let low = vec2(scratch[word_at(0u, id.x)], scratch[word_at(1u, id.x)]);
    var bits = vec4(low, scratch[word_at(2u, id.x)], scratch[word_at(3u, id.x)]);
    let block = load_block(id.x);
    if mode_of(bits) == SOLID {
        bits = encode_solid(block.texels[0]);
    } else {
        bits = add_hints(block, bits);
    }
    store_sub_block(id.x, 0u, bits.xy);
    store_sub_block(id.x, 1u, bits.zw);
}
