// The entry point of the BC7 decoder, with one invocation for each block.

#import bc7/decode
#import io/decoder
#import io/tile

fn decode_band(number: u32) {
    let place = io_place(number);
    store_rows(decode_block(vec4(load_sub_block(place, 2u, 0u), load_sub_block(place, 2u, 1u))), place);
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        decode_band(id.x);
    }
}
