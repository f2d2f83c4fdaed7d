// Decodes a BC6H block of any mode.
//
// Every mode scatters the bits of its endpoints in another way, so a table lists them as runs of
// consecutive bits. All blocks then take one path.

#import bc7/decode_indices
#import bc7/partitions
#import tables

#const IS_SIGNED: bool
// Where `tables` has two words for each value of a block's first five bits. The first has a byte
// for the precision and for each channel's delta bits. The second has where the mode's runs start
// and end. src/gpu/kernel/tables.rs lays them out.
#const LAYOUTS: u32

// All of a block but its indices.
struct Header {
    // Each channel of the four endpoints, in 16 bits.
    red: vec4<i32>,
    green: vec4<i32>,
    blue: vec4<i32>,
    // A bit for each texel of the second subset, and for each anchor.
    second: u32,
    anchors: u32,
    index_bits: u32,
    index_start: u32,
}

fn unpack_header(block: vec4<u32>) -> Header {
    let mode_at = LAYOUTS + 2u * (block.x & 31u);
    // Each channel of the first and of the second subset, with an endpoint in each half of a word.
    var first = vec3(0u);
    var second = vec3(0u);
    for (var at = tables[mode_at + 1u] & 0xffffu; at < (tables[mode_at + 1u] >> 16u); at++) {
        // The run's position in the block, its length, the word that gets it, and where.
        let run = (vec4(tables[at]) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
        let bits = vec3((bits_from(block, run.x) & low_bits(run.y)) << run.w);
        first |= select(vec3(0u), bits, run.zzz == vec3(0u, 1u, 2u));
        second |= select(vec3(0u), bits, run.zzz == vec3(3u, 4u, 5u));
    }
    let widths = (vec4(tables[mode_at]) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
    let is_whole = (block.x & 3u) == 3u;
    let shape = load_partition(select(2u, 1u, is_whole), select((block.z >> 13u) & 31u, 0u, is_whole));
    return Header(
        unquantize(undo_deltas(vec2(first.r, second.r), widths.x, widths.y), widths.x),
        unquantize(undo_deltas(vec2(first.g, second.g), widths.x, widths.z), widths.x),
        unquantize(undo_deltas(vec2(first.b, second.b), widths.x, widths.w), widths.x),
        shape.masks.y,
        1u | (1u << shape.anchors.y),
        select(3u, 4u, is_whole),
        select(82u, 65u, is_whole),
    );
}

// Widens endpoints to 16 bits. Each comes in the top `significant` bits of 16.
fn unquantize(top: vec4<u32>, significant: u32) -> vec4<i32> {
    if significant == 16u {
        return select(vec4<i32>(top), bitcast<vec4<i32>>(top << vec4(16u)) >> vec4(16u), IS_SIGNED);
    }
    let is_negative = (top & vec4(select(0u, 0x8000u, IS_SIGNED))) != vec4(0u);
    let size = vec4<i32>(select(top, 0x10000u - top, is_negative));
    let most = select(0xffff, 0x7fff, IS_SIGNED);
    let middle = select(size + (0x8000i >> significant), vec4(0), size == vec4(0));
    let wide = select(middle, vec4(most), size > vec4(most - (0x10000i >> significant)));
    return select(wide, -wide, is_negative);
}

// One channel of four texels, as half floats.
fn interpolate(ends: vec4<i32>, in_second: vec4<bool>, weights: vec4<i32>) -> vec4<u32> {
    let a = select(ends.xxxx, ends.zzzz, in_second);
    let b = select(ends.yyyy, ends.wwww, in_second);
    let value = a + (((b - a) * weights + 32) >> vec4(6u));
    let size = vec4<u32>(abs(value) * 31) >> vec4(select(6u, 5u, IS_SIGNED));
    return size | select(vec4(0u), vec4(0x8000u), (value < vec4(0)) & (size > vec4(0u)));
}

// Shader only.

// One channel of the four endpoints, each in the top `significant` bits of 16.
fn undo_deltas(subsets: vec2<u32>, significant: u32, delta_bits: u32) -> vec4<u32> {
    let stored = (subsets.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
    let spare = vec3(32u - delta_bits);
    let deltas = bitcast<vec3<u32>>(bitcast<vec3<i32>>(stored.yzw << spare) >> spare);
    let later = deltas + select(stored.x, 0u, delta_bits == significant);
    return (vec4(stored.x, later) << vec4(16u - significant)) & vec4(0xffffu);
}

// The four texels of row `y`: their words of red and green, and their words of blue and alpha.
fn decode_row(block: vec4<u32>, header: Header, y: u32) -> array<vec4<u32>, 2> {
    let in_second = (vec4(header.second >> (4u * y)) & vec4(1u, 2u, 4u, 8u)) != vec4(0u);
    let weights = vec4<i32>(unpack_weights(block, header.index_start, header.index_bits, header.anchors, y));
    return array(
        interpolate(header.red, in_second, weights) | (interpolate(header.green, in_second, weights) << vec4(16u)),
        interpolate(header.blue, in_second, weights) | vec4(0x3c000000u),
    );
}
