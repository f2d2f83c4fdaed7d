// io/strip for blocks of 16 bytes and of any footprint, which an encoder reads a texel at a time.
// A block's row need not start at a texel of the strip, each of which holds four of the image's.

#import io/tile
#import seal

#const STRIP_WIDTH: u32

@group(0) @binding(1) var io_strip: texture_2d<u32>;
@group(0) @binding(2) var<storage, read_write> io_words: array<u32>;

fn io_corner(number: u32) -> vec2<u32> {
    let row = number / io_tile.strip_across;
    return footprint() * vec2(number - row * io_tile.strip_across, row);
}

// The word in this column and row of the strip.
fn io_word(at: vec2<u32>) -> u32 {
    let four = textureLoad(io_strip, vec2(at.x >> 2u, at.y), 0);
    let two = select(four.xy, four.zw, (at.x & 2u) != 0u);
    return select(two.x, two.y, (at.x & 1u) != 0u);
}

// One of a block's texels that are inside the image, as RGBA8.
fn load_texel(number: u32, at: vec2<u32>) -> u32 {
    return io_word(io_corner(number) + at);
}

// The width and height of the part of a block that is inside the image.
fn load_inside(number: u32) -> vec2<u32> {
    let at = vec2(number / 2u % (4u * STRIP_WIDTH), io_tile.origin.y + number / (8u * STRIP_WIDTH));
    let inside = io_word(at) >> (16u * (number % 2u));
    return vec2(inside, inside >> 8u) & vec2(0xffu);
}

// Stores a block with its seals. It is for one invocation, which reads all of the block's texels.
fn store_block(number: u32, bits: vec4<u32>) {
    let corner = io_corner(number);
    var sum = 0u;
    for (var y = 0u; y < footprint().y; y++) {
        for (var x = 0u; x < footprint().x; x++) {
            sum += io_word(corner + vec2(x, y));
        }
    }
    io_words[4u * number] = bits.x;
    io_words[4u * number + 1u] = bits.y;
    io_words[4u * number + 2u] = bits.z;
    io_words[4u * number + 3u] = bits.w;
    let seals = 4u * block_count() + 2u * number;
    io_words[seals] = seal(bits.xy, 2u * number) + sum;
    io_words[seals + 1u] = seal(bits.zw, 2u * number + 1u);
}

// A texel of the table that starts at this row.
fn io_entry(row: u32, number: u32) -> vec4<u32> {
    return textureLoad(io_strip, vec2(number % STRIP_WIDTH, row + number / STRIP_WIDTH), 0);
}

// For rate-distortion optimisation, src/gpu/work/optimize.rs adds the encoder's blocks and a table
// of the chunks.
fn load_encoded_block(number: u32) -> vec4<u32> {
    return io_entry(io_tile.encoded_row, number);
}

fn chunk_span(chunk: u32) -> vec2<u32> {
    return io_entry(io_tile.chunk_row, chunk).xy;
}
