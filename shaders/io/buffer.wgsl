// Reads texels from rows in a buffer.

#import io/tile

@group(0) @binding(1) var<storage, read> io_texels: array<u32>;

fn io_texel(x: u32, y: u32) -> u32 {
    return io_reorder(io_texels[io_tile.texel_start + y * io_tile.texel_stride + x]);
}

// The bits of a texel of RGBA half floats.
fn io_halves(x: u32, y: u32) -> vec2<u32> {
    let at = io_tile.texel_start + y * io_tile.texel_stride + 2u * x;
    return vec2(io_texels[at], io_texels[at + 1u]);
}
