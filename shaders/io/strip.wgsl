// The encoder's source and sink for tiles that the host uploads. The input is a strip, which is an
// image one block high, followed by each block's 16-bit mask of the texels inside the image.
// src/gpu/staged.rs fills it.

#import io/block
#import io/tile

// The number of 8-byte sub-blocks in a block.
#const SUB_BLOCKS: u32

@group(0) @binding(1) var<storage, read> io_strip: array<vec4<u32>>;
@group(0) @binding(2) var<storage, read_write> io_sub_blocks: array<vec2<u32>>;

fn load_block(number: u32) -> Block {
    let start = io_tile.texel_start / 4u;
    let stride = io_tile.blocks;
    let a = io_strip[start + number];
    let b = io_strip[start + number + stride];
    let c = io_strip[start + number + 2u * stride];
    let d = io_strip[start + number + 3u * stride];
    let masks = io_strip[start + 4u * stride + number / 8u][(number / 2u) % 4u];
    return Block(
        array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, d.x, d.y, d.z, d.w),
        (masks >> (16u * (number % 2u))) & 0xffffu,
    );
}

fn store_sub_block(number: u32, slot: u32, bits: vec2<u32>) {
    io_sub_blocks[number * SUB_BLOCKS + slot] = bits;
}
