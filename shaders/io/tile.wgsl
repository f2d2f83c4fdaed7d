// The part of an image that one dispatch covers. `Tile` in src/gpu/kernel/tile.rs has this layout.

struct IoTile {
    // The tile's size, and its position in a bound texture, both in texels. A strip has its masks
    // at that position.
    size: vec2<u32>,
    origin: vec2<u32>,
    // The number of blocks in one row of the tile, and in the whole tile.
    across: u32,
    blocks: u32,
    // Where a buffer of texels has the tile's first row, and how far apart rows are, in words.
    texel_start: u32,
    texel_stride: u32,
    // The same for a buffer of blocks, in sub-blocks of 8 bytes.
    sub_block_start: u32,
    sub_block_stride: u32,
    // Not 0 if a buffer's texels have blue first.
    bgra: u32,
    // How the values of a bound texture become bytes.
    loading: u32,

    // For rate-distortion optimisation: the squared error that one bit is worth, in 64ths; the
    // blocks in each chunk of an image; and the rows at which a strip has its encoded blocks and
    // its table of chunks.
    price: i32,
    chunk_blocks: u32,
    encoded_row: u32,
    chunk_row: u32,

    // The mip filter reads these. Its "blocks" are new texels, which start at this row. `size`
    // is that of the new level, and `sub_block_start` is in words.
    first_row: u32,
    // The values of `Curve` and `Weight`, and whether any tap is negative.
    curve: u32,
    weight: u32,
    has_negative_lobes: u32,
    // Where the taps across and the taps down start in `tables`, and how many each new texel has.
    tap_starts: vec2<u32>,
    tap_counts: vec2<u32>,

    // For ASTC, whose shaders serve every footprint: the size of a block, whether it rounds as sRGB,
    // and how many blocks lie side by side in a strip.
    footprint: vec2<u32>,
    is_srgb: u32,
    strip_across: u32,
}

@group(0) @binding(3) var<uniform> io_tile: IoTile;

fn block_count() -> u32 {
    return io_tile.blocks;
}

// The width and height of a block, in texels.
fn footprint() -> vec2<u32> {
    return io_tile.footprint;
}

// Whether the blocks follow ASTC's rules for sRGB.
fn is_srgb() -> bool {
    return io_tile.is_srgb != 0u;
}

// The column and row of a block.
fn io_place(number: u32) -> vec2<u32> {
    let row = number / io_tile.across;
    return vec2(number - row * io_tile.across, row);
}

// Converts from RGBA to the buffer's order of channels, and back.
fn io_reorder(texel: u32) -> u32 {
    let swapped = (texel & 0xff00ff00u) | ((texel >> 16u) & 0xffu) | ((texel & 0xffu) << 16u);
    return select(texel, swapped, io_tile.bgra != 0u);
}
