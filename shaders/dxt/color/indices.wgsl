// Gives each texel the index of its nearest palette colour, and measures the exact error.

#import dxt/color/fit
#import dxt/color/refit
#import dxt/color/weights
#import plane
#import texels

// An encoded colour sub-block, and its error.
struct Encoded {
    bits: vec2<u32>,
    // The error weighted by each texel's exact importance. It needs 43 bits, so it is split into
    // the bits above the lowest 11, and those 11.
    exact: vec2<i32>,
    // The error weighted by the search's rounded weights.
    error: i32,
}

// If two palette colours are equally near, the lower index wins.
fn nearest_color_indices(block: ColorBlock, ends: ColorEndpoints) -> Encoded {
    let a = pack_widened(ends.a);
    let b = pack_widened(ends.b);
    let swap = (a < b) != ends.three;
    let first = select(ends.a, ends.b, swap);
    let second = select(ends.b, ends.a, swap);
    let near = interpolate(first, second, ends.three);
    let nearest = lesser(
        lesser(color_scores(block.t, first, 0.0), color_scores(block.t, second, 1.0)),
        lesser(color_scores(block.t, near[0], 2.0), color_scores(block.t, near[1], 3.0)),
    );
    let errors = floored(nearest * 0.25);
    let high = floored(errors * (1.0 / 2048.0));
    let low = errors - high * 2048.0;
    var exact = split_inner(high, low, block.importance);
    if WEIGHT_BY_ALPHA {
        exact = vec2(wide_inner(high, block.importance), wide_inner(low, block.importance));
    }
    let error = split_inner(high, low, block.weights);
    return Encoded(
        vec2(select(a | (b << 16u), b | (a << 16u), swap), pack_indices(nearest - errors * 4.0) | block.transparent),
        vec2(exact.x + (exact.y >> 11u), exact.y & 2047),
        error.x * 2048 + error.y,
    );
}

// Packs an endpoint that was widened to 8 bits back into RGB565.
fn pack_widened(color: vec3<f32>) -> u32 {
    return pack_levels(floor(color * vec3(0.125, 0.25, 0.125)));
}

// Returns `other` if its exact error is less, and otherwise `best`.
fn keep_more_exact(best: Encoded, other: Encoded) -> Encoded {
    if other.exact.x < best.exact.x || (other.exact.x == best.exact.x && other.exact.y < best.exact.y) {
        return other;
    }
    return best;
}

// Shader only.

// The score of palette colour p for texel x is 4 * (|p|^2 - 2x * p) + index, so one minimum
// finds both the least error and its index. The terms in the brackets add up to at most
// 3 * 48 * 255^2 in magnitude, so they stay below 2^24 in any order, and so does the score.
fn color_scores(t: Texels, p: vec3<f32>, index: f32) -> Plane {
    let pull = p * CHANNEL_WEIGHTS * -2.0;
    return (filled(dot(pull, p) * -0.5) + project(t, pull)) * 4.0 + filled(index);
}

// Like `inner`, but in integers, for sums that may pass 2^24.
fn wide_inner(p: Plane, q: Plane) -> i32 {
    return dot(vec4<i32>(p[0]), vec4<i32>(q[0])) + dot(vec4<i32>(p[1]), vec4<i32>(q[1]))
        + dot(vec4<i32>(p[2]), vec4<i32>(q[2])) + dot(vec4<i32>(p[3]), vec4<i32>(q[3]));
}

// Like `inner`, for values that are split as `high * 2048 + low`. If the weights in `q` sum to at
// most 128, both parts are exact in f32.
fn split_inner(high: Plane, low: Plane, q: Plane) -> vec2<i32> {
    return vec2<i32>(vec2(inner(high, q), inner(low, q)));
}
