// Chooses new weights for the block mode and the endpoints of an earlier block of one partition.
//
// It projects the texels on the line, decimates the result to the grid by least squares, and rounds
// each weight to its nearest level.

#import astc/bytes
#import astc/decode/endpoints
#import astc/decode/header
#import astc/decode/sequence
#import io/tile
#import rdo/astc/pack
#import rdo/astc/target
#import tables
#import {SOURCE}

// Where `tables` has those of src/format/astc/decimation.rs.
#const NEAREST_VALUES: u32
#const SHARES_ACROSS: u32
#const SHARES_DOWN: u32

// For each of 16 invocations, where each texel lies between the endpoints, from 0 to 255. A row of
// the block takes three words.
var<workgroup> ideal_weights: array<u32, 36 * 16>;

// Finds the ideal weights along a line, whose channels count by `weights`.
fn project_texels(column: u32, number: u32, first: vec4<i32>, second: vec4<i32>, weights: vec4<i32>) {
    let pulls = (second - first) * weights;
    let extent = dot(pulls, second - first);
    let gain = (255 << 23u) / max(extent, 1);
    let inside = load_inside(number);
    var word = 0u;
    for (var y = 0u; y < footprint().y; y++) {
        for (var x = 0u; x < footprint().x; x++) {
            let place = dot(padded_color(number, vec2(x, y), inside) - vec4<f32>(first), vec4<f32>(pulls));
            let ideal = u32(clamp(i32(place), 0, extent) * gain + (1 << 22u)) >> 23u;
            word = select(word, 0u, x % 4u == 0u) | (ideal << (8u * (x % 4u)));
            ideal_weights[16u * (3u * y + x / 4u) + column] = word;
        }
    }
}

// Takes the ideal weights to a plane of the grid, first down and then across, and stores their
// values. Texels past the end of a row have no share, so it does not matter what is there.
fn decimate(column: u32, header: Header, plane: u32) {
    let nearest = NEAREST_VALUES + 64u * header.weight_range;
    let planes = 1u + u32(header.lone_channel != NO_CHANNEL);
    for (var down = 0u; down < header.grid.y; down++) {
        var left = vec4(0.0);
        var middle = vec4(0.0);
        var right = vec4(0.0);
        for (var y = 0u; y < footprint().y; y++) {
            let byte = table_byte(SHARES_DOWN + 36u * header.grid.y + 3u * down, y);
            let share = f32(bitcast<i32>(byte << 24u) >> 24u);
            left += share * vec4<f32>(word_bytes(ideal_weights[48u * y + column]));
            middle += share * vec4<f32>(word_bytes(ideal_weights[48u * y + 16u + column]));
            right += share * vec4<f32>(word_bytes(ideal_weights[48u * y + 32u + column]));
        }
        for (var across = 0u; across < header.grid.x; across++) {
            let at = SHARES_ACROSS + 36u * header.grid.x + 3u * across;
            let sum = dot(left, four_shares(at)) + dot(middle, four_shares(at + 1u)) + dot(right, four_shares(at + 2u));
            let ideal = u32(clamp((i32(sum) + 2048) >> 12u, 0, 255));
            put_value(column, planes * (down * header.grid.x + across) + plane, table_byte(nearest, ideal));
        }
    }
}

// Returns the earlier block with weights for the texels of block `number`.
fn reindex(lane: u32, number: u32, header: Header, earlier: vec4<u32>) -> vec4<u32> {
    read_values(lane, header, earlier);
    let ends = unpack_endpoints(lane, header);
    let first = vec4<i32>(word_bytes(ends.first.x));
    let second = vec4<i32>(word_bytes(ends.second.x));
    let is_lone = vec4(0u, 1u, 2u, 3u) == vec4(header.lone_channel);
    for (var plane = 0u; plane <= u32(any(is_lone)); plane++) {
        let weights = select(vec4(0), WEIGHTS, is_lone == vec4(plane == 1u));
        project_texels(lane % 16u, number, first, second, weights);
        decimate(lane % 16u, header, plane);
    }
    return replace_weights(lane % 16u, header, earlier);
}

// Shader only.

fn four_shares(at: u32) -> vec4<f32> {
    return vec4<f32>(bitcast<vec4<i32>>(vec4(tables[at]) << vec4(24u, 16u, 8u, 0u)) >> vec4(24u));
}
