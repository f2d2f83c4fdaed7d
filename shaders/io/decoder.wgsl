// A decoder's source and sink: a buffer of blocks, and rows of texels in a buffer.

#import io/tile

@group(0) @binding(1) var<storage, read> io_encoded: array<vec2<u32>>;
@group(0) @binding(2) var<storage, read_write> io_decoded: array<u32>;

// One of a block's 8-byte sub-blocks, of which it has `count`.
fn load_sub_block(place: vec2<u32>, count: u32, slot: u32) -> vec2<u32> {
    return io_encoded[io_tile.sub_block_start + place.y * io_tile.sub_block_stride + place.x * count + slot];
}

// Stores a texel that is inside the image.
fn store_texel(texel: u32, at: vec2<u32>) {
    io_decoded[io_tile.texel_start + at.y * io_tile.texel_stride + at.x] = io_reorder(texel);
}

// Stores those of four texels that are inside the image.
fn store_texels(row: vec4<u32>, first: vec2<u32>) {
    let at = io_tile.texel_start + first.y * io_tile.texel_stride + first.x;
    let inside = io_tile.size.x - first.x;
    io_decoded[at] = io_reorder(row.x);
    if inside > 1u {
        io_decoded[at + 1u] = io_reorder(row.y);
    }
    if inside > 2u {
        io_decoded[at + 2u] = io_reorder(row.z);
    }
    if inside > 3u {
        io_decoded[at + 3u] = io_reorder(row.w);
    }
}

// Stores those of the texels of a 4×4 block that are inside the image.
fn store_rows(rows: array<vec4<u32>, 4>, place: vec2<u32>) {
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

// `store_texels` for half floats, given as the texels' first words and their second words.
fn store_half_texels(words: array<vec4<u32>, 2>, first: vec2<u32>) {
    let at = io_tile.texel_start + first.y * io_tile.texel_stride + 2u * first.x;
    var low = words[0];
    var high = words[1];
    for (var x = 0u; x < min(io_tile.size.x - first.x, 4u); x++) {
        io_decoded[at + 2u * x] = low.x;
        io_decoded[at + 2u * x + 1u] = high.x;
        low = low.yzww;
        high = high.yzww;
    }
}
