// io/image for blocks of 16 bytes and of any footprint, which an encoder reads a texel at a time.

#import io/tile
#import {TEXELS}

@group(0) @binding(2) var<storage, read_write> io_sub_blocks: array<vec2<u32>>;

// The width and height of the part of a block that is inside the image.
fn load_inside(number: u32) -> vec2<u32> {
    return min(io_tile.size - footprint() * io_place(number), footprint());
}

// One of a block's texels that are inside the image, as RGBA8.
fn load_texel(number: u32, at: vec2<u32>) -> u32 {
    let place = footprint() * io_place(number) + at;
    return io_texel(place.x, place.y);
}

fn io_block_at(number: u32) -> u32 {
    let place = io_place(number);
    return io_tile.sub_block_start + place.y * io_tile.sub_block_stride + 2u * place.x;
}

fn store_block(number: u32, bits: vec4<u32>) {
    let at = io_block_at(number);
    io_sub_blocks[at] = bits.xy;
    io_sub_blocks[at + 1u] = bits.zw;
}

// Rate-distortion optimisation finds the encoder's blocks where it will store its own.
fn load_encoded_block(number: u32) -> vec4<u32> {
    let at = io_block_at(number);
    return vec4(io_sub_blocks[at], io_sub_blocks[at + 1u]);
}

fn chunk_span(chunk: u32) -> vec2<u32> {
    return min(vec2(chunk, chunk + 1u) * io_tile.chunk_blocks, vec2(io_tile.blocks));
}
