// Reads the fields that say how the rest of a block is laid out.

#import astc/bytes
#import astc/decode/bits
#import io/tile
#import tables

#const BLOCK_MODES: u32
#const ENDPOINT_RANGES: u32
#const MAX_ENDPOINT_VALUES: u32
#const ERROR_COLOR: u32

const NO_CHANNEL = 4u;

struct Header {
    // It is false for an illegal block, and for a void extent. No other field is then of use.
    is_legal: bool,
    // The weights across and down one plane.
    grid: vec2<u32>,
    weight_range: u32,
    weight_bits: u32,
    // The channel that has the second plane of weights, or `NO_CHANNEL`.
    lone_channel: u32,
    partitions: u32,
    seed: u32,
    // Four bits for each partition.
    endpoint_modes: u32,
    endpoint_range: u32,
    endpoint_start: u32,
    endpoint_values: u32,
}

// The colour of a legal void-extent block, whose texels are all alike, or else the error colour.
// The extent is only a hint for samplers, but it must be either absent or not empty.
fn constant_color(block: vec4<u32>) -> u32 {
    let low = vec2(block_field(block, 12u, 13u), block_field(block, 38u, 13u));
    let high = vec2(block_field(block, 25u, 13u), block_field(block, 51u, 13u));
    let is_absent = all((low & high) == vec2(0x1fffu));
    let pairs = ((block.zw >> vec2(8u)) & vec2(0xffu)) | ((block.zw >> vec2(16u)) & vec2(0xff00u));
    let is_legal = (block.x & 0xfffu) == 0xdfcu && (is_absent || all(low < high));
    return select(ERROR_COLOR, pairs.x | (pairs.y << 16u), is_legal);
}

fn read_header(block: vec4<u32>) -> Header {
    let mode = word_bytes(tables[BLOCK_MODES + (block.x & 0x7ffu)]);
    let partitions = ((block.x >> 11u) & 3u) + 1u;
    let is_dual = mode.z >= 16u;
    // What does not fit the fixed fields lies just below the weights, which grow down from the top.
    var end = 128u - mode.w;
    let start = select(29u, 17u, partitions == 1u);
    let rank = select((block.x >> 23u) & 3u, 0u, partitions == 1u);
    var modes = 0x1111u * ((block.x >> (start - 4u)) & 15u);
    if rank > 0u {
        // Each partition has a bit that raises its class, and after those two bits for its mode.
        end -= 3u * partitions - 4u;
        let bits = vec4(((block.x >> 25u) & 15u) | (block_field(block, end, 8u) << 4u));
        let number = vec4(0u, 1u, 2u, 3u);
        let classes = rank - 1u + ((bits >> number) & vec4(1u));
        let own = (4u * classes + ((bits >> (partitions + 2u * number)) & vec4(3u))) << (4u * number);
        modes = own.x | own.y | own.z | own.w;
    }
    modes &= (1u << (4u * partitions)) - 1u;
    end -= 2u * u32(is_dual);
    // A mode of class `n` has `n + 1` pairs of values. The product sums the four classes.
    let count = 2u * (partitions + (((((modes >> 2u) & 0x3333u) * 0x1111u) >> 12u) & 15u));
    let room = max(end, start) - start;
    let range = table_byte(ENDPOINT_RANGES, 64u * min(count, MAX_ENDPOINT_VALUES) + room);
    let fits = all(mode.xy <= footprint()) && count <= MAX_ENDPOINT_VALUES && range > 0u;
    return Header(
        mode.w > 0u && fits && !(is_dual && partitions == 4u),
        mode.xy,
        mode.z & 15u,
        mode.w,
        select(NO_CHANNEL, block_field(block, end, 2u), is_dual),
        partitions,
        (block.x >> 13u) & 1023u,
        modes,
        range,
        start,
        count,
    );
}
