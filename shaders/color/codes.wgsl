// Gives each texel its nearest colour between two endpoints, and measures the result exactly.

// A finished half.
struct Coded {
    bits: vec2<u32>,
    // The error by true importance, which needs 43 bits: all but the low 11, and those.
    exact: vec2<i32>,
    // The error by the search's weights.
    error: i32,
}

// A score is 4 * (|p|^2 - 2 x.p) + code, at most 4 * 48 * 255^2, so one minimum finds both.
fn color_scores(t: Texels, p: vec3<f32>, code: f32) -> Plane {
    let pull = p * CHANNEL_WEIGHTS * -8.0;
    return filled(dot(pull, p) * -0.5 + code) + t.r * pull.r + t.g * pull.g + t.b * pull.b;
}

// The sum of the products of two planes, where it may pass 2^24.
fn wide_inner(p: Plane, q: Plane) -> i32 {
    return dot(vec4<i32>(p[0]), vec4<i32>(q[0])) + dot(vec4<i32>(p[1]), vec4<i32>(q[1]))
        + dot(vec4<i32>(p[2]), vec4<i32>(q[2])) + dot(vec4<i32>(p[3]), vec4<i32>(q[3]));
}

// The same in two parts, `high * 2048 + low`. Weights of up to 256 in all keep both exact as f32.
fn split_inner(high: Plane, low: Plane, q: Plane) -> vec2<i32> {
    return vec2<i32>(vec2(inner(high, q), inner(low, q)));
}

// Of two colours that are as near, the lower code wins.
fn color_codes(block: ColorBlock, ends: Ends) -> Coded {
    let a = pack_levels(floor(ends.a * vec3(0.125, 0.25, 0.125)));
    let b = pack_levels(floor(ends.b * vec3(0.125, 0.25, 0.125)));
    let swap = (a < b) != ends.three;
    let first = select(ends.a, ends.b, swap);
    let second = select(ends.b, ends.a, swap);
    let near = between(first, second, ends.three);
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
    return Coded(
        vec2(select(a | (b << 16u), b | (a << 16u), swap), pack_codes(nearest - errors * 4.0) | block.clear),
        vec2(exact.x + (exact.y >> 11u), exact.y & 2047),
        error.x * 2048 + error.y,
    );
}
