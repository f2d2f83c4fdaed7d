// The entry point of the BC6H decoder, with one invocation for each block.

#import bc6h/decode
#import io/decoder
#import io/tile

fn decode_band(number: u32) {
    let place = io_place(number);
    let block = vec4(load_sub_block(place, 2u, 0u), load_sub_block(place, 2u, 1u));
    let header = unpack_header(block);
    for (var y = 0u; y < min(io_tile.size.y - 4u * place.y, 4u); y++) {
        store_half_texels(decode_row(block, header, y), 4u * place + vec2(0u, y));
    }
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        decode_band(id.x);
    }
}
