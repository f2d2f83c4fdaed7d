// Chooses each texel's index by projecting it onto the line, and measures the exact error.

#import lines/ends
#import lines/line
#import lines/metric
#import plane
#import short_float
#import texels
#import {RULES}

// The dot product of each texel with an axis whose magnitudes sum to at most 64.
fn project_line(t: Texels, axis: vec4<f32>) -> Plane {
    return t.r * axis.r + t.g * axis.g + t.b * axis.b + t.a * axis.a;
}

// Clamps positions to a range, and maps that to the indices. The range starts at `start`, and its
// length is from 0 to 16,383. The result has at most 23 significant bits.
fn locate(positions: Plane, start: f32, span: f32, top: f32) -> Plane {
    let rate = (bitcast<u32>(top * reciprocal(max(span, 1.0))) + 0x4000u) & 0xffff8000u;
    return clamped(positions - filled(start), 0.0, span) * bitcast<f32>(rate);
}

// Moves the pinned texels to their endpoints.
fn apply_pins(line: Line, indices: Plane) -> Plane {
    if !HOLDS_PINS || !line.has_alpha {
        return indices;
    }
    let alpha = line.values.a;
    return Plane(
        pin_row(line, alpha[0], indices[0]),
        pin_row(line, alpha[1], indices[1]),
        pin_row(line, alpha[2], indices[2]),
        pin_row(line, alpha[3], indices[3]),
    );
}

// The indices whose points on the line between two endpoints are nearest to the texels.
fn nearest_indices(line: Line, ends: Ends) -> Plane {
    let steps = ends.high - ends.low;
    let weighted = steps * line.weights;
    // The axis is scaled so that its magnitudes sum to between 31 and 62. Rounding adds at most 2.
    let axis = scale_each(weighted * i32(normalizer(f32(sum_of(abs(weighted))), 14u)), 124);
    let positions = project_line(line.values, vec4<f32>(axis));
    let places = locate(positions, f32(sum_of(ends.low * axis)), f32(sum_of(steps * axis)), line.top);
    return apply_pins(line, floored(places + filled(0.5)));
}

// The squared error of one channel, without its weight.
fn channel_error(line: Line, values: Plane, importance: Plane, ends: vec2<i32>, weights: Plane) -> i32 {
    let own = product(misses(line.rules, values, ends, weights), line.members);
    if !BY_ALPHA {
        return total_inside(product(own, own), line.inside);
    }
    // A float has room for the sum of only two of these.
    let errors = product(product(own, own), importance);
    let rows = line.inside.rows;
    let columns = vec4<i32>(errors[0] + errors[1] * rows.y) + vec4<i32>(errors[2] * rows.z + errors[3] * rows.w);
    return sum_of(columns * vec4<i32>(line.inside.columns)) >> 7u;
}

// The weighted squared error of a line.
fn line_error(line: Line, ends: Ends, weights: Plane) -> i32 {
    let t = line.values;
    return sum_of(line.weights * vec4(
        channel_error(line, t.r, line.importance, vec2(ends.low.r, ends.high.r), weights),
        channel_error(line, t.g, line.importance, vec2(ends.low.g, ends.high.g), weights),
        channel_error(line, t.b, line.importance, vec2(ends.low.b, ends.high.b), weights),
        channel_error(line, t.a, channel_importance(line, 3u), vec2(ends.low.a, ends.high.a), weights),
    ));
}

// Shader only.

// This compares `alpha * 16 + index`, which gives the same answers as comparing alpha. Comparisons
// of alpha alone would be the same in every call, so a compiler would hoist all 32 into scalar
// registers, and run out of those.
fn pin_row(line: Line, alpha: vec4<f32>, indices: vec4<f32>) -> vec4<f32> {
    let both = alpha * 16.0 + indices;
    let is_clear = both < vec4(line.pins.values.x * 16.0 + 16.0);
    let is_opaque = both >= vec4(line.pins.values.y * 16.0);
    return select(select(indices, vec4(0.0), is_clear), vec4(line.top), is_opaque);
}
