// The encoder's source and sink for tiles from the host: an image one block high, then a 16-bit
// mask of real texels for each block. src/gpu/staged.rs fills it.

@group(0) @binding(1) var<storage, read> io_strip: array<vec4<u32>>;
@group(0) @binding(2) var<storage, read_write> io_halves: array<vec2<u32>>;

fn load_block(index: u32) -> Block {
    let start = io_tile.texel_start / 4u;
    let stride = io_tile.blocks;
    let a = io_strip[start + index];
    let b = io_strip[start + index + stride];
    let c = io_strip[start + index + 2u * stride];
    let d = io_strip[start + index + 3u * stride];
    let masks = io_strip[start + 4u * stride + index / 8u][(index / 2u) % 4u];
    return Block(
        array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, d.x, d.y, d.z, d.w),
        (masks >> (16u * (index % 2u))) & 0xffffu,
    );
}

fn store_half(index: u32, half: u32, bits: vec2<u32>) {
    io_halves[index * SINK_HALVES + half] = bits;
}
