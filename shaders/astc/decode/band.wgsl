// The entry point of the ASTC decoder, with one invocation for each block. The footprint and the
// colour space come from the uniform, so one pipeline serves them all.

#import astc/decode/block
#import io/decoder
#import io/tile

// Stores those of a block's texels that are inside the image.
fn decode_band(lane: u32, number: u32) {
    let place = io_place(number);
    let block = open_block(lane, vec4(load_sub_block(place, 2u, 0u), load_sub_block(place, 2u, 1u)));
    let corner = footprint() * place;
    let inside = min(io_tile.size - corner, footprint());
    for (var y = 0u; y < inside.y; y++) {
        for (var x = 0u; x < inside.x; x++) {
            store_texel(draw(lane, block, vec2(x, y)), corner + vec2(x, y));
        }
    }
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if id.x < block_count() {
        decode_band(lane, id.x);
    }
}
