// The encoder's source and sink for an image that is on the device already. buffer.wgsl or
// texture.wgsl completes it with `io_texel`.

@group(0) @binding(2) var<storage, read_write> io_halves: array<vec2<u32>>;

// Offsets 0 to 3, each modulo `real`, so that padding repeats the real texels in turn.
fn io_repeat(real: u32) -> vec4<u32> {
    return vec4(0u, u32(real > 1u), select(0u, 2u, real > 2u), select(u32(real == 2u), 3u, real > 3u));
}

fn io_row(x: vec4<u32>, y: u32) -> vec4<u32> {
    return vec4(io_texel(x.x, y), io_texel(x.y, y), io_texel(x.z, y), io_texel(x.w, y));
}

fn load_block(index: u32) -> Block {
    let corner = 4u * io_place(index);
    let real = min(io_tile.size - corner, vec2(4u));
    let x = corner.x + io_repeat(real.x);
    let y = corner.y + io_repeat(real.y);
    let a = io_row(x, y.x);
    let b = io_row(x, y.y);
    let c = io_row(x, y.z);
    let d = io_row(x, y.w);
    return Block(
        array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, d.x, d.y, d.z, d.w),
        (((1u << real.x) - 1u) * 0x1111u) & ((1u << (4u * real.y)) - 1u),
    );
}

fn store_half(index: u32, half: u32, bits: vec2<u32>) {
    let place = io_place(index);
    io_halves[io_tile.half_start + place.y * io_tile.half_stride + place.x * SINK_HALVES + half] = bits;
}
