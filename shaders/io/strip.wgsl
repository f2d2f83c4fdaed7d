// The encoder's source and sink for tiles that the host uploads. The input is a strip: a texture
// with blocks side by side in each four rows, and a block's whole row in each texel. The rows after
// those hold two bytes for each block: the width and height of its part inside the image.
// src/gpu/work/strip.rs fills it.
//
// The output is the sub-blocks, followed by a word for each, which the host checks: its seal, plus
// for a block's first sub-block the sum of the words of its texels.

#import io/block
#import io/tile
#import seal

// The number of 8-byte sub-blocks in a block.
#const SUB_BLOCKS: u32
// The width of the strip, and how many of its texels a block's row takes: two for half floats.
#const STRIP_WIDTH: u32
#const BLOCK_WIDTH: u32

@group(0) @binding(1) var io_strip: texture_2d<u32>;
@group(0) @binding(2) var<storage, read_write> io_words: array<u32>;

fn io_corner(number: u32) -> vec2<u32> {
    return vec2(number * BLOCK_WIDTH % STRIP_WIDTH, number * BLOCK_WIDTH / STRIP_WIDTH * 4u);
}

// A texel of the table that starts at this row.
fn io_entry(row: u32, number: u32) -> vec4<u32> {
    return textureLoad(io_strip, vec2(number % STRIP_WIDTH, row + number / STRIP_WIDTH), 0);
}

fn load_block(number: u32) -> Block {
    let corner = io_corner(number);
    let a = textureLoad(io_strip, corner, 0);
    let b = textureLoad(io_strip, corner + vec2(0u, 1u), 0);
    let c = textureLoad(io_strip, corner + vec2(0u, 2u), 0);
    let d = textureLoad(io_strip, corner + vec2(0u, 3u), 0);
    let inside = io_entry(io_tile.origin.y, number / 8u)[(number / 2u) % 4u] >> (16u * (number % 2u));
    return block_of_rows(a, b, c, d, vec2(inside, inside >> 8u) & vec2(0xffu));
}

// The RGBA half floats of one of a block's 16 texels.
fn load_halves(number: u32, texel: u32) -> vec2<u32> {
    let pair = textureLoad(io_strip, io_corner(number) + vec2((texel >> 1u) & 1u, texel >> 2u), 0);
    return select(pair.xy, pair.zw, (texel & 1u) != 0u);
}

fn io_column_sum(top: vec2<u32>) -> vec4<u32> {
    let upper = textureLoad(io_strip, top, 0) + textureLoad(io_strip, top + vec2(0u, 1u), 0);
    return upper + textureLoad(io_strip, top + vec2(0u, 2u), 0) + textureLoad(io_strip, top + vec2(0u, 3u), 0);
}

fn store_sub_block(number: u32, slot: u32, bits: vec2<u32>) {
    let at = number * SUB_BLOCKS + slot;
    var sums = vec4(0u);
    if slot == 0u {
        // The `min` changes nothing, but a compiler cannot know that. So it loads the texels again,
        // and does not keep them in registers through the whole search.
        let corner = io_corner(min(number, block_count()));
        sums = io_column_sum(corner);
        if BLOCK_WIDTH == 2u {
            sums += io_column_sum(corner + vec2(1u, 0u));
        }
    }
    io_words[2u * at] = bits.x;
    io_words[2u * at + 1u] = bits.y;
    io_words[2u * SUB_BLOCKS * block_count() + at] = seal(bits, at) + sums.x + sums.y + sums.z + sums.w;
}

// For rate-distortion optimisation, src/gpu/work/optimize.rs adds the encoder's blocks and a table
// of the chunks.
fn load_encoded(number: u32, slot: u32) -> vec2<u32> {
    let at = number * SUB_BLOCKS + slot;
    let pair = io_entry(io_tile.encoded_row, at / 2u);
    return select(pair.xy, pair.zw, at % 2u == 1u);
}

fn chunk_span(chunk: u32) -> vec2<u32> {
    return io_entry(io_tile.chunk_row, chunk).xy;
}
