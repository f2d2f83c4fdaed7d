// Reads texels from rows in a buffer.

#import io/tile

@group(0) @binding(1) var<storage, read> io_texels: array<u32>;

fn io_texel(x: u32, y: u32) -> u32 {
    return io_reorder(io_texels[io_tile.texel_start + y * io_tile.texel_stride + x]);
}
