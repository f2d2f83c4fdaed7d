// Gives each texel of a block its weights and its partition, and interpolates its colour.

#import astc/bytes
#import astc/decode/bits
#import astc/decode/endpoints
#import astc/decode/header
#import astc/decode/sequence
#import io/tile
#import tables

// Two words for each pattern, which `packed_waves` in src/format/astc/decoding.rs describes.
#const WAVES: u32

// All of a block but its weights.
struct OpenBlock {
    header: Header,
    ends: PartitionEnds,
    waves: vec4<u32>,
    // The colour of a block whose header is not legal.
    flat_color: u32,
}

// The bilinear filter from a plane of the grid to a texel.
fn infill(lane: u32, header: Header, plane: u32, at: vec2<u32>) -> u32 {
    let scale = (1024u + footprint() / 2u) / (footprint() - 1u);
    let sixteenths = (scale * at * (header.grid - 1u) + 32u) >> vec2(6u);
    let near = sixteenths >> vec2(4u);
    let part = sixteenths & vec2(15u);
    // A weight that would be outside the grid has no share.
    let far = min(near + 1u, header.grid - 1u);
    let places = vec4(near.x, far.x, near.x, far.x) + header.grid.x * vec4(near.yy, far.yy);
    let numbers = (places << vec4(u32(header.lone_channel != NO_CHANNEL))) + plane;
    let both = (part.x * part.y + 8u) >> 4u;
    let terms = four_levels(lane, numbers) * vec4(16u + both - part.x - part.y, part - both, both);
    return (terms.x + terms.y + terms.z + terms.w + 8u) >> 4u;
}

// The partition whose wave is highest at a texel. The lowest wins a tie.
fn partition_of(waves: vec4<u32>, at: vec2<u32>) -> u32 {
    let heights = (((waves >> vec4(6u)) & vec4(31u)) * at.x + (waves >> vec4(11u)) * at.y + waves) & vec4(63u);
    let keys = (heights << vec4(2u)) | vec4(3u, 2u, 1u, 0u);
    return ~max(max(keys.x, keys.y), max(keys.z, keys.w)) & 3u;
}

// The endpoints are widened to 16 bits first: by 257, or under sRGB to `256 * value + 128`. That is
// the same as adding a little to their 14-bit weighted sum, before it is cut to 8 bits.
fn interpolate(first: u32, second: u32, weights: vec4<u32>) -> u32 {
    let sum = word_bytes(first) * (64u - weights) + word_bytes(second) * weights;
    let little = select((sum + 32u) >> vec4(8u), vec4(32u), is_srgb());
    let bytes = ((sum + little) >> vec4(6u)) << vec4(0u, 8u, 16u, 24u);
    return bytes.r | bytes.g | bytes.b | bytes.a;
}

// Reads a block's fields, and leaves its weights in workgroup memory.
fn open_block(lane: u32, block: vec4<u32>) -> OpenBlock {
    let header = read_header(block);
    var ends = PartitionEnds(vec4(0u), vec4(0u));
    var waves = vec4(0u);
    if header.is_legal {
        read_weights(lane, header, block);
        read_values(lane, header, block);
        ends = unpack_endpoints(lane, header);
        if header.partitions > 1u {
            let pattern = WAVES + 2u * (1024u * (header.partitions - 2u) + header.seed);
            let words = vec2(tables[pattern], tables[pattern + 1u]);
            waves = (words.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
        }
    }
    return OpenBlock(header, ends, waves, constant_color(block));
}

// Makes one texel of the block that this invocation opened last, as RGBA8.
fn draw(lane: u32, block: OpenBlock, at: vec2<u32>) -> u32 {
    let header = block.header;
    var color = block.flat_color;
    if header.is_legal {
        var weights = vec4(infill(lane, header, 0u, at));
        if header.lone_channel != NO_CHANNEL {
            let is_lone = vec4(0u, 1u, 2u, 3u) == vec4(header.lone_channel);
            weights = select(weights, vec4(infill(lane, header, 1u, at)), is_lone);
        }
        let own = partition_of(block.waves, at);
        color = interpolate(block_word(block.ends.first, own), block_word(block.ends.second, own), weights);
    }
    return color;
}
