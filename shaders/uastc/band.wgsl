// The entry point of the UASTC decoder, with one invocation for each block.

#import io/decoder
#import io/tile
#import uastc/decode
#import uastc/unpack

fn decode_band(number: u32) {
    let place = io_place(number);
    let bits = vec4(load_sub_block(place, 2u, 0u), load_sub_block(place, 2u, 1u));
    store_rows(decode_fields(unpack(bits), is_srgb()), place);
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        decode_band(id.x);
    }
}
