// The first pass, with one invocation for each block. It predicts the error of the modes without
// partitions from the block's covariance, and marks the partition searches that are worth a try.

#import exact
#import io/tile
#import lines/metric
#import lines/summary
#import plane
#import texels
#import uastc/encode/keys
#import uastc/modes
#import {SOURCE}

// A bit for each mode that is predicted: for an opaque block, and for any other.
#const WHOLE_MODES: vec2<u32>
// src/format/uastc/search.rs explains this. A search that the quality lacks is above any error.
#const SPLIT_ABOVE: vec3<i32>
// src/format/uastc/costs.rs explains these.
#const DISTANCE: vec2<f32>
#const LINE_WEIGHTS: vec4<f32>
#const CHANNEL_WEIGHTS: vec2<f32>

// The error of giving each texel the mean of its three colours. It is a third of the squares of
// their differences.
fn grey_error(t: Texels) -> i32 {
    let sum = inner(t.r - t.g, t.r - t.g) + inner(t.g - t.b, t.g - t.b) + inner(t.b - t.r, t.b - t.r);
    return (i32(sum) * ((WEIGHTS.r + WEIGHTS.g + WEIGHTS.b) * 7)) >> 6u;
}

// How evenly the texels fill their range, in 16ths. Those that keep to its ends, as in text or at
// the edge of a cut-out, lose far less to coarse weights than their variance suggests.
fn find_evenness(spread: Spread) -> i32 {
    let interior = clamp(dot(spread.interiors, vec4(1.0)), 0.0, spread.variance * 4.0);
    return min(i32(divide(vec4(interior * 10.0), max(spread.variance, 1.0)).x), 16);
}

// The predicted error of a mode. `lone` is the channel of its second plane, if it has one.
fn predict(spread: Spread, number: u32, mode: Mode, lone: u32) -> i32 {
    let own = vec4<f32>(vec4(0u, 1u, 2u, 3u) == vec4(lone));
    let interior = dot(spread.interiors, vec4(1.0));
    let per_interior = LINE_WEIGHTS[mode.weight_bits - 1u];
    var fitting = spread.distance * DISTANCE.x + interior * per_interior;
    if mode.planes == 2u {
        let apart = dot(spread.interiors, own);
        fitting = dot(spread.distances, own) * DISTANCE.y + (interior - apart) * per_interior
            + apart * CHANNEL_WEIGHTS[mode.weight_bits - 1u];
    }
    return i32(fitting * spread.unit) + i32(dot(spread.rounded, vec4(1.0))) * mode_costs(number).x;
}

fn survey(block: u32) {
    let t = load_texels(load_block(block));
    let summary = summarize(t);
    let spread = find_spread(summary);
    let grey = grey_error(t);
    let is_opaque = summary.lows.a == 255.0;
    var list = no_keys();
    for (var left = select(WHOLE_MODES.y, WHOLE_MODES.x, is_opaque); left != 0u; left &= left - 1u) {
        let number = firstTrailingBit(left);
        let mode = load_mode(number);
        let is_grey = mode.channels == 2u;
        // The channels that can have the second plane.
        let lones = select(vec2(0u, 1u), select(vec2(0u, mode.channels), vec2(3u, 4u), is_grey), mode.planes == 2u);
        for (var lone = lones.x; lone < lones.y; lone++) {
            let error = predict(spread, number, mode, lone) + select(0, grey, is_grey);
            list = enter(list, make_key(error, (number << 5u) | lone));
        }
    }
    if all(summary.lows == summary.highs) {
        list = enter(no_keys(), make_key(0, SOLID << 5u));
    }
    store_shortlist(list, block);
    scratch[word_at(TRAITS_ROW, block)] = u32((grey << 5u) | find_evenness(spread));
    let is_worth = vec3(is_opaque, !is_opaque, is_opaque) & (vec3(i32(list.near.x >> CANDIDATE_BITS)) > SPLIT_ABOVE);
    scratch[word_at(SPLITS_ROW, block)] = u32(is_worth.x) + 2u * u32(is_worth.y) + 4u * u32(is_worth.z);
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        survey(id.x);
    }
}
