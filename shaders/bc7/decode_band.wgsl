// The entry point of the BC7 decoder, with one invocation for each block.

#import bc7/decode
#import io/decoder
#import io/tile

fn decode_band(number: u32) {
    let place = io_place(number);
    let rows = decode_block(vec4(load_sub_block(place, 2u, 0u), load_sub_block(place, 2u, 1u)));
    let corner = 4u * place;
    let inside = io_tile.size.y - corner.y;
    store_texels(rows[0], corner);
    if inside > 1u {
        store_texels(rows[1], corner + vec2(0u, 1u));
    }
    if inside > 2u {
        store_texels(rows[2], corner + vec2(0u, 2u));
    }
    if inside > 3u {
        store_texels(rows[3], corner + vec2(0u, 3u));
    }
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        decode_band(id.x);
    }
}
